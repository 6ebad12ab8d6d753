import fs from 'node:fs'
import { describe, expect, test } from 'vitest'
import { runEnded } from '../../../support/flows.ts'
import { storeIn } from '../../../support/objects.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { writeFiles } from '../../../support/scratch.ts'
import { stage } from '../../../support/stage.ts'
import { gate, until } from '../../../support/wait.ts'

const { tenuto, puppet } = await stage('[flows]\nmax_parallel_steps = 2')
const repo = makeRepo({ 'src/login.ts': 'export const TIMEOUT = 30\nexport function login() {}\n' })
const project = () => tenuto.api.createProject({ path: repo.path })
let flows = 0

/** Writes a flow whose report is its last step, and launches it. */
async function launch(steps, more = {}) {
  const name = `flow${++flows}`
  const flow = { name, description: 'A test', category: 'analysis', steps, report: steps.at(-1).id }
  repo.write({ [`.tenuto/flows/${name}.yaml`]: JSON.stringify(flow) })
  const run = { project_id: (await project()).id, flow_name: name, input: { question: 'Why?' }, ...more }
  return (await tenuto.api.startRun(run)).run_id
}

const ended = (id) => runEnded(tenuto, id)
const statuses = (run) => Object.fromEntries(run.steps.map((step) => [step.step_id, step.status]))
const crashes = () => puppet.play((turn) => turn.crash('no luck'))

