import type { Platform } from '@tenuto/contracts'
import type { Adapter, Setup } from './adapter.ts'

export type * from './adapter.ts'
export { ChannelError } from './errors.ts'
export { splitText } from './split.ts'

type Loader<Name extends Platform> = () => Promise<{ default: new (setup: Setup<Name>) => Adapter }>

const ADAPTERS: { [Name in Platform]: Loader<Name> } = {
  irc: () => import('./platforms/irc.ts'),
  telegram: () => import('./platforms/telegram.ts'),
  slack: () => import('./platforms/slack/slack.ts'),
  discord: () => import('./platforms/discord/discord.ts'),
  feishu: () => import('./platforms/feishu/feishu.ts'),
  qq: () => import('./platforms/qq/qq.ts'),
  wechat: () => import('./platforms/wechat/wechat.ts'),
}

/** Loads the platform's SDK. Nothing connects until the adapter is run. */
export async function openAdapter<Name extends Platform>(platform: Name, setup: Setup<Name>): Promise<Adapter> {
  const load: Loader<Name> = ADAPTERS[platform]
  // This loads Node's own `fetch`. An SDK's copy of undici would otherwise take over its connections, for the whole process.
  void new Headers()
  return new (await load()).default(setup)
}
