import { afterAll, beforeAll } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { startTenuto, type Tenuto } from '../support/daemon.ts'
import { type Puppet, startPuppet } from '../support/puppet.ts'

/** A daemon with the puppets `alpha` (the default) and `beta`, and a browser, for the tests of one `describe`. */
export function useStage(moreConfig: () => string | Promise<string> = () => '', env: Record<string, string> = {}) {
  const stage = { browser: useBrowser() } as { browser: ReturnType<typeof useBrowser>; tenuto: Tenuto; puppet: Puppet }
  beforeAll(async () => {
    stage.puppet = await startPuppet()
    const agents = ['alpha', 'beta'].map((name) => stage.puppet.config(name)).join('')
    stage.tenuto = await startTenuto({ config: `default_agent = "alpha"\n${agents}${await moreConfig()}`, env })
  })
  afterAll(async () => {
    await stage.puppet?.close()
    await stage.tenuto?.stop()
  })
  return stage
}
