import { nullOn } from '@tenuto/contracts'
import { afterAll, afterEach, beforeAll } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { Tenuto } from '../support/daemon.ts'
import { InProcessTenuto } from '../support/in-process.ts'
import { type Puppet, startPuppet } from '../support/puppet.ts'
import { until } from '../support/wait.ts'

interface Options {
  /** Follows the table of `beta`. */
  config?: () => string | Promise<string>
  env?: Record<string, string>
  /** The built daemon in a process of its own, for a test that kills or measures it. */
  built?: boolean
}

/**
 * A daemon with the puppets `alpha` (the default) and `beta`, and a browser, for the tests of one `describe`. Each test
 * starts with no project, since a page asks for the chats and runs of every one.
 */
export function useStage({ config = () => '', env, built }: Options = {}) {
  const stage = {} as { browser: ReturnType<typeof useBrowser>; tenuto: Tenuto; puppet: Puppet }
  beforeAll(async () => {
    stage.puppet = await startPuppet()
    const agents = ['alpha', 'beta'].map((name) => stage.puppet.config(name)).join('')
    const Daemon = built ? Tenuto : InProcessTenuto
    stage.tenuto = await new Daemon({ config: `default_agent = "alpha"\n${agents}${await config()}`, env }).start()
  })
  // Hooks that follow a test run last to first, so its pages are gone by now.
  afterEach(() => removeProjects(stage.tenuto))
  afterAll(async () => {
    await stage.puppet?.close()
    await stage.tenuto?.stop()
  })
  stage.browser = useBrowser()
  return stage
}

async function removeProjects({ api }: Tenuto) {
  for (const { id } of (await api.listProjects()).items) {
    await until('the end of the work that a test left', async () => {
      if (await api.removeProject({ id, force: true }).catch(nullOn('turn_running'))) return true
      for (const chat of (await api.listChats({ project_id: id })).items) await api.stopChat({ id: chat.id })
      return false
    })
  }
}
