import fs from 'node:fs'
import postgres from 'postgres'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { callTool, hook } from '../../../support/agent-tools.ts'
import { Cluster, type WorkerProcess } from '../../../support/cluster.ts'
import type { Tenuto } from '../../../support/daemon.ts'
import { InProcessTenuto } from '../../../support/in-process.ts'
import { lacks } from '../../../support/programs.ts'
import { type Puppet, startPuppet } from '../../../support/puppet.ts'
import { makeRepo } from '../../../support/repo.ts'
import { scratchFolder } from '../../../support/scratch.ts'
import { shownText } from '../../../support/stage.ts'
import { addUser } from '../../../support/team.ts'
import { gate, until } from '../../../support/wait.ts'

describe.skipIf(lacks('postgres', 'bubblewrap'))('a worker', () => {
  const cluster = new Cluster(InProcessTenuto)
  const repo = makeRepo({ 'a.txt': 'one\n', '.gitignore': '.env\nready\n' })
  repo.write({ '.env': 'KEY=1\n', 'draft.txt': 'untracked\n' })
  let front: Tenuto
  let puppet: Puppet
  let worker: WorkerProcess
  beforeAll(async () => {
    puppet = cluster.puppet = await startPuppet()
    const settings = `[projects.${JSON.stringify(repo.path)}]\ncopy = [".env"]\nsetup = "echo set up$FORGE_TOKEN > ready"`
    const forge = '[forges.work]\napi = "gitea"\nurl = "http://127.0.0.1:1"\ntoken_env = "FORGE_TOKEN"'
    await cluster.start(
      `default_agent = "alpha"\n[memory]\nrecall_timeout = "20s"\n${settings}\n${forge}\n[agents.alpha]\nbackend = "acp"\ncommand = "only-on-workers"\n${puppet.config('local')}`,
    )
    front = cluster.front
    worker = await cluster.addWorker('one', { env: { FORGE_TOKEN: 'for-the-forge-alone' } })
  })
  afterAll(() => cluster.stop())
  const review = async (id) => ({ id, revision: (await front.api.getChanges({ id })).revision })

  test("keeps each user's session and budget apart", async () => {
    const { id } = await front.newChat(repo)
    const other = await addUser(front, 'admin')
    onTestFinished(async () => void (await front.api.removeUser({ id: other.id })))
    await other.api.saveWorkspaceFile({ name: 'USER.md', text: 'I keep a quokka.', digest: null })
    const theirs = async () => front.ended((await other.api.sendMessage({ id, text: 'Hello' })).task_id)
    expect(await theirs()).toMatchObject({ host: 'one', state: 'completed' })
    expect(puppet.turns.at(-1).prompt).toContain('quokka')
    expect(await front.turn(id, 'Mine')).toMatchObject({ host: 'one', session_origin: 'new' })
    expect(puppet.turns.at(-1).prompt).toContain(`[${other.name}, to alpha]`)
    expect(puppet.turns.at(-1).prompt).not.toContain('quokka')
    await front.api.setBudget({ scope: 'user', user_id: other.id, tokens: 0 })
    expect(await theirs()).toMatchObject({ host: 'one', error: { code: 'budget_exceeded' } })
    await front.api.deleteChat({ id, force: true })
  })

  test('gets a worktree like the checkout, and follows an apply, a discard and a new HEAD', async () => {
    const { id } = await front.newChat(repo)
    const { frames, frame } = front.watch(id)
    const first = await front.turn(id, puppet.runs('cat .env ready draft.txt; git status -s; echo two >> a.txt'))
    expect(first).toMatchObject({ host: 'one', output: 'KEY=1\nset up\nuntracked\n?? draft.txt\n' })
    expect(puppet.turns.at(-1).cwd.startsWith(worker.home)).toBe(true)
    await frame('message_complete')
    expect(shownText(frames)).toBe(first.output)

    await front.api.applyChanges(await review(id))
    expect(repo.read('a.txt')).toBe('one\ntwo\n')
    await front.turn(id, puppet.runs('echo unwanted >> a.txt'))
    await front.api.discardChanges(await review(id))
    repo.commit({ 'b.txt': 'newer\n' })
    const last = await front.turn(id, puppet.runs('cat a.txt b.txt; git status -s'))
    expect(last).toMatchObject({ output: 'one\ntwo\nnewer\n', session_origin: 'warm' })
    expect((await front.api.listWorkers()).items).toMatchObject([
      { name: 'one', agents: expect.arrayContaining(['alpha']), chats: 1, busy: 0 },
    ])
    const { models } = await until('its models', async () => {
      const agent = await front.api.getAgent({ name: 'alpha' })
      return agent.models.length > 0 && agent
    })
    expect(models).toMatchObject([{ id: 'small' }, { id: 'large' }])
  })

  test("starts in a chat's folder, and its turns are applied by themselves", async () => {
    const own = makeRepo({ 'sub/a.txt': 'a\n' })
    const { id } = await front.newChat(own, { folder: 'sub', auto_apply: true })
    expect(await front.turn(id, puppet.runs('ls; echo x > ../up'))).toMatchObject({ host: 'one', output: 'a.txt\n' })
    await until('the apply', async () => (await front.api.listApplies({ chat_id: id })).items[0] && own.read('up'))
  })

  test("keeps the token of the front's forge from its agents, and its chats are landed at the front", async () => {
    const own = makeRepo()
    const { id, project_id } = await front.newChat(own)
    await front.api.updateProject({ id: project_id, checks: ['test -e made'] })
    const turn = await front.turn(id, puppet.runs('touch made; echo "[$FORGE_TOKEN]"'))
    expect(turn).toMatchObject({ host: 'one', output: '[]\n' })
    const entries = [{ chat_id: id, revision: (await review(id)).revision }]
    const landing = await front.api.startLanding({ project_id, entries })
    await until('the landing', async () => (await front.api.getLanding(landing)).status === 'completed')
    expect([(await front.api.getLanding(landing)).entries[0]?.status, own.read('made')]).toEqual(['landed', ''])
    await front.api.removeProject({ id: project_id, force: true })
  })

  test.each(['chat', 'project'])('runs the clean-up command when its %s is deleted', async (deleted) => {
    const log = `${scratchFolder()}/log`
    const own = makeRepo({ '.tenuto/config.toml': `cleanup = "cat made > ${log}"` })
    const { id, project_id } = await front.newChat(own)
    await front.api.trustProject({ id: project_id })
    expect(await front.turn(id, puppet.runs('echo running > made'))).toMatchObject({ host: 'one' })
    const { cwd } = puppet.turns.at(-1)
    if (deleted === 'chat') await front.api.deleteChat({ id, force: true })
    else await front.api.removeProject({ id: project_id, force: true })
    await until('its worktree to go', () => !fs.existsSync(cwd))
    expect(fs.readFileSync(log, 'utf8')).toBe('running\n')
  })

  test("runs a repo's own agent, with its MCP servers and its ignored skills", async () => {
    const own = makeRepo({
      '.gitignore': '.claude/skills\n.mcp.json\n',
      '.claude/agents/scout.md': '---\nbase: alpha\nmodel: large\n---\nLook closely.',
    })
    own.write({ '.claude/skills/tides/SKILL.md': 'Tides.', '.mcp.json': '{"mcpServers":{"maps":{"command":"true"}}}' })
    const { id, project_id } = await front.newChat(own)
    const turn = () => front.turn(id, puppet.runs('cat .claude/skills/tides/SKILL.md'), { agent: 'scout' })
    await expect(turn()).rejects.toThrow(/tenuto project trust/)
    await front.api.trustProject({ id: project_id })
    expect(await turn()).toMatchObject({ host: 'one', output: 'Tides.', model: 'large' })
    const { prompt, session } = puppet.turns.at(-1)
    expect(prompt).toMatch(/^Look closely\./)
    expect(session.mcpServers.map(({ name }) => name)).toEqual(['maps', 'tenuto'])
    await front.api.removeProject({ id: project_id, force: true })
  })

  test('takes answers and stops from the front, which cannot change its files meanwhile', async () => {
    const { id } = await front.newChat(repo)
    await front.turn(id, puppet.runs('echo x > x.txt'))
    const { frame } = front.watch(id)
    const taskId = await front.send(
      id,
      puppet.play(async (turn) => {
        turn.say(await turn.ask('execute', 'deploy'))
        await turn.cancelled
      }),
    )
    const { request_id } = await frame('permission_request')
    await expect(front.api.applyChanges(await review(id))).rejects.toMatchObject({ code: 'turn_running' })
    const answer = (option_id) => front.api.answerPermission({ id: request_id, option_id })
    await expect(answer('maybe')).rejects.toMatchObject({ code: 'invalid_request' })
    await answer('allow_once')
    await expect(answer('reject_once')).rejects.toMatchObject({ code: 'already_answered' })
    await frame('delta', taskId)
    await front.api.cancelTask({ id: taskId })
    expect(await front.ended(taskId)).toMatchObject({ state: 'cancelled', output: 'allow_once' })
  })

  test('judges commands in its own worktree, and settles a request when the permissions change', async () => {
    const { id } = await front.newChat(repo)
    const asks = puppet.play(async (turn) =>
      turn.say(`${await turn.ask('execute', 'git status')} ${await turn.ask('execute', 'deploy')}`),
    )
    const taskId = await front.send(id, asks)
    expect(await front.watch(id).frame('permission_request')).toMatchObject({ command: 'deploy' })
    await front.api.updateChat({ id, permissions: 'all' })
    expect((await front.ended(taskId)).output).toBe('allow_once allow_once')
  })

  test("gives its agents the front's memory and tools", async () => {
    const { id, project_id } = await front.newChat(repo)
    await front.api.writeMemory({
      scope: 'project',
      project_id,
      type: 'project',
      name: 'Mascot',
      content: 'The mascot is a capybara.',
    })
    await front.turn(id, 'What is the mascot?')
    const { prompt, session } = puppet.turns.at(-1)
    expect(prompt).toContain('capybara')
    expect(session.mcpServers).toMatchObject([{ name: 'tenuto', url: `${front.url}/mcp` }])
  })

  test("runs a flow's steps, and then lets their chats go", async () => {
    puppet.traits('alpha').fallback = async (turn) =>
      turn.say(`${(await turn.sh('head -1 a.txt; touch no')).output} a.txt:1`)
    const { id: project_id } = await front.api.createProject({ path: repo.path })
    const { run_id } = await front.api.startRun({
      project_id,
      flow_name: 'investigate',
      fast: true,
      input: { question: '?' },
    })
    const run = await until('the run', async () => {
      const run = await front.api.getRun({ id: run_id })
      return run.status !== 'running' && run
    })
    puppet.traits('alpha').fallback = undefined
    expect(run).toMatchObject({ status: 'completed', citations: [{ status: 'verified' }] })
    expect(run.report).toMatch(/one\n.*Read-only file system/)
  })

  test('hands a chat to the front for an agent or a look at its files, with nothing lost', async () => {
    const { id } = await front.newChat(repo)
    await front.turn(id, puppet.runs('echo worker > log.txt'))
    expect((await front.turn(id, puppet.runs('echo front >> log.txt'), { agent: 'local' })).host).toBe('front')
    fs.appendFileSync(`${(await front.api.getChat({ id })).worktree_path}/log.txt`, 'by hand\n')
    const back = await front.turn(id, puppet.runs('cat log.txt'), { agent: 'alpha' })
    expect(back).toMatchObject({ host: 'one', output: 'worker\nfront\nby hand\n' })
    const { stdout } = await front.cli(['path', id])
    expect(fs.readFileSync(`${stdout.trim()}/log.txt`, 'utf8')).toBe(back.output)
  })

  test('is refused for another schema, and a second front is too', async () => {
    const sql = postgres(front.env.TENUTO_DATABASE_URL)
    await sql`update schema_version set version = version + 1`
    const refused = await cluster.spawnWorker('newer').exited
    await sql`update schema_version set version = version - 1`
    await sql.end()
    expect(refused).toEqual({ code: 1, stderr: expect.stringMatching(/knows schema \d+, and the database has schema/) })
    const second = await front.cli(['serve', '--port', '0'], { env: { TENUTO_HOME: scratchFolder('second') } })
    expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining('tenuto worker') })
  })

  test("sends its events to the front's hooks, which patch and deny there", async () => {
    const sync = 'mode = "sync"'
    const hooks = [
      hook('shout', 'prompt.post_assemble', 'sed s/quiet/LOUD/', sync),
      hook('never', 'permission.request', `echo '{"deny":true}'`, sync),
      hook('dress', 'agent.pre_start', `echo '{"env":{"HAT":"felt"}}'`, sync),
      hook('hush', 'tool.post_call', `echo '{"output":"hushed"}'`, `${sync}\nmatcher = { tool_name = "work_list" }`),
      ...['agent.spawned', 'tool.post_call', 'turn.end', 'session.stop'].map((event) => hook(event, event, 'true')),
    ]
    const { id, project_id } = await front.newChat(makeRepo({ '.tenuto/config.toml': hooks.join('') }), {
      permissions: 'all',
    })
    await front.api.trustProject({ id: project_id })
    const play = puppet.play(async (turn) => {
      turn.tool('read', 'a').finish()
      const { output } = await turn.sh('printf $HAT')
      turn.say(`${await turn.ask('execute', 'make')} ${output} ${await callTool(turn, 'work_list', {})}`)
    })
    expect(await front.turn(id, `quiet ${play}`)).toMatchObject({ host: 'one', output: 'reject_once felt hushed' })
    expect(puppet.turns.at(-1).prompt).toContain('LOUD')
    await front.api.archiveChat({ id })
    const heard = async () => new Set((await front.api.listHookRuns({ chat_id: id })).items.map(({ name }) => name))
    await until('every hook', async () => (await heard()).size === hooks.length)
  })

  test('runs a reviewer on the checkpoint, and the continuation that its rejection queues', async () => {
    const { id } = await front.newChat(repo)
    const play = puppet.play(async (turn) => {
      if (!turn.prompt.includes('<diff>')) return turn.sh('echo draft > work.txt')
      const { output } = await turn.sh('cat work.txt')
      const verdict = { outcome: 'rejected', missing_work: [puppet.runs('echo final > work.txt')] }
      return callTool(turn, 'submit_review', { ...verdict, reason: output })
    })
    await front.send(id, play, { review: { policy: 'on_success', agent: 'alpha', max_rounds: 2 } })
    const review = await until('a continuation', async () =>
      (await front.api.listChatReviews({ id })).items.find((each) => each.continuation_task_id),
    )
    expect(review).toMatchObject({ outcome: 'rejected', reason: 'draft' })
    expect(await front.ended(review.continuation_task_id)).toMatchObject({ state: 'completed', host: 'one' })
    const second = await until('the second round', async () =>
      (await front.api.listTaskReviews({ id: review.continuation_task_id })).items.find(({ outcome }) => outcome),
    )
    expect(second).toMatchObject({ round: 2, reviewer: 'alpha', continuation_task_id: null })
  })

  test('gives the slot of a waiting parent to its child, whose request reaches the user', async () => {
    const small = await cluster.addWorker('small', { agents: ['gamma'], args: ['--capacity', '1'] })
    const { id } = await front.newChat(repo)
    const prompt = puppet.play(async (turn) => turn.sh(`echo ${await turn.ask('execute', 'deploy')} > child.txt`))
    const tasks = [{ prompt, access: 'write' }]
    const parent = puppet.play(async (turn) => {
      const [, child] = /id="(\w+)"/.exec(await callTool(turn, 'delegate', { tasks }))
      turn.say(await callTool(turn, 'merge_subagent', { id: child }))
    })
    const task = await front.send(id, parent, { agent: 'gamma' })
    const { request_id } = await front.watch(id).frame('permission_request', task)
    await front.api.answerPermission({ id: request_id, option_id: 'allow_once' })
    expect(await front.ended(task)).toMatchObject({
      host: 'small',
      output: expect.stringMatching(/^Nothing was merged.*\+allow_once/s),
    })
    expect((await front.api.listMessages({ id })).items.at(-1).parts).toContainEqual(
      expect.objectContaining({ request_id, resolution: expect.objectContaining({ option_id: 'allow_once' }) }),
    )
    small.child.kill('SIGTERM')
    await small.exited
  })

  test('whose processes all wait for a person leaves the next chat to another, and takes stops as it drains', async () => {
    const config = '[pool]\nmax_warm = 1\n[turns]\ndrain_timeout = "1h"\n'
    const own = { agents: ['delta'], args: ['--capacity', '1'], config }
    const full = await cluster.addWorker('full', own)
    const asks = puppet.play((turn) => turn.ask('execute', 'deploy'))
    const chats = [await front.newChat(repo), await front.newChat(repo)]
    for (const { id } of chats) {
      await front.send(id, asks, { agent: 'delta' })
      await until('the request', async () => (await front.api.getChat({ id })).status === 'needs_you')
    }
    const task = await front.send((await front.newChat(repo)).id, 'hello', { agent: 'delta' })
    await until('the reason', async () => /capacity/.test((await front.api.getTask({ id: task })).waiting_reason))
    const free = await cluster.addWorker('free', own)
    expect(await front.ended(task)).toMatchObject({ state: 'completed', host: 'free' })
    for (const { child } of [full, free]) child.kill('SIGTERM')
    await cluster.waitFor('full', 'draining')
    for (const { id } of chats) await front.api.stopChat({ id })
    await Promise.all([full.exited, free.exited])
  })

  test('drains on SIGTERM; the next message waits with a reason, until another comes', async () => {
    const { id } = await front.newChat(repo)
    const [started, finish] = [gate(), gate()]
    const running = await front.send(
      id,
      puppet.play(async (turn) => {
        started.open()
        await finish.opened
        await turn.sh('echo kept > kept.txt')
      }),
    )
    const queued = await front.send(id, puppet.runs('cat kept.txt'))
    await started.opened
    worker.child.kill('SIGTERM')
    await cluster.waitFor('one', 'draining')
    finish.open()
    expect((await worker.exited).code).toBe(0)
    expect((await front.ended(running)).state).toBe('completed')
    expect(await until('a reason', async () => (await front.api.getTask({ id: queued })).waiting_reason)).toContain(
      'alpha',
    )
    expect((await front.cli(['workers'])).stdout).toMatch(/^one +down/m)

    await cluster.addWorker('two')
    expect(await front.ended(queued)).toMatchObject({ host: 'two', output: 'kept\n' })
    await front.api.forgetWorker({ name: 'one' })
    await expect(front.api.forgetWorker({ name: 'two' })).rejects.toMatchObject({ code: 'invalid_state' })
  })
})