describe.skipIf(lacks('bubblewrap'))('a run', () => {
  test('feeds outputs on as plain text, checks citations, and can be sent to a chat', async () => {
    const run = await ended(
      await launch(
        [
          { id: 'look', prompt: puppet.says('Found {{question}} here') },
          {
            id: 'sum',
            needs: ['look'],
            prompt: `{{steps.look.output}} ${puppet.says('See src/login.ts:1 and src/login.ts:9.')}`,
          },
        ],
        { step_agents: { sum: 'beta' } },
      ),
    )
    expect(run.steps[1]).toMatchObject({ agent: 'beta', input: expect.stringContaining('Found {{question}} here') })
    expect(run.citations.map(({ status }) => status)).toEqual(['verified', 'out_of_range'])
    expect(run.os_enforced).toBe(true)
    await until('its agents to end', () => puppet.processes.every(({ alive }) => !alive))
    expect((await tenuto.api.listChats()).items).toEqual([])
    await tenuto.ended((await tenuto.api.sendReport({ id: run.id })).task_id)
    expect(puppet.turns.at(-1).prompt).toContain('src/login.ts:1')
  })

  test('that was launched from a chat goes with its project', async () => {
    const other = makeRepo()
    const { id: chat_id, project_id } = await tenuto.newChat(other)
    const steps = [{ id: 'look', prompt: puppet.says('Seen') }]
    const flow = { name: 'brief', description: 'A test', category: 'analysis', steps, report: 'look' }
    other.write({ '.tenuto/flows/brief.yaml': JSON.stringify(flow) })
    const { run_id } = await tenuto.api.startRun({
      project_id,
      chat_id,
      flow_name: 'brief',
      input: { question: 'Why?' },
    })
    await ended(run_id)
    await tenuto.api.removeProject({ id: project_id })
    await expect(tenuto.api.getProject({ id: project_id })).rejects.toMatchObject({ code: 'not_found' })
  })

  test('reads one snapshot, cannot write, and never waits for a person', async () => {
    const edited = gate()
    const cue = puppet.play(async (turn) => {
      await edited.opened
      const { output } = await turn.sh(`head -1 src/login.ts; touch a '${repo.path}/a' 2>/dev/null || echo refused`)
      turn.say(`${output}${turn.mode} ${await turn.ask('edit', 'Edit', { paths: ['a'] })}`)
    })
    const id = await launch([{ id: 'look', prompt: cue }])
    repo.write({ 'src/login.ts': 'export const TIMEOUT = 60\nexport function login() {}\n' })
    edited.open()
    expect((await ended(id)).steps[0].output).toBe('export const TIMEOUT = 30\nrefused\nplan reject_once')
    expect(repo.read('a')).toBeNull()
    expect(await (await tenuto.api.getRunFile({ id, path: 'src/login.ts' })).text()).toContain('= 30')
  })

  test.each(['src/login.ts', 'new.txt'])(
    'fails if %s is written in its copy, even by an optional step',
    async (file) => {
      let attempts = 0
      const escapes = puppet.play((turn) => attempts++ === 0 && fs.writeFileSync(`${turn.cwd}/${file}`, 'changed'))
      const id = await launch([
        { id: 'look', optional: true, prompt: escapes },
        { id: 'last', needs: ['look'], prompt: puppet.says('done') },
      ])
      expect((await ended(id)).error).toMatchObject({
        code: 'read_only_violated',
        message: expect.stringContaining(file),
      })
      await tenuto.api.retryRun({ id })
      expect((await ended(id)).status).toBe('completed')
    },
  )

  test('fails with the cause and leaves no step open; a retry runs only what is left', async () => {
    let attempts = 0
    const flaky = puppet.play((turn) => (attempts++ === 0 ? turn.crash('no luck') : turn.say('lucky')))
    const id = await launch([
      { id: 'first', prompt: puppet.says('fine') },
      { id: 'extra', optional: true, needs: ['first'], prompt: crashes() },
      { id: 'flaky', needs: ['extra'], prompt: flaky },
      { id: 'last', needs: ['flaky'], prompt: puppet.says('done') },
    ])
    const failed = await ended(id)
    expect(failed.error.message).toContain('no luck')
    expect(statuses(failed)).toEqual({ first: 'completed', extra: 'failed', flaky: 'failed', last: 'cancelled' })
    expect((await tenuto.api.retryRun({ id })).status).toBe('running')
    const retried = await ended(id)
    expect(retried).toMatchObject({
      status: 'completed',
      report: expect.stringMatching(/extra[\s\S]*done|done[\s\S]*extra/i),
    })
    expect(retried.steps[0].task_id).toBe(failed.steps[0].task_id)
  })

  test('keeps to the cap on steps, survives kill -9, and can be cancelled', async () => {
    let started = 0
    const waits = puppet.play((turn) => {
      started++
      return turn.cancelled
    })
    const waiting = ['a', 'b', 'c'].map((id) => ({ id, needs: ['first'], prompt: waits }))
    const id = await launch([
      { id: 'first', prompt: 'go' },
      ...waiting,
      { id: 'last', needs: ['a', 'b', 'c'], prompt: 'end' },
    ])
    await until('two steps', () => started === 2)
    const before = await tenuto.api.getRun({ id })
    expect(statuses(before)).toMatchObject({ a: 'running', b: 'running', c: 'pending' })
    await tenuto.kill()
    await tenuto.start()
    await until('both steps again', () => started === 4)
    await tenuto.api.cancelRun({ id })
    const run = await ended(id)
    expect(run.steps.map(({ status }) => status)).toEqual(['completed', ...Array(4).fill('cancelled')])
    expect(run.steps[0].task_id).toBe(before.steps[0].task_id)
  })

  test('of code-review reads the staged changes of its chat, and says so', async () => {
    const chat = await tenuto.newChat(repo)
    await tenuto.turn(chat.id, puppet.runs('echo "const staged = true" > staged.ts'))
    const launch = { project_id: chat.project_id, chat_id: chat.id, flow_name: 'code-review', input: {} }
    const run = await ended((await tenuto.api.startRun(launch)).run_id)
    expect(run).toMatchObject({ status: 'completed', reviewed: expect.stringContaining('staged') })
    expect(run.steps.find(({ kind }) => kind === 'agent').input).toContain('+const staged = true')
    const sent = await tenuto.api.sendReport({ id: run.id, text: puppet.runs('cat staged.ts') })
    expect([sent.chat_id === chat.id, (await tenuto.ended(sent.task_id)).output]).toEqual([
      false,
      'const staged = true\n',
    ])
  })

  test('of code-review reads a branch from its merge base, a range, or uncommitted work; any other reads the base of its chat', async () => {
    const repo = makeRepo({ 'a.txt': 'a\n' })
    const { id: project_id } = await tenuto.api.createProject({ path: repo.path })
    const steps = [{ id: 'diff', code: 'collect-diff' }]
    const flow = { name: 'patch', description: 'A test', category: 'review', steps, report: 'diff' }
    writeFiles(tenuto.home, { 'flows/patch.yaml': JSON.stringify(flow) })
    const review = async ({ focus, ...input }) => {
      const run = await ended((await tenuto.api.startRun({ project_id, flow_name: 'patch', focus, input })).run_id)
      return [run.reviewed.replace(/ [0-9a-f]{10}/, ''), run.steps[0].output.match(/(?<=^\+)\w+$/gm)]
    }
    await expect(review({})).rejects.toMatchObject({ code: 'nothing_to_review' })
    expect(repo.git('--git-dir', storeIn(tenuto.home, project_id), 'for-each-ref')).not.toContain('group-')
    repo.git('switch', '-c', 'topic')
    repo.commit({ 'b.txt': 'first\n' })
    repo.commit({ 'c.txt': 'second\n' })
    repo.git('switch', 'main')
    repo.commit({ 'a.txt': 'trunk\n' })
    repo.write({ 'd.txt': 'loose\n' })

    const branch = ['the branch topic, from its merge base (2 files)', ['first', 'second']]
    const uncommitted = ["the checkout's uncommitted work (1 file)", ['loose']]
    expect(await review({ target: 'topic' })).toEqual(branch)
    const sent = await tenuto.api.sendReport({ id: (await tenuto.api.listRuns({ project_id })).items[0].id })
    expect((await tenuto.api.getChat({ id: sent.chat_id })).base).toBe('topic')
    await tenuto.ended(sent.task_id)
    expect(await review({ focus: 'topic' })).toEqual(branch)
    const commit = repo.git('rev-parse', '--short=8', 'topic')
    expect(await review({ focus: commit })).toEqual([`the commit ${commit} (1 file)`, ['second']])
    repo.git('branch', '1234567', 'topic')
    expect(await review({ focus: '1234567' })).toEqual([expect.stringContaining('the branch 1234567'), branch[1]])
    expect(await review({ focus: 'topic~1..topic please' })).toEqual([
      'the commits topic~1..topic (1 file)',
      ['second'],
    ])
    expect(await review({ focus: 'naming' })).toEqual(uncommitted)
    await expect(review({ target: 'topci' })).rejects.toMatchObject({ code: 'unknown_ref' })
    const fresh = await tenuto.newChat(repo, { base: 'topic' })
    const { run_id: id } = await tenuto.api.startRun({
      project_id,
      chat_id: fresh.id,
      flow_name: 'overview',
      input: {},
    })
    expect(await (await tenuto.api.getRunFile({ id, path: 'c.txt' })).text()).toBe('second\n')
    await tenuto.api.cancelRun({ id })
    repo.git('switch', 'topic')
    expect(await review({})).toEqual(branch)
    expect(await review({ target: 'uncommitted' })).toEqual(uncommitted)
  })

  test('fails a step whose time is up, and stops its task', async () => {
    const run = await ended(
      await launch([{ id: 'slow', timeout: '1s', prompt: puppet.play((turn) => turn.cancelled) }]),
    )
    expect(run.steps[0].error).toMatchObject({ code: 'agent_timeout', message: expect.stringContaining('1 s') })
    expect(run.status).toBe('failed')
    expect((await tenuto.ended(run.steps[0].task_id)).state).toBe('cancelled')
  })

  test('stores an oversized output whole, and passes it on without its middle', async () => {
    const output = `START ${'word '.repeat(120_000)}END`
    const run = await ended(
      await launch([
        { id: 'long', prompt: puppet.says(output) },
        { id: 'next', needs: ['long'], prompt: `{{steps.long.output}} ${puppet.says('read')}` },
      ]),
    )
    expect(run.steps.map((step) => step.output.length)).toEqual([output.length, 4])
    expect(puppet.turns.at(-1).prompt.length).toBeLessThan(400_000)
    expect(puppet.turns.at(-1).prompt).toMatch(/START word.*\bcut\b.*word END/s)
  })

  test('is cancelled, retried and sent to a chat from the command line', async () => {
    let held = true
    await launch([{ id: 'look', prompt: puppet.play((turn) => (held ? turn.cancelled : turn.say('All is well.'))) }])
    const flow = (...args) => tenuto.cli(['flow', ...args], { cwd: repo.path })
    const cancelled = await flow('cancel')
    expect(cancelled).toMatchObject({ code: 0, stdout: expect.stringMatching(/^The run \w+ is cancelled/) })
    const id = cancelled.stdout.split(' ')[2]
    expect(await flow('send', id)).toMatchObject({ code: 1, stderr: expect.stringContaining('no report') })
    held = false
    expect(await flow('retry')).toMatchObject({ code: 0, stdout: expect.stringContaining('All is well.') })
    const sent = await flow('send', id, puppet.says('On it.'))
    expect(sent).toMatchObject({ code: 0, stdout: expect.stringContaining('On it.') })
    expect(puppet.turns.at(-1).prompt).toContain('All is well.')
  })

  test('is refused for a broken flow, with the file and the line, while the others still list', async () => {
    repo.write({ '.tenuto/flows/broken.yaml': 'name: broken\ndescription: d\ncategory: analysis\nstep: []\n' })
    const project_id = (await project()).id
    await expect(tenuto.api.startRun({ project_id, flow_name: 'broken', input: {} })).rejects.toMatchObject({
      code: 'invalid_flow',
      message: expect.stringContaining('broken.yaml:4'),
    })
    const { items, problems } = await tenuto.api.listFlows({ project_id })
    expect(items.map(({ name }) => name)).toContain('investigate')
    expect(problems.length).toBeGreaterThan(0)
  })
})

test.skipIf(lacks('bubblewrap'))('an Ask chat reads the live checkout, then goes on in a worktree', async () => {
  const chat = await tenuto.newChat(repo, { access: 'read_only' })
  expect((await tenuto.turn(chat.id, puppet.runs('touch b 2>/dev/null; pwd'))).output.trim()).toBe(repo.path)
  expect(fs.existsSync(`${repo.path}/b`)).toBe(false)
  expect((await tenuto.api.getChat({ id: chat.id })).worktree_path).toBeNull()
  await tenuto.api.updateChat({ id: chat.id, access: 'write' })
  await tenuto.turn(chat.id, puppet.runs('touch b'))
  expect(puppet.turns.at(-1).prompt).toContain(repo.path)
  expect((await tenuto.api.getChat({ id: chat.id })).changed_files).toBe(1)
})
