import fs from 'node:fs'
import path from 'node:path'
import { hookEvent, hookEventNames } from '@tenuto/contracts'
import { afterAll, describe, expect, test } from 'vitest'
import { z } from 'zod'
import { call } from '../../agents/native/workbench.ts'
import { callTool, hook } from '../../support/agent-tools.ts'
import { binPath } from '../../support/daemon.ts'
import { example } from '../../support/docs.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { startModel } from '../../support/model.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { until } from '../../support/wait.ts'

const model = await startModel()
afterAll(() => model.close())
const provider = `[providers.main]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\ncontext_window = 32000\n`
const { tenuto, puppet } = await stageInProcess(
  `${example('hooks.md', '```toml')}${provider}[agents.tenuto]\nmodel = "main/m1"`,
)
writeFiles(tenuto.home, { 'no-push.mjs': example('hooks.md', '```js') })

const SYNC = 'mode = "sync"'
const DENY = `echo '{"deny":true,"deny_reason":"not today"}'`
const native = { agent: 'tenuto' }
const runsOf = async (query) => (await tenuto.api.listHookRuns({ ...query, limit: 500 })).items

async function chatWith(hooks: string, options = {}) {
  const repo = makeRepo({ '.tenuto/config.toml': hooks, 'a.txt': 'one\n' })
  const chat = await tenuto.newChat(repo, options)
  await tenuto.api.trustProject({ id: chat.project_id })
  return { ...chat, repo }
}

async function apply(id: string) {
  return tenuto.api.applyChanges({ id, revision: (await tenuto.api.getChanges({ id })).revision })
}

test("the guide's hook refuses a push that the chat would allow, and the CLI shows it", async () => {
  const chat = await tenuto.newChat(makeRepo(), { permissions: 'all' })
  const asks = puppet.play(async (turn) =>
    turn.say(`${await turn.ask('execute', 'git push')} ${await turn.ask('execute', 'ls')}`),
  )
  expect((await tenuto.turn(chat.id, asks)).output).toBe('reject_once allow_once')
  const [tried, listed, runs, events] = await Promise.all([
    tenuto.cli(['hooks', 'test', 'no-push', '--payload', '{"command": "git push origin"}']),
    tenuto.cli(['hooks', 'list']),
    tenuto.cli(['hooks', 'runs']),
    tenuto.cli(['hooks', 'events']),
  ])
  expect(tried).toMatchObject({ code: 0, stdout: expect.stringMatching(/^denied.*example may not push.\nInput/) })
  expect(listed.stdout).toMatch(/no-push +permission.request +sync, required +home +0 +if command is \*git push\*/)
  expect(runs.stdout).toMatch(/no-push.*denied.*alpha may not push/)
  expect(events.stdout).toMatch(/input.pre_submit +deny, text/)
})

test('a hook is tried on a sample that it would hear, and its failure is quoted', async () => {
  const broken = hook('no-push', 'changes.pre_apply', 'echo No linter >&2; exit 3', 'matcher = { paths = "*.t?t" }')
  const { id, project_id } = await chatWith(broken)
  const [ofHome, ofProject] = await Promise.all(
    [undefined, 'project'].map((source) => tenuto.api.testHook({ name: 'no-push', project_id, source })),
  )
  expect(ofHome).toMatchObject({ outcome: 'denied', matches: true, payload: { command: 'git push' } })
  expect(ofProject).toMatchObject({ outcome: 'failed', matches: true, payload: { paths: ['.txt'] } })
  await tenuto.turn(id, puppet.runs('echo two > a.txt'))
  await apply(id)
  await until('its run', async () => (await runsOf({ chat_id: id })).length === 1)
  expect((await tenuto.cli(['hooks', 'runs'])).stdout).toMatch(/code 3\n.*it printed:\n +No linter/s)
})

test("a project's hooks need trust, and guard messages, edits of them and applies", async () => {
  const { id, project_id, repo } = await chatWith(
    hook('redact', 'input.pre_submit', 'sed s/hunter2/hidden/', SYNC) +
      hook('frozen', 'changes.pre_apply', `grep -q '+two' && ${DENY}`, `${SYNC}\nmatcher = { paths = "*.txt" }`),
  )
  const running = await tenuto.send(
    id,
    puppet.play((turn) => turn.cancelled),
  )
  const queued = await tenuto.send(id, 'hunter2')
  await tenuto.api.editTask({ id: queued, text: `hunter2 again ${puppet.runs('echo two > a.txt')}` })
  await tenuto.api.cancelTask({ id: running })
  await tenuto.ended(queued)
  expect(puppet.turns.at(-1).prompt).toContain('hidden again')
  expect(JSON.stringify(await tenuto.api.listMessages({ id }))).not.toContain('hunter2')
  await expect(apply(id)).rejects.toMatchObject({
    code: 'hook_denied',
    message: expect.stringMatching(/frozen.*not today/),
  })
  expect(repo.read('a.txt')).toBe('one\n')
  await tenuto.api.trustProject({ id: project_id, trusted: false })
  await apply(id)
  expect(repo.read('a.txt')).toBe('two\n')
})

