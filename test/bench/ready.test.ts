import fs from 'node:fs'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, expect, test } from 'vitest'
import { startModel } from '../support/model.ts'
import { opencodeConfig } from '../support/opencode.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { stage } from '../support/stage.ts'
import { numbered } from '../support/tree.ts'
import { until } from '../support/wait.ts'
import { median, show, timed } from './measure.ts'
import { openTurnClock } from './turn-clock.ts'

const ROUNDS = 5
const SETUP_S = 3
/** How long a person takes over a first message. */
const TYPING_MS = 6000

const model = await startModel()
model.fallback = () => ({ text: 'First and last.' })
afterAll(() => model.close())
const large = makeRepo(null)
const log = path.join(scratchFolder(), 'set-ups')
const project = `[projects."${large.path}"]\nsetup = "sleep ${SETUP_S}; pwd >> ${log}"\nspare_worktrees = 1\n`
const provider = `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\n`
const { tenuto, puppet } = await stage(`${project}${opencodeConfig(model.url)}${provider}`)

test('a new chat with a spare, in a repo of 20,000 files', async () => {
  const names = Array.from({ length: 20_000 }, (_, at) => `d${at % 200}/f${at}.txt`)
  large.git('config', 'gc.auto', '0')
  large.commit(Object.fromEntries(names.map((name) => [name, `${name}\n${numbered(20)}`])))
  large.git('gc', '-q')
  await sleep(1100)
  large.git('status', '-s')
  const { id: project_id } = await tenuto.api.createProject({ path: large.path })
  const setUps = () => fs.readFileSync(log, 'utf8').trim().split('\n')

  /** The time of the request that makes the chat, and that from its message to the first chunk. */
  async function newChat(meanwhile: (id: string) => unknown, agent?: string): Promise<number> {
    let id = ''
    const creation = await timed(async () => ({ id } = await tenuto.api.createChat({ project_id })))
    const clock = await openTurnClock(tenuto, id)
    await meanwhile(id)
    const elapsed = creation + (await clock.firstChunk(puppet.says('Hello'), agent))
    clock.close()
    await until('the next spare', () => !setUps().at(-1)?.endsWith(id), 300_000)
    await sleep(TYPING_MS)
    return elapsed
  }
  const measure = async (what: string, meanwhile: (id: string) => unknown, agent?: string) => {
    const [times, floors] = [[], []] as number[][]
    for (let round = 0; round < ROUNDS; round++) {
      times.push(await newChat(meanwhile, agent))
      floors.push(await timed(() => large.git('--no-optional-locks', 'status', '-s')))
    }
    show(what, median(times), ['git status', median(floors)])
  }

  await until('the first spare', () => fs.existsSync(log), 300_000)
  await sleep(TYPING_MS)
  const warm = (id: string) => tenuto.api.warmChat({ id }).then(() => sleep(2000))
  const edit = (id: string) => large.write({ 'd0/f0.txt': id })
  await measure('With a spare, and the built-in agent', () => {}, 'tenuto')
  await measure('With a spare, and an ACP agent to start', () => {})
  await measure('With a spare, warmed', warm)
  await measure('With a spare, a file edited since, and then warmed', (id) => {
    edit(id)
    return warm(id)
  })
  await measure('With a spare, and a file edited since', edit)
}, 900_000)

test("a warmed opencode's first reply", async () => {
  const [firsts, laters] = [[], []] as number[][]
  for (let round = 0; round < ROUNDS; round++) {
    const { id } = await tenuto.newChat(makeRepo())
    const clock = await openTurnClock(tenuto, id)
    const calls = model.requests.length
    await tenuto.api.warmChat({ id, agent: 'opencode' })
    await sleep(2 * TYPING_MS)
    expect(model.requests).toHaveLength(calls)
    firsts.push(await clock.firstChunk('Hello', 'opencode'))
    for (let turn = 0; turn < 5; turn++) laters.push(await clock.firstChunk('Hello', 'opencode'))
    clock.close()
    await tenuto.api.deleteChat({ id })
  }
  show("A warmed opencode's first chunk", median(firsts), ['a later turn', median(laters)])
}, 900_000)
