import { type Platform, TenutoError } from '@tenuto/contracts'
import type { Adapter, Setup } from './adapter.ts'

export type * from './adapter.ts'
export { ChannelError } from './errors.ts'
export { splitText } from './split.ts'

type Loader<Name extends Platform> = () => Promise<{ default: new (setup: Setup<Name>) => Adapter }>

const ADAPTERS: { [Name in Platform]?: Loader<Name> } = {
  irc: () => import('./platforms/irc.ts'),
  telegram: () => import('./platforms/telegram.ts'),
}

/** Loads the platform's SDK. Nothing connects until the adapter is run. */
export async function openAdapter<Name extends Platform>(platform: Name, setup: Setup<Name>): Promise<Adapter> {
  const load: Loader<Name> | undefined = ADAPTERS[platform]
  if (!load) throw new TenutoError('invalid_config', `There is no adapter for ${platform}.`)
  return new (await load()).default(setup)
}
