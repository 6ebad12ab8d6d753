import path from 'node:path'
import { expect, test } from 'vitest'
import { stageInProcess } from '../support/in-process.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { shellIn } from './shell.ts'

const { tenuto, puppet } = await stageInProcess()
const start = (...args: string[]) => shellIn(tenuto, makeRepo()).start(...args)

test("a pipe gets the agent's words exactly, and its tools go to standard error", async () => {
  const repo = makeRepo({ 'src/a.txt': 'a\n' })
  const cue = puppet.play((turn) => {
    turn.think('pondering')
    turn.say('**Two** ')
    turn.say('parts\n\n  `kept`')
    turn.tool('execute', 'make \x1b[2Jtest').finish('all green')
  })
  const { code, stdout, stderr } = await tenuto.cli(['run', 'Review', '-'], {
    cwd: path.join(repo.path, 'src'),
    input: `\ufefffrom a pipe\r\n${cue}\r\n`,
  })
  expect([code, stdout]).toEqual([0, '**Two** parts\n\n  `kept`\n'])
  expect(stderr).toContain('✓ $ make ␛[2Jtest\n    all green')
  expect(puppet.turns.at(-1)?.prompt.endsWith(`Review\n\nfrom a pipe\n${cue}`)).toBe(true)
})

test('with no terminal a permission is refused aloud, and --permissions all with --apply goes all the way', async () => {
  const repo = makeRepo()
  const { attempt, json } = shellIn(tenuto, repo)
  const cue = puppet.play(async (turn) => {
    const answer = await turn.ask('execute', 'touch made')
    if (answer === 'allow_once') await turn.sh('touch made')
    turn.say(answer)
  })
  const refused = await attempt('run', cue)
  expect(refused.stdout).toBe('reject_once\n')
  expect(refused.stderr).toMatch(/Refused "touch made": there is no terminal.*--permissions all/)

  const result = await json('run', '-c', '--permissions', 'ALL', '--agent', 'beta', '-m', 'large', '--apply', cue)
  expect(result).toMatchObject({ state: 'completed', output: 'allow_once', applied: ['made'] })
  expect(puppet.turns.at(-1)).toMatchObject({ model: 'large', process: { name: 'beta' } })
  expect(repo.read('made')).toBe('')
})

test("a long list of staged files begins with the turn's own, and a path is not taken for a chat", async () => {
  const { attempt } = shellIn(tenuto, makeRepo({ 'z.txt': '' }))
  await attempt('run', puppet.runs('touch $(seq 30)'))
  expect((await attempt('run', '-c', puppet.runs('echo z > z.txt'))).stderr).toMatch(/\n\n M +z\.txt.*\n A +1 /)
  expect(await attempt('diff', 'z.txt')).toMatchObject({ code: 2, stderr: expect.stringContaining('--file') })
})

test('a failed turn exits with 1 and applies nothing', async () => {
  const repo = makeRepo()
  const cue = puppet.play(async (turn) => turn.sh('touch half').then(() => turn.crash('out of cheese')))
  const { code, stdout, stderr } = await shellIn(tenuto, repo).attempt('run', '--json', '--apply', cue)
  expect([code, JSON.parse(stdout).state, repo.read('half')]).toEqual([1, 'failed', null])
  expect(stderr).toContain('out of cheese')
})

test('bad input is refused in a sentence, and leaves no chat behind', async () => {
  const { attempt, json } = shellIn(tenuto, makeRepo())
  const [agent, empty, folder, typo, chat] = await Promise.all([
    attempt('run', '--json', '--agent', 'nobody', 'hi'),
    attempt('run', ' '),
    tenuto.cli(['run', 'hi'], { cwd: scratchFolder() }),
    attempt('aply'),
    attempt('diff', 'zzz'),
  ])
  expect([agent, empty, folder, typo, chat].map(({ code }) => code)).toEqual([1, 2, 1, 2, 1])
  expect(JSON.parse(agent.stdout).error.code).toBe('unknown_agent')
  expect(folder.stderr).toMatch(/^error: .*git.*\n$/)
  expect(typo.stderr).toContain('Did you mean apply?')
  expect((await attempt('memory', 'serach', 'x')).stderr).toMatch(/^error: memory has no command 'serach'.* search,/)
  expect(chat.stderr).toContain('No chat has an id that starts with "zzz"')
  expect((await json('chats')).items).toEqual([])
})

