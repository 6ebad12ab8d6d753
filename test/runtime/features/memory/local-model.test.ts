import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import path from 'node:path'
import { afterAll, describe, expect, test } from 'vitest'
import { homeFiles } from '../../../../packages/runtime/src/app/backup/home-files.ts'
import { stageInProcess } from '../../../support/in-process.ts'
import { cachedModel, cachedRuntime, lacksLocalModel } from '../../../support/local-model.ts'
import { descendantsOf } from '../../../support/processes.ts'
import { makeRepo } from '../../../support/repo.ts'
import { until } from '../../../support/wait.ts'

let serving: 'nothing' | 'half' | 'the model' = 'nothing'
const hub = http.createServer((request, response) => {
  const file = path.join(cachedModel, request.url.replace(/^.*\/resolve\/\w+\//, ''))
  if (serving === 'half') response.writeHead(200, { 'content-length': 10 }).write('{', () => response.destroy())
  else if (serving === 'nothing' || !fs.existsSync(file)) response.writeHead(404).end()
  else response.end(fs.readFileSync(file))
})
await once(hub.listen(0, '127.0.0.1'), 'listening')
afterAll(() => void hub.close())
const { tenuto, puppet } = await stageInProcess('[memory]\nrecall_timeout = "10m"', {
  HF_ENDPOINT: `http://127.0.0.1:${hub.address().port}`,
})

const root = path.join(tenuto.home, 'embeddings')
const install = () => tenuto.cli(['memory', 'embeddings', 'install'])
const health = () => tenuto.api.getMemoryHealth({})
const embedded = () => until('every vector', async () => (await health()).vectors_pending === 0)
const models = () => descendantsOf(process.pid).filter(({ command }) => command.includes('embeddings.js'))
const setting = async (name: string, value: unknown) => {
  const { digest } = await tenuto.api.getSettings()
  await tenuto.api.updateSettings({ digest, set: [{ key: ['memory', 'embeddings', name], value }] })
}
let project_id: string
const found = async (query: string) => (await tenuto.api.searchMemory({ query, project_id })).items
const remember = (name: string, content: string) =>
  tenuto.api.writeMemory({ scope: 'project', project_id, type: 'project', name, content })

test('an install that fails says why, and leaves the settings alone and no half of a file', async () => {
  expect(await install()).toMatchObject({ code: 1, stderr: expect.stringContaining('has no tokenizer.json') })
  serving = 'half'
  fs.mkdirSync(root)
  await tenuto.api.installEmbeddings()
  const state = await until('its end', () => tenuto.api.getEmbeddingsInstall().then((now) => !now.step && now))
  expect(state).toMatchObject({ installed: false, enabled: false, error: expect.stringContaining('Could not fetch') })
  expect(fs.readdirSync(root, { recursive: true }).join()).not.toContain('tokenizer.json')
})

test('while the runtime is missing, keywords answer and health says what to run', async () => {
  await setting('local', true)
  project_id = (await tenuto.api.createProject({ path: makeRepo().path })).id
  await remember('Mail', 'Invoices are mailed on Fridays.')
  await remember('Hashing', 'Passwords are hashed with argon2.')
  expect(await found('invoices')).toMatchObject([{ title: 'Mail' }])
  expect(await health()).toMatchObject({
    vectors_pending: 2,
    embeddings: { error: expect.stringContaining('tenuto memory embeddings install') },
  })
  await setting('local', false)
})

describe.skipIf(lacksLocalModel())('with the real model', () => {
  const question = 'how do we protect login credentials'
  const foundByMeaning = () => until('the note', async () => (await found(question))[0]?.title === 'Hashing')

  test('one command turns it on, a note is found by its meaning, and backups leave the model out', async () => {
    serving = 'the model'
    fs.symlinkSync(cachedRuntime, path.join(root, path.basename(cachedRuntime)))
    expect(await install()).toMatchObject({ code: 0, stderr: expect.stringContaining('Step 1 of 3') })
    await embedded()
    expect((await found(question))[0]).toMatchObject({ title: 'Hashing', explanation: { terms: [] } })
    for await (const { name } of homeFiles(tenuto.home)) expect(name).not.toMatch(/^embeddings/)
  })

  test('a turn is told what is near in meaning, and nothing that is not', async () => {
    const messages = [
      {
        role: 'user' as const,
        text: 'My automobile will not start because its battery is flat.',
        created_at: '2024-03-01T10:00:00Z',
      },
    ]
    await tenuto.api.importChat({ project_id, title: 'Old', messages })
    await embedded()
    const { id } = await tenuto.api.createChat({ project_id })
    await tenuto.turn(id, 'Rename the parser module')
    expect(puppet.turns.at(-1).prompt).not.toContain('battery')
    await tenuto.turn(id, 'Why did the car not run?')
    expect(puppet.turns.at(-1).prompt).toContain('battery is flat')
  })

  test('it comes back after a crash, reads a folder, and unloads when idle', async () => {
    await embedded()
    const [{ pid }] = models()
    process.kill(pid, 'SIGKILL')
    await until('the daemon to have collected it', () => !exists(pid))
    await foundByMeaning()
    await setting('local', cachedModel)
    await embedded()
    expect((await health()).embeddings).toMatchObject({ model: cachedModel, error: null })
    await setting('idle_ttl', '1s')
    await foundByMeaning()
    await until('no process', () => models().length === 0)
  })
})

/** Also as a zombie, which it is until its parent has heard of its end. */
function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}
