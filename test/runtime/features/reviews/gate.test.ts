import postgres from 'postgres'
import { describe, expect, onTestFinished, test } from 'vitest'
import { callTool, toolNames } from '../../../support/agent-tools.ts'
import { startTenuto, type Tenuto } from '../../../support/daemon.ts'
import { example } from '../../../support/docs.ts'
import { stageInProcess } from '../../../support/in-process.ts'
import { startPostgres } from '../../../support/postgres-server.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { scratchFolder } from '../../../support/scratch.ts'
import { gate, until } from '../../../support/wait.ts'

const APPROVAL = { outcome: 'approved', reason: 'All there.' }
const gated = { review: { policy: 'on_success', agent: 'judge' } } as const

describe.skipIf(lacks('bubblewrap'))('the review gate', async () => {
  const { tenuto, puppet } = await stageInProcess((puppet) => puppet.config('judge'))
  const judge = puppet.traits('judge')
  const rejection = (fix = 'Add a test') => ({ outcome: 'rejected', reason: 'Not yet.', missing_work: [fix] })
  const reviewOf = (id: string, daemon: Tenuto = tenuto) =>
    until('a verdict', async () => (await daemon.api.listTaskReviews({ id })).items.find(({ outcome }) => outcome))

  test("the guide's project runs its checks, and a rejection is mended and approved", async () => {
    const repo = makeRepo({ '.tenuto/config.toml': example('checks.md', 'max_rounds'), 'test.sh': 'cat hello.txt' })
    const { id, project_id } = await tenuto.newChat(repo)
    await tenuto.api.trustProject({ id: project_id })
    expect((await tenuto.api.getProject({ id: project_id })).review).toEqual({ policy: 'on_success', max_rounds: 2 })
    const prompts: string[] = []
    judge.role = async (turn) => {
      prompts.push(turn.prompt)
      const { code } = await turn.sh('cat hello.txt')
      await callTool(turn, 'submit_review', code === 0 ? APPROVAL : rejection(puppet.runs('echo hello > hello.txt')))
    }
    const request = `Add a greeting ${puppet.runs('echo draft > notes.txt; seq 50000 | tee a.lock > z.lock')}`
    const run = await tenuto.cli(['run', '--chat', id, '--apply', request], { cwd: repo.path })
    expect(run.code, run.stderr).toBe(0)
    expect(repo.read('hello.txt')).toBe('hello\n')
    expect(prompts[0]).toMatch(/<request>\nAdd a greeting.*<reply>\ndone.*\$ sh test.sh.*exit code 1.*\+draft/s)
    expect(prompts[1]).toMatch(/<request>\nAdd a greeting.*Not yet.*exit code 0.*\+hello/s)
    expect((await tenuto.api.listChatReviews({ id })).items).toMatchObject([
      { round: 2, outcome: 'approved', reviewer: 'judge', is_current: true },
      { round: 1, outcome: 'rejected', is_current: false, checks: [{ exit_code: 1 }] },
    ])
    await tenuto.turn(id, '/remember we greet in English')
    expect((await tenuto.api.listChatReviews({ id })).items).toHaveLength(2)
    await tenuto.turn(id, puppet.runs('echo more >> hello.txt'), { review: { policy: 'none' } })
    expect((await tenuto.cli(['reviews', 'list', id])).stdout).toMatch(/approved.*changed since/s)
    await tenuto.api.discardChanges({ id, revision: (await tenuto.api.getChanges({ id })).revision })
    expect((await tenuto.api.listChatReviews({ id })).items.map(({ is_current }) => is_current)).toEqual([true, false])
    await tenuto.api.removeProject({ id: project_id, force: true })
  })

  test('a fix round follows an approval, and a rejection takes its place', async () => {
    const originsAfter = async (verdicts: object[]) => {
      const { id, project_id } = await tenuto.newChat(makeRepo(), { fix_rounds: 1 })
      await tenuto.api.updateProject({ id: project_id, checks: ['test -e mended'] })
      judge.role = (turn) => callTool(turn, 'submit_review', verdicts.shift() ?? APPROVAL)
      const work = ['touch begun', 'touch mended']
      puppet.traits('alpha').role = (turn) => turn.sh(work.shift() ?? 'true')
      await tenuto.send(id, 'Work', { review: { ...gated.review, max_rounds: 2 } })
      await until('the second verdict', async () => {
        const { items } = await tenuto.api.listChatReviews({ id })
        return items.filter(({ outcome }) => outcome).length === 2
      })
      const { items } = await tenuto.api.listMessages({ id })
      return items.flatMap(({ role, origin }) => (role === 'user' ? origin : [])).slice(1)
    }
    onTestFinished(() => {
      puppet.traits('alpha').role = undefined
    })
    expect(await originsAfter([APPROVAL])).toEqual(['checks'])
    expect(await originsAfter([rejection()])).toEqual(['review'])
  })

  test('checks see the reviewed files though the chat has moved on', async () => {
    const { id, project_id } = await tenuto.newChat(makeRepo({ '.tenuto/config.toml': 'checks = ["cat n"]' }))
    await tenuto.api.trustProject({ id: project_id })
    judge.role = (turn) => callTool(turn, 'submit_review', APPROVAL)
    const queued = gate()
    const first = await tenuto.send(
      id,
      puppet.play((turn) => queued.opened.then(() => turn.sh('echo 1 > n'))),
      gated,
    )
    await tenuto.send(id, puppet.runs('echo 2 > n'))
    queued.open()
    expect((await reviewOf(first)).checks).toEqual([{ command: 'cat n', exit_code: 0, output: '1\n' }])
  })

  test('rounds are bounded, bad verdicts are refused, and the reviewer cannot write or delegate', async () => {
    const heard: string[] = []
    judge.role = async (turn) => {
      heard.push(String(await toolNames(turn)), (await turn.sh('touch x')).output)
      heard.push(await callTool(turn, 'submit_review', { outcome: 'rejected', reason: 'No.' }))
      heard.push(await callTool(turn, 'submit_review', { ...APPROVAL, missing_work: ['More'] }))
      await Promise.all([1, 2, 3].map(() => callTool(turn, 'submit_review', rejection())))
      await callTool(turn, 'submit_review', APPROVAL)
    }
    const { id } = await tenuto.newChat()
    await tenuto.cli(['reviews', 'policy', 'on_success', '--chat', id, '--reviewer', 'judge', '--rounds', '2'])
    const first = await reviewOf(await tenuto.send(id, 'Work.'))
    expect(await reviewOf(first.continuation_task_id)).toMatchObject({
      outcome: 'rejected',
      continuation_task_id: null,
    })
    expect(heard.slice(0, 4).join('\n')).toMatch(/submit_review.*Read-only.*needs missing_work.*has no missing_work/s)
    expect(heard[0]).not.toContain('delegate')
    expect((await tenuto.api.listMessages({ id })).items.filter(({ role }) => role === 'user')).toHaveLength(2)
  })

  test('a review with no verdict says why, and the user can give one', async () => {
    const { id } = await tenuto.newChat()
    const outcome = async (text, message = gated as object) =>
      (await reviewOf(await tenuto.send(id, text, message))).outcome
    judge.role = (turn) => turn.say('Looks fine.')
    expect(await outcome('Work.')).toBe('invalid_output')
    judge.role = (turn) => turn.crash('Oops')
    expect(
      await outcome(
        puppet.play((turn) => turn.crash('Oops')),
        { review: { ...gated.review, policy: 'on_failure' } },
      ),
    ).toBe('error')
    expect(await outcome(puppet.says('Done.'), { review: { policy: 'always', agent: 'nobody' } })).toBe('blocked')
    expect((await tenuto.cli(['reviews', 'approve', '--chat', id])).code).toBe(0)

    const started = gate()
    judge.role = (turn) => Promise.all([started.open(), turn.cancelled])
    const task = await tenuto.send(id, 'Work.', { review: { ...gated.review, max_rounds: 1 } })
    await started.opened
    await tenuto.cli(['reviews', 'reject', '--chat', id, '--missing', 'Cover the empty name', 'It has no test'])
    const review = await reviewOf(task)
    expect(review).toMatchObject({ decided_by: 'user', missing_work: ['Cover the empty name'] })
    await expect(
      tenuto.api.giveVerdict({ id: review.id, outcome: 'approved', reason: 'Oh well' }),
    ).rejects.toMatchObject({ code: 'already_answered' })
    await until('the reviewer to stop', async () => (await tenuto.api.getChat({ id: review.id })).status === 'idle')
    const unasked = await tenuto.turn(id, 'Work.', { review: { policy: 'on_failure' } })
    expect((await tenuto.api.listTaskReviews({ id: unasked.id })).items).toEqual([])
  })

  test('time runs out for reviewers and sub-agents', async () => {
    const keys = [
      ['reviews', 'timeout'],
      ['subagents', 'timeout'],
    ]
    const edit = async (change) =>
      tenuto.api.updateSettings({ digest: (await tenuto.api.getSettings()).digest, ...change })
    await edit({ set: keys.map((key) => ({ key, value: '300ms' })) })
    onTestFinished(async () => void (await edit({ unset: keys })))
    judge.role = (turn) => turn.cancelled
    const tasks = [{ agent: 'judge', prompt: 'Take your time.' }]
    const delegates = puppet.play(async (turn) => turn.say(await callTool(turn, 'delegate', { tasks })))
    expect((await tenuto.turn((await tenuto.newChat()).id, delegates)).output).toContain('state="timed_out"')
    expect((await reviewOf(await tenuto.send((await tenuto.newChat()).id, 'Work.', gated))).outcome).toBe('timeout')
  })

  test.skipIf(lacks('postgres'))(
    'a crash inside or after a verdict makes one continuation',
    { timeout: 180_000 },
    async () => {
      const server = await startPostgres()
      const url = server.newDatabase()
      const config = `default_agent = "alpha"\n${puppet.config('alpha')}${puppet.config('judge')}`
      const daemon = await startTenuto({ config, home: scratchFolder('home'), env: { TENUTO_DATABASE_URL: url } })
      const sql = postgres(url)
      onTestFinished(
        async () =>
          void (await daemon
            .stop()
            .then(() => sql.end())
            .then(() => server.stop())),
      )

      for (const moment of ['inside', 'after']) {
        const { id } = await daemon.newChat()
        const arrived = gate<Parameters<typeof callTool>[0]>()
        judge.role = (turn) => Promise.all([arrived.open(turn), turn.hang()])
        const task = await daemon.send(id, 'Work.', gated)
        const turn = await arrived.opened
        judge.role = (turn) =>
          callTool(turn, 'submit_review', turn.prompt.includes('<previous_review>') ? APPROVAL : rejection())
        if (moment === 'after') await callTool(turn, 'submit_review', rejection()).then(() => daemon.kill())
        else {
          // The lock holds the transaction after it has stored the continuation and before it stores the verdict.
          await sql.begin(async (locking) => {
            await locking`select from reviews where task_id = ${task} for update`
            callTool(turn, 'submit_review', rejection()).catch(() => {})
            const { pid } = await until(
              'the verdict to wait',
              async () =>
                (
                  await sql`select pid from pg_stat_activity where wait_event_type = 'Lock' and query like '%from reviews%'`
                )[0],
            )
            await daemon.kill()
            await sql`select pg_terminate_backend(${pid})`
          })
        }
        await daemon.start()
        const review = await reviewOf(task, daemon)
        await reviewOf(review.continuation_task_id, daemon)
        expect(
          await sql`select from messages where chat_id = ${id} and role = 'user' and text like 'Review 1 of%'`,
        ).toHaveLength(1)
      }
    },
  )
})
