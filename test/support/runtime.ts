import { openDatabase } from '@tenuto/db'
import { createRuntime, loadConfig, owner, type Runtime } from '@tenuto/runtime'
import { createSandbox } from '@tenuto/sandbox'
import { afterAll } from 'vitest'
import { childEntry, silentLogger as logger } from './database.ts'
import { startPuppet } from './puppet.ts'
import { makeRepo } from './repo.ts'
import { scratchFolder, writeFiles } from './scratch.ts'
import { lendDatabase } from './warm-database.ts'

/** The runtime in the test's own process, for the tests of one file, with the puppet agent `alpha`. It has no HTTP. */
export async function inProcess(options: Partial<Parameters<typeof createRuntime>[0]> = {}) {
  const [puppet, home] = [await startPuppet(), scratchFolder('home')]
  writeFiles(home, {
    'config.toml': `default_agent = "alpha"\n[memory]\nrecall_timeout = "20s"\n${puppet.config('alpha')}`,
  })
  const database = await openDatabase({ home, childEntry, logger, embedded: await lendDatabase(home) })
  const sandbox = await createSandbox({ home, mode: 'auto', logger })
  const endpoint = () => ({ url: 'http://tenuto.invalid', token: 'unused' })
  const start = async (): Promise<Runtime> => {
    const runtime = createRuntime({ home, config: loadConfig(home), logger, database, sandbox, endpoint, ...options })
    await runtime.start()
    return runtime
  }
  const app = {
    puppet,
    runtime: await start(),
    async restart(meanwhile = async () => {}) {
      await app.runtime.stop()
      await meanwhile()
      app.runtime = await start()
    },
    async newChat() {
      const { project } = await app.runtime.projects.add(makeRepo().path)
      return app.runtime.chats.create({ project_id: project.id })
    },
    /** Resolves once the task has ended, and every feature has dealt with that. */
    async turn(chatId: string, text: string, actor = owner()) {
      const id = await app.runtime.tasks.send(chatId, { text }, actor)
      await app.runtime.childRuns.wait([id])
      await app.runtime.drain()
      return app.runtime.tasks.get(id)
    },
  }
  afterAll(async () => {
    await app.runtime.stop()
    await Promise.all([puppet.close(), sandbox.dispose(), database.close()])
  })
  return app
}