test('a contest keeps its prompt as hooks left it', async () => {
  const { id, project_id } = await chatWith(hook('redact', 'input.pre_submit', 'sed s/hunter2/hidden/', SYNC))
  const contest = await tenuto.api.startContest({
    id,
    text: 'Use hunter2',
    entrants: [{ agent: 'alpha' }, { agent: 'beta' }],
  })
  expect(contest.text).toBe('Use hidden')
  const titles = (await tenuto.api.listChats({ project_id })).items.map(({ title }) => title)
  expect(titles.toSorted()).toEqual(['Use hidden', 'alpha: Use hidden', 'beta: Use hidden'])
})

test("a hook blocks the built-in agent's tool, and only observes another's", async () => {
  const { id } = await chatWith(hook('no-reads', 'tool.pre_call', DENY, `${SYNC}\nmatcher = { tool_kind = "read" }`))
  await tenuto.turn(id, model.script([call('read', { path: 'a.txt' }), { text: 'Ok.' }]), native)
  expect(model.requests.at(-1).messages.at(-1).content).toMatch(/no-reads.*not today/)
  await tenuto.turn(
    id,
    puppet.play((turn) => turn.tool('read', 'a.txt').finish('one')),
    { agent: 'alpha' },
  )
  await until('both runs', async () => (await runsOf({ chat_id: id })).length === 2)
  expect((await runsOf({ chat_id: id })).map(({ outcome }) => outcome)).toEqual(['rejected', 'denied'])
})

test("an agent definition's hooks hear that agent alone, and patch what the built-in agent reads", async () => {
  const hooks = '  - {name: shout, event: prompt.post_assemble, mode: sync, command: sed, args: [s/quiet/LOUD/]}'
  writeFiles(tenuto.home, { 'agents/loud.md': `---\nhooks:\n${hooks}\n---\nBe brief.` })
  const { id } = await tenuto.newChat()
  await tenuto.turn(id, `quiet ${model.says('Ok.')}`, { agent: 'loud' })
  expect(model.requests.at(-1).messages.at(-1).content).toContain('LOUD')
  await tenuto.turn(id, `quiet ${model.says('Ok.')}`, native)
  expect(model.requests.at(-1).messages.at(-1).content).toContain('quiet')
})

test('a hook that starts turns nests three deep', async () => {
  const again = `exec ${process.execPath} ${binPath} run --continue again`
  const { id } = await chatWith(hook('again', 'turn.end', again, 'timeout = "1m"'))
  await tenuto.turn(id, 'start')
  await until('the fourth run', async () => (await runsOf({ name: 'again' })).length === 4)
  const outcomes = (await runsOf({ name: 'again' })).map(({ outcome }) => outcome)
  expect(outcomes.toSorted()).toEqual(['applied', 'applied', 'applied', 'skipped'])
})

describe.skipIf(lacks('bubblewrap'))('the catalogue', () => {
  test('every event fires, with the fields that it lists', { timeout: 180_000 }, async () => {
    const heard = scratchFolder('heard')
    const events = hookEventNames
    const note = (event) => hook(event, event, `cat > ${heard}/.$$ && mv ${heard}/.$$ ${heard}/${event}`)
    const { id, project_id } = await chatWith(
      events.map(note).join('') +
        hook('barred', 'schedule.pre_fire', DENY, `${SYNC}\nmatcher = { schedule_name = "barred" }`),
    )
    puppet.traits('beta').fallback = (turn) => callTool(turn, 'submit_review', { outcome: 'approved', reason: 'Fine.' })

    const busy = puppet.play(async (turn) => {
      turn.tool('read', 'a.txt').finish('one')
      turn.tool('read', 'b.txt').finish('No such file', 'failed')
      await turn.ask('execute', 'git push')
      await turn.sh('echo two > a.txt')
      await callTool(turn, 'delegate', { tasks: [{ prompt: 'Look.' }] })
    })
    await tenuto.api.updateProject({ id: project_id, checks: ['true'] })
    await tenuto.turn(id, busy)
    expect((await tenuto.cli(['check', id])).code).toBe(0)
    await apply(id)
    await tenuto.turn(
      id,
      puppet.play((turn) => turn.crash('Oops')),
    )
    await tenuto.turn(id, 'Back?', { review: { policy: 'always', agent: 'beta' } })
    model.fallback = () => ({ text: 'The gist.' })
    await tenuto.turn(id, '/compact', native)
    const { run_id } = await tenuto.api.startRun({ project_id, flow_name: 'investigate', input: { question: 'Why?' } })
    await tenuto.api.cancelRun({ id: run_id })
    for (const name of ['open', 'barred']) {
      await tenuto.api.runSchedule(await tenuto.api.createSchedule({ project_id, name, prompt: 'Go.', every: '1h' }))
    }

    await expect
      .poll(() => events.filter((event) => !fs.existsSync(path.join(heard, event))), { timeout: 60_000 })
      .toEqual([])
    for (const event of events) {
      const payload = JSON.parse(fs.readFileSync(path.join(heard, event), 'utf8'))
      expect(payload).toMatchObject({ event, project_id, depth: 0 })
      expect(z.object(hookEvent(event).fields).safeParse(payload).error, event).toBeUndefined()
      for (const key of hookEvent(event).matchers) expect(payload[key], `${event} ${key}`).toBeTruthy()
    }
  })
})