test('an interrupt stops the turn', async () => {
  const { child, seen, closed } = start(
    'run',
    puppet.play((turn) => Promise.all([turn.say('begun'), turn.cancelled])),
  )
  await until('the first words', () => seen.stdout === 'begun')
  child.kill('SIGINT')
  expect((await closed)[0]).toBe(1)
  expect(seen.stderr).toContain('Stopped.')
})

test('an interrupt in `attach` leaves the turn running', async () => {
  const { id } = await tenuto.newChat()
  const task = await tenuto.send(
    id,
    puppet.play((turn) => Promise.all([turn.say('begun'), turn.cancelled])),
  )
  const { child, seen, closed } = start('attach', id)
  await until('the first words', () => seen.stdout.includes('begun'))
  child.kill('SIGINT')
  expect((await closed)[0]).toBe(0)
  expect(seen.stderr).toContain('It goes on.')
  expect((await tenuto.api.getTask({ id: task })).state).toBe('running')
  await tenuto.api.cancelTask({ id: task })
})

test('a run behind a request says so, and a chat finds that request behind a long queue', async () => {
  const { id } = await tenuto.newChat()
  const asks = puppet.play((turn) => turn.ask('execute', 'deploy'))
  for (const text of [asks, ...'abcdef']) await tenuto.send(id, text)
  const { seen, closed } = start('run', '--chat', id, puppet.says('at last'))
  await until('the reason', () => seen.stderr.includes(`\`tenuto chat ${id.slice(0, 8)}\``))
  expect((await tenuto.cli(['chat', id])).stderr).toContain('Refused "deploy"')
  expect([(await closed)[0], seen.stdout]).toEqual([0, 'at last\n'])
})

test.skipIf(lacks('bubblewrap'))(
  'ask reads the checkout with no worktree, and a chat can be renamed, found, exported and deleted',
  async () => {
    const repo = makeRepo({ 'note.txt': 'forty-two\n' })
    const { attempt, succeed, json } = shellIn(tenuto, repo)
    const { chat_id: id, output } = await json('ask', '--attach', 'note.txt', puppet.runs('cat note.txt'))
    expect(output).toContain('forty-two')
    expect(await tenuto.api.getChat({ id })).toMatchObject({ access: 'read_only', worktree_path: null })

    await succeed('chats', 'rename', id.slice(0, 6).toUpperCase(), 'The', 'Answer')
    const [found, exported, usage, unasked] = await Promise.all([
      succeed('chats', 'search', 'answer'),
      succeed('chats', 'export'),
      json('usage', '--by', 'chat', '--here'),
      attempt('chats', 'delete', id),
    ])
    expect(found).toMatch(new RegExp(`${id.slice(0, 8)} +The Answer +idle +alpha`))
    expect(exported).toMatch(/^# The Answer[\s\S]*note\.txt[\s\S]*forty-two/)
    expect(usage.items).toMatchObject([{ key: id, turns: 1 }])
    expect([unasked.code, unasked.stderr]).toEqual([1, expect.stringContaining('Pass --yes')])
    await succeed('chats', 'delete', id, '--yes')
    await expect(tenuto.api.getChat({ id })).rejects.toMatchObject({ code: 'not_found' })
  },
)

test.skipIf(lacks('bubblewrap'))(
  'a flow prints its report, and a failed one exits with 1 and can be retried',
  async () => {
    let fails = true
    const cue = puppet.play((turn) => (fails ? turn.crash('no luck') : turn.say('See README.md:1')))
    const repo = makeRepo({
      'README.md': '# Sample\n',
      '.tenuto/flows/look.yaml': `name: look\ndescription: One look\ncategory: analysis\nsteps:\n  - id: only\n    prompt: "{{question}}"\nreport: only\n`,
      'broken.yaml': 'name: broken\nstepz: []\n',
    })
    const { attempt, succeed } = shellIn(tenuto, repo)
    const [failed, broken, listed] = await Promise.all([
      attempt('flow', 'run', 'look', cue),
      attempt('flow', 'validate', 'broken.yaml'),
      succeed('flow', 'list'),
    ])
    expect([failed.code, failed.stderr]).toEqual([1, expect.stringMatching(/no luck[\s\S]*tenuto flow retry/)])
    expect([broken.code, broken.stdout]).toEqual([1, expect.stringMatching(/broken\.yaml:2: .*stepz/)])
    expect(listed).toMatch(/look \(project\) +analysis/)
    fails = false
    expect(await succeed('flow', 'retry')).toContain('README.md:1')
  },
)
