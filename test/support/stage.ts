import { afterAll, beforeAll } from 'vitest'
import { Tenuto } from './daemon.ts'
import { type Puppet, startPuppet } from './puppet.ts'

/** A daemon for the tests of one file, with the puppet agents `alpha` (the default) and `beta`. */
export async function stage(moreConfig: string | ((puppet: Puppet) => string) = '', env: Record<string, string> = {}) {
  const puppet = await startPuppet()
  const more = typeof moreConfig === 'string' ? moreConfig : moreConfig(puppet)
  const config = `default_agent = "alpha"\n${more}\n${puppet.config('alpha')}${puppet.config('beta')}`
  const tenuto = new Tenuto({ config, env })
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
