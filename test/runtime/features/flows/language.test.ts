import { describe, expect, test } from 'vitest'
import { flowText, launchFlow, runEnded } from '../../../support/flows.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { stage } from '../../../support/stage.ts'
import { until } from '../../../support/wait.ts'

const { tenuto, puppet } = await stage('[flows]\nmax_parallel_steps = 1')
const repo = makeRepo({ 'a.txt': 'one\n', 'docs/plan.md': 'A plan\n' })
const launch = (steps, more?) => launchFlow(tenuto, repo, steps, more)
const ended = async (id) => runEnded(tenuto, await id)
const rowsOf = (run, id) => run.steps.filter(({ step_id }) => step_id === id)
const reaches = (id, status, at = 0) =>
  until(status, async () => (await tenuto.api.getRun({ id })).steps[at]?.status === status)

describe.skipIf(lacks('bubblewrap'))('a flow', () => {
  test('runs commands in a copy with the history, gives them values as text, and branches on how they ended', async () => {
    repo.git('tag', 'v1')
    repo.commit({ 'b.txt': 'two\n' })
    const spoil = `echo x > a.txt; touch '${repo.path}/b' 2>/dev/null; printf %s "$Q"; echo oops >&2; exit 3`
    const steps = [
      { id: 'spoil', run: spoil, env: { Q: '{{question}}' }, may_fail: true },
      { id: 'since', needs: ['spoil'], run: 'cat a.txt; git diff --name-only "$TAG"', env: { TAG: '{{inputs.tag}}' } },
      { id: 'unmet', when: { step: 'spoil', exit_code: 0 }, run: 'exit 1' },
      { id: 'none', for_each: '{{steps.unmet.output}}', needs: ['unmet'], run: 'exit 1' },
      {
        id: 'met',
        needs: ['since', 'none'],
        when: { step: 'spoil', exit_code: 'nonzero' },
        code: 'render',
        template: '{{steps.spoil.exit_code}} {{steps.spoil.stderr}}',
      },
    ]
    const run = await ended(launch(steps, { inputs: { tag: { default: 'v1' } }, input: { question: '`id`; $(id) "' } }))
    expect(run.steps.map(({ status, output }) => [status, output])).toEqual([
      ['completed', '`id`; $(id) "'],
      ['completed', 'one\nb.txt\n'],
      ['skipped', null],
      ['skipped', null],
      ['completed', '3 oops\n'],
    ])
    expect(repo.git('status', '--porcelain').trim()).toBe('')
  })

  test('fails with what a command said, or when it times out, and a cancel ends one', async () => {
    const failed = await ended(launch([{ id: 'a', run: 'echo no such thing >&2; exit 2' }]))
    expect(failed.error.message).toBe('The step "a" failed: Its command exited with 2: no such thing')
    expect((await ended(launch([{ id: 'a', run: 'sleep 600', timeout: '50ms' }]))).steps[0].error.code).toBe(
      'agent_timeout',
    )
    const id = await launch([{ id: 'a', run: 'sleep 600' }])
    await reaches(id, 'running')
    expect((await tenuto.api.cancelRun({ id })).steps[0].status).toBe('cancelled')
    await tenuto.api.retryRun({ id })
    // The next attempt starts only once the first has gone.
    await reaches(id, 'running')
    await tenuto.api.cancelRun({ id })
  })

  test("of a repo's runs commands only while that very file is trusted", async () => {
    const own = makeRepo({ '.tenuto/flows/own.yaml': flowText([{ id: 'a', run: 'echo ran' }]) })
    const { id } = await tenuto.api.createProject({ path: own.path })
    const start = (flow_name = 'own') =>
      tenuto.api.startRun({ project_id: id, flow_name, input: {} }).then(({ run_id }) => ended(run_id))
    await expect(start()).rejects.toMatchObject({ code: 'untrusted_project' })
    expect((await start('release-check')).report).toMatch(/Not covered.*`history`.*only once the repo is trusted/)
    await tenuto.cli(['project', 'trust'], { cwd: own.path })
    expect((await start()).steps[0].output).toBe('ran\n')
    own.write({ '.tenuto/flows/own.yaml': flowText([{ id: 'a', run: 'echo other' }]) })
    await expect(start()).rejects.toMatchObject({ code: 'untrusted_project' })
  })

  test('goes on after crashes in a list, a second round and a wait, and runs no finished item again', async () => {
    const seen = []
    const look = puppet.play(async (turn) => {
      seen.push(/item=(\w)/.exec(turn.prompt)[1])
      if (seen.length === 2) await new Promise(() => {})
      turn.say(`saw ${seen.at(-1)}`)
    })
    const id = await launch([
      { id: 'each', for_each: ['x', 'y'], prompt: `item={{item}} ${look}` },
      { id: 'ask', needs: ['each'], approve: 'Enough?' },
      { id: 'loop', repeat: { steps: ['each', 'ask'], until: { step: 'ask', matches: '^yes' }, max: 3 } },
    ])
    const restart = () => tenuto.kill().then(() => tenuto.start())
    await until('the second item', () => seen.length === 2)
    await restart()
    await reaches(id, 'waiting', 2)
    await tenuto.api.answerStep({ id, step_id: 'ask', approved: true, text: 'no' })
    await reaches(id, 'waiting', 5)
    await restart()
    await expect(tenuto.api.answerStep({ id, step_id: 'ask', approved: true, round: 1 })).rejects.toMatchObject({
      code: 'invalid_state',
    })
    await tenuto.cli(['flow', 'refuse', id, 'not', 'so'])
    expect((await ended(id)).error.message).toMatch(/did not approve it: not so$/)
    await tenuto.api.retryRun({ id })
    await reaches(id, 'waiting', 5)
    await until(
      'word of each wait',
      async () => (await tenuto.api.listNotifications()).items.filter(({ body }) => body === 'Enough?').length === 3,
    )
    await tenuto.cli(['flow', 'approve', id, 'yes'])
    const run = await ended(id)
    expect(seen.join('')).toBe('xyyxy')
    expect(rowsOf(run, 'each').map(({ round, item, output }) => `${round} ${item} ${output}`)).toEqual([
      '1 x saw x',
      '1 y saw y',
      '2 x saw x',
      '2 y saw y',
    ])
    expect(rowsOf(run, 'loop').at(-1)).toMatchObject({ output: 'yes', note: 'Its condition held in round 2.' })
  })

  test('is retried with another agent for the step that failed', async () => {
    const picky = puppet.play((turn) => (turn.process.name === 'beta' ? turn.say('done') : turn.crash('signed out')))
    const id = await launch([
      { id: 'a', prompt: puppet.says('first') },
      { id: 'b', needs: ['a'], prompt: picky },
    ])
    const failed = await ended(id)
    await expect(tenuto.api.retryRun({ id, step_agents: { a: 'beta' } })).rejects.toMatchObject({
      code: 'invalid_request',
    })
    expect((await tenuto.cli(['flow', 'retry', id, '--step-agent', 'b=beta'])).code).toBe(0)
    expect((await ended(id)).steps).toMatchObject([
      { task_id: failed.steps[0].task_id },
      { agent: 'beta', output: 'done' },
    ])
  })

  test('that is typed takes inputs, attachments and the path of a plan', async () => {
    await ended(launch([{ id: 'a', prompt: '{{inputs.tag}}/{{question}}' }], { inputs: { tag: { default: '' } } }))
    const chat = await tenuto.newChat(repo)
    const file = await tenuto.api.uploadAttachment({
      id: chat.id,
      name: 'log.txt',
      media_type: 'text/plain',
      data: btoa('a stack trace'),
    })
    const typed = await tenuto.api.sendInput({
      id: chat.id,
      text: '/test --input tag="v 2" --target docs/plan.md is it sound',
      attachment_ids: [file.id],
    })
    expect(typed.attachments_unsent).toBeUndefined()
    expect((await ended(typed.run_id)).steps[0].input).toMatch(/v 2\/docs\/plan.md\n\nis it sound$/)
    expect(JSON.stringify(puppet.turns.at(-1).blocks)).toContain('a stack trace')
  })
})
