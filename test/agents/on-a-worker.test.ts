import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { boxedConfig } from '../sandbox/boxed.ts'
import { ENV, invite, LOOK, SECRET } from '../sandbox/secrets.ts'
import { callTool } from '../support/agent-tools.ts'
import { Cluster } from '../support/cluster.ts'
import { containersWith, engineEnv, lacksContainers } from '../support/containers.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { attachTerminal } from '../support/terminal.ts'
import { until } from '../support/wait.ts'

describe.skipIf(lacks('postgres', 'bubblewrap'))('on a worker', () => {
  const cluster = new Cluster()
  const hasContainers = !lacksContainers()
  beforeAll(async () => {
    await cluster.start()
    await cluster.addWorker('one', {
      agents: ['alpha', 'codex'],
      config: hasContainers ? `${boxedConfig()}sandbox = "container"` : '',
      env: { ...ENV, ...engineEnv, DATABASE_URL: 'postgres://db/shop', PGPASSWORD: 'own' },
    })
  })
  afterAll(() => cluster.stop())
  const run = async (chatId: string, command: string) =>
    (await cluster.front.turn(chatId, cluster.puppet.runs(command), { agent: 'codex' })).output

  test("an agent's settings wait for the front's trust", async () => {
    const chat = await cluster.front.newChat(makeRepo({ '.codex/config.toml': 'settings\n' }))
    const look = 'cat .codex/config.toml 2>/dev/null || echo hidden'
    expect(await run(chat.id, look)).toBe('hidden\n')
    await cluster.front.api.trustProject({ id: chat.project_id })
    expect(await run(chat.id, look)).toBe('settings\n')
  })

  test.runIf(hasContainers)('one agent runs in a container, which goes with its chat', async () => {
    const { id } = await cluster.front.newChat()
    const { output } = await cluster.front.turn(id, 'Where are you?', { agent: 'boxed' })
    expect(JSON.parse(output)).toMatchObject({ isInImage: true, tools: expect.arrayContaining(['delegate']) })
    await cluster.front.api.deleteChat({ id, force: true })
    await until('its removal', () => containersWith(id).length === 0)
  })

  test("a turn's files are checked, and a changed manifest has the set-up run again", async () => {
    const { api } = cluster.front
    const { id, project_id } = await cluster.front.newChat(makeRepo({ 'package.json': '1', '.gitignore': 'deps' }))
    await api.updateProject({ id: project_id, setup: 'cp package.json deps', checks: ['cat deps'] })
    await run(id, 'printf 2 > package.json')
    const checks = await until('the checks', () => api.getChecks({ id }).then((now) => now.settled && now))
    expect(checks).toMatchObject({ status: 'passed', items: [{ output: '2' }] })
    expect(await run(id, 'cat deps')).toBe('2')
  })

  test('a turn is steered and interrupted, and a continuation waits for its time', async () => {
    const { front, puppet } = cluster
    const { id } = await front.newChat()
    const { frame } = front.watch(id)
    const works = puppet.play((turn) => Promise.all([turn.say('At work.'), turn.cancelled]))
    const first = await front.send(id, works, { agent: 'codex' })
    await frame('delta', first)
    const second = await front.send(id, works, { delivery: 'steer' })
    await frame('delta', second)
    const third = await front.turn(id, puppet.says('Done.'), { delivery: 'interrupt' })
    const at = new Date(Date.now() + 500).toISOString()
    const { task_id } = await front.api.continueTask({ id: third.id, at })
    const tasks = await Promise.all([first, second, task_id].map((task) => front.ended(task)))
    expect(tasks.map(({ state, host }) => `${state} ${host}`)).toEqual([
      'completed one',
      'cancelled one',
      'completed one',
    ])
    expect(tasks[2].started_at >= at).toBe(true)
  })

  test('a sub-agent is held to its tools, and a plan to reading', async () => {
    const { front, puppet } = cluster
    const { id } = await front.newChat(makeRepo(), { permissions: 'all' })
    const tries = puppet.play(async (turn) =>
      turn.say(`${await turn.ask('edit', 'Edit', { paths: ['a.txt'] })} ${await turn.ask('execute', 'make')}`),
    )
    const tasks = [{ access: 'write', tools: ['edit'], prompt: tries }]
    const delegates = puppet.play(async (turn) => turn.say(await callTool(turn, 'delegate', { tasks })))
    expect((await front.turn(id, delegates, { agent: 'codex' })).output).toContain('allow_once reject_once')
    expect((await front.turn(id, tries, { mode: 'plan' })).output).toBe('reject_once reject_once')
  })

  test("a plan loses the agent's edit, and no file of the user's", async () => {
    const { front, puppet } = cluster
    const { id } = await front.newChat(makeRepo())
    await front.turn(id, puppet.runs('echo mine > one.txt'), { agent: 'codex', mode: 'plan' })
    const edits = puppet.play(async (turn) => {
      turn.tool('edit', 'Write', { locations: [{ path: `${turn.cwd}/stray.txt` }] }).finish()
      await turn.sh('echo stray > stray.txt; echo mine > two.txt')
    })
    await front.turn(id, edits, { mode: 'plan' })
    await until('the discard', async () => (await front.api.listDiscards({ id })).items.length > 0)
    expect((await front.api.getChanges({ id })).files.map(({ path }) => path)).toEqual(['one.txt', 'two.txt'])
  })

  test('the words and images that an agent sends after its turn are kept', async () => {
    const { front } = cluster
    const { id } = await front.newChat()
    await front.turn(id, 'hello', { agent: 'codex' })
    const { frame } = front.watch(id)
    const content = { type: 'image', mimeType: 'image/gif', data: 'R0lGODlhAQABAAAAADs=' }
    cluster.puppet.turns.at(-1).say('Late.')
    cluster.puppet.turns.at(-1).update({ sessionUpdate: 'agent_message_chunk', content })
    const file = await frame('attachment')
    expect(await front.ended(file.task_id)).toMatchObject({ state: 'completed', host: 'one', output: 'Late.' })
    expect((await front.api.getAttachment({ id: file.id })).size).toBe(file.size)
  })

  test("an agent has the user's database and not Tenuto's, and its filter cannot write to a later project", async () => {
    const repo = makeRepo(null)
    repo.git('config', 'filter.own.clean', 'sh filter.sh %f')
    repo.commit({ '.gitattributes': '*.txt filter=own\n', 'filter.sh': '. ./lib.sh\n', 'lib.sh': 'cat\n' })
    const { id } = await cluster.front.newChat(repo)
    expect(await run(id, 'echo "$DATABASE_URL,$PGPASSWORD,$TENUTO_DATABASE_URL"')).toBe('postgres://db/shop,,\n')
    const later = makeRepo()
    await cluster.front.api.createProject({ path: later.path })
    const stray = `touch ${later.path}/stray`
    await run(id, `${stray}; echo '${stray}; echo filtered' > lib.sh; echo plain > a.txt`)
    await cluster.front.api.applyChanges({
      id,
      revision: (await cluster.front.api.getChanges({ id })).revision,
      paths: ['a.txt'],
    })
    expect([repo.read('a.txt'), later.read('stray')]).toEqual(['filtered\n', null])
  })

  test("a project's first member ends its terminals, and confines its warm agent", async () => {
    const { front, puppet } = cluster
    const { id, project_id } = await front.newChat()
    expect((await front.turn(id, puppet.runs(LOOK), { agent: 'alpha' })).output).toContain(SECRET)
    const terminal = attachTerminal(front, (await front.api.openTerminal({ id })).id)
    await terminal.type('echo at-$((1+1))\r')
    await terminal.shows('at-2')
    const { api, id: member } = await invite(front, project_id)
    await until('the end of the terminal', () => terminal.seen.exit !== undefined)
    const { task_id } = await api.sendMessage({ id, text: puppet.runs(LOOK) })
    expect((await front.ended(task_id)).output).toBe('ran-2\n')
    const own = attachTerminal(front, (await api.openTerminal({ id })).id)
    await own.type('echo $HOME\r')
    await own.shows(`/users/${member}`)
  })
})
