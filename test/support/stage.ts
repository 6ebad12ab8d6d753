import { afterAll, beforeAll } from 'vitest'
import { Tenuto } from './daemon.ts'
import { type Puppet, startPuppet } from './puppet.ts'

type MoreConfig = string | ((puppet: Puppet) => string)

/** The built daemon for the tests of one file, with the puppet agents `alpha` (the default) and `beta`. */
export function stage(moreConfig: MoreConfig = '', env: Record<string, string> = {}) {
  return stageWith(Tenuto, moreConfig, env)
}

export async function stageWith<Kind extends typeof Tenuto>(Daemon: Kind, moreConfig: MoreConfig = '', env = {}) {
  const puppet = await startPuppet()
  const more = typeof moreConfig === 'string' ? moreConfig : moreConfig(puppet)
  const config = `default_agent = "alpha"\n${more}\n${puppet.config('alpha')}${puppet.config('beta')}`
  const tenuto = new Daemon({ config, env }) as InstanceType<Kind>
  beforeAll(() => tenuto.start())
  afterAll(async () => {
    await tenuto.stop()
    await puppet.close()
  })
  return { tenuto, puppet }
}

/** The text that a client was shown. */
export function shownText(frames: { type: string; text?: string }[]): string {
  return frames.flatMap((frame) => (frame.type === 'delta' ? frame.text : [])).join('')
}
