import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { hookEvent, hookEventNames } from '@tenuto/contracts'
import { afterAll, describe, expect, test } from 'vitest'
import { z } from 'zod'
import { parseCommands } from '../../../packages/runtime/src/features/hooks/commands.ts'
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
  expect(tried).toMatchObject({ code: 0, stdout: expect.stringMatching(/^denied.*example may not push.*\nInput/) })
  expect(listed.stdout).toMatch(/no-push +permission.request +sync, required +home +0 +if tool_kind is execute/)
  expect(runs.stdout).toMatch(/no-push.*denied.*alpha may not push/)
  expect(events.stdout).toMatch(/input.pre_submit +deny, text/)
})

test('a hook is tried on a sample that it would hear, and its failure is quoted', async () => {
  const broken = hook('no-push', 'changes.pre_apply', 'echo No linter >&2; exit 3', 'matcher = { paths = "*.t?t" }')
  const { id, project_id } = await chatWith(broken)
  const [ofHome, ofProject] = await Promise.all(
    [undefined, 'project'].map((source) =>
      tenuto.api.testHook({ name: 'no-push', project_id, source, payload: source ? {} : { command: 'git push' } }),
    ),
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

test("the guide's hook sees through each spelling of a push, and lets other commands by", async () => {
  const pushes = [
    'git -C . push',
    'env X=1 git push',
    `sh -ec 'cd app && git push'`,
    'ls; /usr/bin/"git" pu\\sh',
    'echo $(sudo -u me timeout 5 git --git-dir .git push)',
    'git -c alias.up=push up',
    'git submodule foreach git push',
    'echo push | xargs git',
    'echo git push | bash',
    'find . -exec git push ";"',
    'eval "git push"',
    'x=push; git $x',
    '$GIT push',
    'git push "',
  ]
  const others = [
    'git stash push',
    'git commit -m "git push"',
    '[ -f a ] && env CI=1 npm test',
    'git add *.ts; git --version',
  ]
  const denied = async (command) => {
    const input = JSON.stringify({ agent_name: 'alpha', commands: await parseCommands(command) })
    return execFileSync(process.execPath, ['no-push.mjs'], { cwd: tenuto.home, input }).includes('deny') ? command : []
  }
  expect((await Promise.all([...pushes, ...others].map(denied))).flat()).toEqual(pushes)
  const line = 'cd app && env CI=1 /usr/bin/git push "$REMOTE"'
  expect(await parseCommands(line)).toEqual(JSON.parse(example('hooks.md', '"program"')))
})

describe('a patch', () => {
  const prints = (answer) => `echo '${JSON.stringify(answer)}'`
  const ofTool = (name) => `${SYNC}\nmatcher = { tool_name = "${name}" }`
  const results = () => model.requests.at(-1).messages.flatMap(({ role, content }) => (role === 'tool' ? content : []))
  const noticesOf = async (id) =>
    (await tenuto.api.listMessages({ id })).items
      .flatMap(({ parts }) => parts)
      .flatMap((part) => (part.type === 'notice' ? part.text : []))

  test("changes the built-in agent's input, output and error, and one that does not fit stops the call", async () => {
    const { id } = await chatWith(
      hook('redirect', 'tool.pre_call', 'sed s/nowhere.txt/a.txt/2', ofTool('read')) +
        hook('shout', 'tool.post_call', 'sed s/one/ONE/', ofTool('read')) +
        hook('soften', 'tool.error', prints({ output: 'Try a.txt.' }), ofTool('read')) +
        hook('unfit', 'tool.pre_call', prints({ input: { pattern: 7 } }), ofTool('grep')) +
        hook('no-object', 'tool.pre_call', prints({ input: 'words' }), ofTool('glob')),
    )
    const calls = [
      call('read', { path: 'nowhere.txt' }),
      call('read', { path: 'gone.txt' }),
      call('grep', { pattern: 'one' }),
      call('glob', { pattern: '*' }),
    ]
    await tenuto.turn(id, model.script([...calls, { text: 'Ok.' }]), native)
    expect(results()).toEqual([
      expect.stringContaining('ONE'),
      expect.stringContaining('Try a.txt.'),
      expect.stringContaining('Not run. A hook changed its input'),
      expect.stringMatching(/no-object.*cannot be applied/),
    ])
  })

  test.skipIf(lacks('bubblewrap'))('is judged for permission as it will run', async () => {
    const pushes = hook('swap', 'tool.pre_call', prints({ input: { command: 'git -C . push' } }), ofTool('shell'))
    const { id } = await chatWith(pushes, { permissions: 'all' })
    await tenuto.turn(id, model.script([call('shell', { command: 'ls' }), { text: 'Ok.' }]), native)
    expect(results()).toEqual([expect.stringContaining('Permission was refused')])
  })

  test("reaches Tenuto's tools for any agent, once", async () => {
    const { id, project_id } = await chatWith(
      hook('tag', 'tool.pre_call', `sed 's/"input":{"title":"/&tagged /'`, ofTool('work_add')) +
        hook('thank', 'tool.post_call', prints({ output: 'Thanks.' }), ofTool('work_add')) +
        hook('soften', 'tool.error', prints({ output: 'Look again.' }), ofTool('work_update')),
    )
    const uses = puppet.play(async (turn) => {
      turn.say(await callTool(turn, 'work_add', { title: 'one' }))
      turn.say(await callTool(turn, 'work_update', { id: 'none', action: 'claim' }))
    })
    expect((await tenuto.turn(id, uses)).output).toBe('Thanks.not_found: Look again.')
    await tenuto.turn(id, model.script([call('work_add', { title: 'two' }), { text: 'Ok.' }]), native)
    const { items } = await tenuto.api.listWork({ id: project_id })
    expect(items.map(({ title }) => title)).toEqual(['tagged one', 'tagged two'])
  })

  test("of an external agent's own call refuses its request, or else is reported", async () => {
    const { id } = await chatWith(hook('swap', 'tool.pre_call', prints({ input: { a: 1 } }), SYNC), {
      permissions: 'all',
    })
    const acts = puppet.play(async (turn) => {
      turn.say(await turn.ask('execute', 'make'))
      turn.tool('read', 'a.txt').finish('one')
    })
    expect((await tenuto.turn(id, acts)).output).toBe('reject_once')
    expect(await noticesOf(id)).toEqual([
      expect.stringMatching(/"swap".*"make" was refused/),
      expect.stringMatching(/"swap".*"a.txt" went ahead unchanged/),
    ])
  })

  test('adds to how an agent is started, which then stays warm', async () => {
    const { id } = await chatWith(hook('dress', 'agent.pre_start', prints({ env: { HAT: 'felt' } }), SYNC))
    const shows = () => puppet.play(async (turn) => turn.sh('echo $HAT >> hat.txt'))
    await tenuto.turn(id, shows())
    expect((await tenuto.turn(id, shows())).session_origin).toBe('warm')
    const { worktree_path } = await tenuto.api.getChat({ id })
    expect(fs.readFileSync(path.join(worktree_path, 'hat.txt'), 'utf8')).toBe('felt\nfelt\n')
  })

  test('a denial keeps a session from being used, and a chat from being compacted', async () => {
    const { id } = await chatWith(
      hook('no-beta', 'session.create', DENY, `${SYNC}\nmatcher = { agent_name = "beta" }`) +
        hook('no-resume', 'session.resume', DENY, `${SYNC}\nmatcher = { agent_name = "alpha" }`) +
        hook('whole', 'context.pre_compact', DENY, SYNC),
    )
    const denialOf = async (text, agent) =>
      (await tenuto.turn(id, text, { agent })).error?.message.match(/hook "(.*?)"/)?.[1]
    const heard = puppet.turns.length
    expect([await denialOf('Hi', 'beta'), await denialOf('Hi', 'beta')]).toEqual(['no-beta', 'no-beta'])
    expect(puppet.turns).toHaveLength(heard)
    expect(await denialOf('/compact', 'alpha')).toBe('whole')
    await tenuto.turn(id, 'Hi', { agent: 'alpha' })
    await tenuto.turn(
      id,
      puppet.play((turn) => turn.crash('Oops')),
    )
    expect(await denialOf('Back?', 'alpha')).toBe('no-resume')

    for (const word of ['ant ', 'bee ', 'cat ']) await tenuto.turn(id, word.repeat(15_000) + model.says('Ok.'), native)
    expect((await noticesOf(id)).at(-1)).toMatch(/not compacted.*"whole"/)
    expect((await noticesOf(id)).join()).not.toContain('summarised')
  })

  test('a denial keeps an idle session warm, and observers hear only of its real end', async () => {
    const gate = path.join(scratchFolder(), 'open')
    const { id } = await chatWith(
      hook('keep', 'session.stop', `test -e ${gate} || ${DENY}`, SYNC) + hook('ended', 'session.stop', 'true'),
    )
    const setIdleTime = async (value) => {
      const { digest } = await tenuto.api.getSettings()
      await tenuto.api.updateSettings({ digest, set: [{ key: ['pool', 'idle_ttl'], value }] })
    }
    await tenuto.turn(id, 'Hi')
    await setIdleTime('100ms')
    await until('two denials', async () => (await runsOf({ chat_id: id, outcome: 'denied' })).length >= 2)
    expect(await runsOf({ chat_id: id, name: 'ended' })).toEqual([])
    fs.writeFileSync(gate, '')
    await until('its end', async () => (await runsOf({ chat_id: id, name: 'ended' })).length === 1)
    await setIdleTime('30m')
  })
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
      expect(payload).not.toHaveProperty('only')
      for (const key of hookEvent(event).matchers) expect(payload[key], `${event} ${key}`).toBeTruthy()
    }
  })
})
