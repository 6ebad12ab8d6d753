import { foldReply } from '@tenuto/contracts'
import { afterAll, describe, expect, test } from 'vitest'
import { call } from '../../agents/native/workbench.ts'
import { callTool } from '../../support/agent-tools.ts'
import { example } from '../../support/docs.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { startModel } from '../../support/model.ts'
import { opencodeConfig } from '../../support/opencode.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { writeFiles } from '../../support/scratch.ts'
import { gate, until } from '../../support/wait.ts'

describe.skipIf(lacks('bubblewrap'))('with one slot', async () => {
  const model = await startModel()
  afterAll(() => model.close())
  const { tenuto, puppet } = await stageInProcess(
    (puppet) => `[turns]\nmax_parallel = 1\n[limits]\none = 1\n[subagents]\nwait = "300ms"\nmax_per_turn = 3
[providers.main]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\ncontext_window = 32000
[agents.tenuto]\nmodel = "main/m1"\n${opencodeConfig(model.url)}\n${puppet.config('limited')}limit = "one"`,
  )
  const childrenOf = async (id) => (await tenuto.api.listSubagents({ id })).items
  const idsIn = (text: string) => [...text.matchAll(/(?:^- |id=")([0-9a-f]{20})/gm)].map(([, id]) => id)

  /** Delegates as an agent would, waiting again for as long as it is told to. */
  async function delegate(turn, tasks): Promise<string> {
    let text = await callTool(turn, 'delegate', { tasks })
    while (text.includes('still at work')) text = await callTool(turn, 'wait_for_subagents', { ids: idsIn(text) })
    return text
  }
  const delegates = (...tasks) => puppet.play(async (turn) => turn.say(await delegate(turn, tasks)))

  test('a child has only the tools and steps that it is given, and so have its own children', async () => {
    const chat = await tenuto.newChat(makeRepo(), { permissions: 'all' })
    const run = async (task) => (await tenuto.turn(chat.id, delegates({ access: 'write', ...task }))).output
    const looks = model.script((step) => (step < 2 ? call('glob', { pattern: `*${step}` }) : { text: 'So far.' }))
    const given = { context: 'The port is 8421.', system: 'You are terse.', tools: ['Glob', 'edit'], max_turns: 2 }
    expect(await run({ agent: 'tenuto', prompt: looks, ...given })).toMatch(
      /So far\.\n\[Stopped at the limit of 2 steps/,
    )
    const { tools, messages } = model.requests.at(-2)
    const names = tools
      .map((tool) => tool.function.name)
      .filter((name) => !/^(memory_|history_|artifact_|notify|schedule|hook_|review_|skill_|work_)/.test(name))
    expect(names).toEqual(['glob', 'edit'])
    expect(messages[0].content).toContain('You are terse.')
    expect(JSON.stringify(messages[1])).toContain('The port is 8421.')

    const tries = puppet.play(async (turn) =>
      turn.say(`${await turn.ask('edit', 'Edit', { paths: ['a.txt'] })} ${await turn.ask('execute', 'make')}`),
    )
    const passesOn = delegates({ access: 'write', tools: ['edit', 'shell'], prompt: tries })
    expect(await run({ tools: ['edit', 'delegate'], prompt: passesOn })).toContain('allow_once reject_once')
    const busy = puppet.play(async (turn) => {
      for (const title of ['one', 'two']) turn.tool('read', title).finish()
      await turn.cancelled
    })
    expect(await run({ tools: ['read'], max_turns: 1, prompt: busy })).toMatch(/"completed">.*limit of 1 step/s)
    expect((await childrenOf(chat.id))[0].access).toBe('read_only')
    expect(await run({ tools: ['teleport'], prompt: 'x' })).toContain('There is no tool teleport')
  })

  test("a child's own time runs from its start, and not while it waits for the slot", async () => {
    const chat = await tenuto.newChat()
    const hangs = { prompt: puppet.play((turn) => turn.cancelled), timeout_seconds: 1 }
    const { output } = await tenuto.turn(chat.id, delegates(hangs, hangs))
    expect(output.match(/state="timed_out"/g)).toHaveLength(2)
    for (const { task_id } of await childrenOf(chat.id))
      expect((await tenuto.api.getTask({ id: task_id })).started_at).not.toBeNull()
  })

  test("the guide's children see their parent's latest files, and a writer's changes come back by a merge", async () => {
    const repo = makeRepo()
    const { id } = await tenuto.newChat(repo)
    await tenuto.turn(id, 'The password is okapi.', { agent: 'limited' })
    const [reader, writer] = JSON.parse(example('sub-agents.md', '```json')).tasks
    reader.agent = 'beta'
    reader.prompt += puppet.runs('cat parser.txt; touch x; seq 100000')
    writer.prompt += puppet.runs('cp parser.txt NOTES.md')
    const seen: string[] = []
    const parent = puppet.play(async (turn) => {
      await turn.sh('echo fresh > parser.txt')
      seen.push(await delegate(turn, [reader, writer]), (await turn.sh('ls NOTES.md')).output)
      seen.push(await callTool(turn, 'merge_subagent', { id: idsIn(seen[0])[1] }))
    })
    expect((await tenuto.turn(id, parent)).state).toBe('completed')
    expect(seen[0]).toMatch(/agent="beta" state="completed">\nfresh.*cut to fit.*agent="limited".*changed NOTES.md/s)
    expect(seen[0].length).toBeLessThan(17_000)
    expect(seen.slice(1).join()).toMatch(/No such file.*Merged into your files: NOTES.md/s)
    expect(puppet.turns.at(-1).prompt).not.toContain('okapi')
    expect((await tenuto.api.getChanges({ id })).files.map(({ path }) => path)).toEqual(['NOTES.md', 'parser.txt'])
    expect((await tenuto.cli(['subagents'], { cwd: repo.path })).stdout).toMatch(/beta.*completed.*\n.*limited.*1 file/)
    await tenuto.api.deleteChat({ id, force: true })
  })

  test('a merge that conflicts changes nothing', async () => {
    const parent = puppet.play(async (turn) => {
      const [id] = idsIn(await delegate(turn, [{ access: 'write', prompt: puppet.runs('echo theirs > README.md') }]))
      await turn.sh('echo ours > README.md')
      turn.say((await callTool(turn, 'merge_subagent', { id })) + (await turn.sh('cat README.md')).output)
    })
    expect((await tenuto.turn((await tenuto.newChat()).id, parent)).output).toMatch(/^conflict.*\+theirs\nours\n$/s)
  })

  test("a merge follows the checkout's merge attributes", async () => {
    const parent = puppet.play(async (turn) => {
      const [id] = idsIn(await delegate(turn, [{ access: 'write', prompt: puppet.runs('echo theirs >> log') }]))
      await turn.sh('echo ours >> log')
      await callTool(turn, 'merge_subagent', { id })
      turn.say((await turn.sh('cat log')).output)
    })
    const { id } = await tenuto.newChat(makeRepo({ '.gitattributes': 'log merge=union\n', log: 'title\n' }))
    expect((await tenuto.turn(id, parent)).output).toBe('title\nours\ntheirs\n')
  })

  test("a child's request reaches the user, though its definition allows everything", async () => {
    writeFiles(tenuto.home, { 'agents/bold.md': '---\nbase: beta\npermissions: all\n---\n' })
    const { id } = await tenuto.newChat()
    const prompt = puppet.play(async (turn) => turn.say(await turn.ask('execute', 'deploy')))
    const task = await tenuto.send(id, delegates({ agent: 'bold', access: 'write', prompt }))
    const watched = tenuto.watch(id)
    const request = await watched.frame('permission_request', task)
    expect(request).toMatchObject({ subagent: 'bold', command: 'deploy' })
    expect((await tenuto.api.getChat({ id })).status).toBe('needs_you')
    await tenuto.api.answerPermission({ id: request.request_id, option_id: 'reject_once' })
    expect((await tenuto.ended(task)).output).toContain('reject_once')
    await until('the chat to be idle', async () => (await tenuto.api.getChat({ id })).status === 'idle')
    const asked = { type: 'permission', subagent: 'bold', command: 'deploy' }
    const { parts } = (await tenuto.api.listMessages({ id })).items.at(-1)
    expect(parts).toContainEqual(expect.objectContaining(asked))
    expect(parts).toEqual(watched.frames.filter(({ task_id }) => task_id === task).reduce(foldReply, []))
  })

  test('depth, count and access are limited', async () => {
    const { id } = await tenuto.newChat()
    const tooDeep = await tenuto.turn(id, delegates({ prompt: delegates({ prompt: delegates({ prompt: 'Go.' }) }) }))
    expect(tooDeep.output).toContain('nest only 2 deep')
    expect((await childrenOf(id)).map(({ depth }) => depth)).toEqual([1, 2])
    const go = { prompt: 'Go.' }
    expect((await tenuto.turn(id, delegates({ prompt: delegates(go, go, go) }))).output).toContain('has had 1')
    expect((await tenuto.turn(id, delegates(go, { ...go, agent: 'nobody' }))).output).toContain('unknown_agent')
    expect(await childrenOf(id)).toHaveLength(3)
    const asking = await tenuto.newChat(makeRepo(), { access: 'read_only' })
    expect((await tenuto.turn(asking.id, delegates({ ...go, access: 'write' }))).output).toContain('can only read')
    expect((await tenuto.turn(asking.id, delegates(go))).output).toContain('state="completed"')
  })

  test('children end with their parent', async () => {
    const { id } = await tenuto.newChat()
    const started = gate()
    const prompt = puppet.play((turn) => Promise.all([started.open(), turn.cancelled]))
    const parent = puppet.play((turn) =>
      Promise.all([callTool(turn, 'delegate', { tasks: [{ prompt }, { prompt }] }).catch(String), turn.cancelled]),
    )
    const task = await tenuto.send(id, parent)
    await started.opened
    await until('both children', async () => (await childrenOf(id)).length === 2)
    await tenuto.api.cancelTask({ id: task })
    for (const { task_id } of await childrenOf(id))
      expect((await tenuto.ended(task_id)).state).toMatch(/cancelled|interrupted/)
  })

  test('the built-in agent needs leave for a child outside its sandbox, and waits in one call', async () => {
    const { id } = await tenuto.newChat(makeRepo(), { permissions: 'all' })
    const { frame } = tenuto.watch(id)
    const delegated = async (prompt: string, answer?: string) => {
      const script = model.script([call('delegate', { tasks: [{ agent: 'beta', prompt }] }), { text: 'Ok.' }])
      const task = await tenuto.send(id, script, { agent: 'tenuto' })
      if (answer) {
        const { request_id, title, options } = await frame('permission_request', task)
        expect(title).toMatch(/^Read for tenuto as beta, without .*other files or .*no network$/)
        await tenuto.api.answerPermission({ id: request_id, option_id: options.find(({ kind }) => kind === answer).id })
      }
      await tenuto.ended(task)
      return model.requests.at(-1).messages.at(-1).content
    }
    expect(await delegated('Unheard.', 'reject_once')).toMatch(/state="failed".*did not allow/s)
    expect(puppet.turns.filter(({ prompt }) => prompt.includes('Unheard.'))).toEqual([])
    expect(await delegated(puppet.runs('sleep 0.5; echo found'), 'allow_always')).toContain('state="completed">\nfound')
    expect(await delegated(puppet.says('again'))).toContain('again')
  })

  test("an agent cannot shed its definition's hooks by delegating, and a request that its turn leaves open is settled", async () => {
    const hooks = '  - {name: check, event: permission.request, mode: sync, command: "true"}'
    writeFiles(tenuto.home, { 'agents/watched.md': `---\nbase: beta\nhooks:\n${hooks}\n---\n` })
    const { id } = await tenuto.newChat()
    const task = await tenuto.send(id, delegates({ prompt: 'Go.' }, { agent: 'beta', prompt: 'Go.' }), {
      agent: 'watched',
    })
    await tenuto.watch(id).frame('permission_request', task)
    await tenuto.api.cancelTask({ id: task })
    await tenuto.ended(task)
    const { parts } = (await tenuto.api.listMessages({ id })).items.at(-1)
    expect(parts.filter(({ type }) => type === 'permission')).toMatchObject([
      { title: 'Read for watched as beta, without the hooks of watched', resolution: { by: 'turn_end' } },
    ])
  })

  /** The read-only sessions of one project share one opencode. */
  const opencodeRepo = makeRepo()

  test('opencode finds its own chat in Ask mode, where its sessions share a credential, and is told to wait again before its client gives up', async () => {
    const { id } = await tenuto.newChat(opencodeRepo, { access: 'read_only' })
    const cue = model.script([call('tenuto_history_search', { query: 'aardvark' }), { text: 'Ok.' }])
    await tenuto.turn(id, `The aardvark? ${cue}`, { agent: 'opencode' })
    expect(model.requests.at(-1).messages.at(-1).content).toMatch(/user, to opencode.*The aardvark/)

    const tasks = [{ agent: 'beta', prompt: puppet.play((turn) => turn.cancelled) }]
    await tenuto.turn(id, model.script([call('tenuto_delegate', { tasks }), { text: 'Ok.' }]), { agent: 'opencode' })
    expect(model.requests.at(-1).messages.at(-1).content).toContain('Call wait_for_subagents')
    await tenuto.ended((await childrenOf(id))[0].task_id)
  })

  test.each([
    ['tenuto', 'submit_review'],
    ['opencode', 'tenuto_submit_review'],
  ])('%s can be the reviewer', async (reviewer, tool) => {
    const verdict = model.script([call(tool, { outcome: 'approved', reason: 'Fine.' }), { text: 'Ok.' }])
    const args = ['run', '--json', '--review', 'on_success', '--reviewer', reviewer, `Add a greeting ${verdict}`]
    const { stdout } = await tenuto.cli(args, { cwd: opencodeRepo.path })
    expect(JSON.parse(stdout).review).toMatchObject({ outcome: 'approved', reviewer })
  })

  test("best of N compares the guide's entrants and keeps one", async () => {
    const repo = makeRepo({ '.tenuto/config.toml': 'checks = ["grep large parser.txt"]' })
    const project = await tenuto.api.createProject({ path: repo.path })
    await tenuto.api.trustProject({ id: project.id })
    const prompt = puppet.play((turn) => turn.sh(`echo ${turn.model} > parser.txt`))
    const cli = (...args) => tenuto.cli(['best-of', ...args], { cwd: repo.path })
    expect((await cli('run', '--with', 'alpha', '--with', 'nobody', prompt)).stderr).toContain('nobody')
    expect((await tenuto.api.listChats({ project_id: project.id })).items).toEqual([])
    expect((await cli('run', '--with', 'alpha', '--with', 'beta:large', prompt)).stdout).toMatch(
      /1 +alpha.*0\/1.*\n.*2 +beta.*1\/1/,
    )
    expect((await cli('show', '--diff')).stdout).toMatch(/\+small.*\+large/s)
    const { id, entries, kept_chat_id } = JSON.parse((await cli('keep', '2', '--json')).stdout)
    expect(kept_chat_id).toBe(entries[1].chat_id)
    const statuses = () =>
      Promise.all(entries.map(async ({ chat_id }) => (await tenuto.api.getChat({ id: chat_id })).status))
    await expect.poll(statuses, { timeout: 30_000 }).toEqual(['archived', 'idle'])
    expect(repo.git('status', '--short')).toBe('')
    await tenuto.api.keepEntry({ id, chat_id: entries[0].chat_id })
    await expect.poll(statuses, { timeout: 30_000 }).toEqual(['idle', 'archived'])
  })
})
