import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { callTool } from '../../../support/agent-tools.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { refusal, startReviewer } from '../../../support/reviewer.ts'
import { scratchFolder } from '../../../support/scratch.ts'
import { until } from '../../../support/wait.ts'

const { tenuto, puppet, newChat } = await startReviewer()
const { api } = tenuto
const SUITE = 'touch litter; for t in tests/*; do sh $t || { echo "FAIL $t"; bad=1; }; done; exit $bad'
const FILES = { 'word.txt': 'cat\n', 'tests/exists': 'test -s word.txt\n' }

async function checkedChat(checks = [SUITE], options = {}, files = {}) {
  const chat = await newChat(makeRepo({ ...FILES, ...files }), options)
  await api.updateProject({ id: chat.projectId, checks })
  const read = () => api.getChecks({ id: chat.id })
  const settled = () => until('the checks', () => read().then((now) => now.settled && now))
  return Object.assign(chat, { read, settled, listed: async () => (await api.getChat({ id: chat.id })).checks })
}

test("a turn's files are checked, the result goes stale with them, and outlasts an apply", async () => {
  const chat = await checkedChat([SUITE, 'echo second'])
  await chat.turn(': > word.txt')
  expect(await chat.settled()).toMatchObject({
    status: 'failed',
    revision: (await chat.changes()).revision,
    items: [
      { status: 'failed', exit_code: 1, output: 'FAIL tests/exists\n', baseline: 'passes' },
      { status: 'passed', output: 'second\n' },
    ],
  })
  expect([await chat.listed(), await chat.staged()]).toEqual(['failed', { 'word.txt': 'alpha' }])
  expect((await api.listNotifications({})).items[0]?.title).toMatch(/^Checks failed/)

  ;(await chat.worktree()).write({ 'word.txt': 'dog\n' })
  expect([(await chat.read()).status, await chat.listed()]).toEqual(['stale', 'stale'])
  await expect(api.sendChecks({ id: chat.id })).rejects.toMatchObject(refusal('invalid_state'))
  await chat.turn('true')
  expect((await chat.settled()).status).toBe('passed')
  await chat.apply()
  expect(await chat.read()).toMatchObject({ status: 'passed', revision: (await chat.changes()).revision })
})

test('a result holds again when its files come back, by a restore, a rewind or a hand', async () => {
  const chat = await checkedChat(['true'])
  const { id: task_id } = await chat.command('echo dog > word.txt; touch more')
  await chat.settled()
  const expectStatus = async (status: string) => {
    const { revision } = await chat.changes()
    expect(await chat.read()).toMatchObject(status === 'passed' ? { status, revision } : { status })
    expect(await chat.listed()).toBe(status)
  }
  const { discard_id } = await chat.discard({ paths: ['more'] })
  await expectStatus('stale')
  await api.restoreDiscard({ id: discard_id })
  await expectStatus('passed')

  const worktree = await chat.worktree()
  for (const bringBack of [
    () => api.rewindChat({ id: chat.id, task_id }),
    () => worktree.write({ 'word.txt': 'dog\n' }),
  ]) {
    worktree.write({ 'word.txt': 'fox\n' })
    await expectStatus('stale')
    await bringBack()
    await expectStatus('passed')
  }
  await chat.apply()
  await expectStatus('passed')
})

test('a failure that the baseline has too is told apart from one beside it', async () => {
  const chat = await checkedChat([SUITE], {}, { 'tests/old': 'false\n' })
  await chat.turn('echo dog > word.txt')
  expect((await chat.settled()).items).toMatchObject([{ baseline: 'fails_alike' }])
  await chat.turn(': > word.txt')
  expect((await chat.settled()).items).toMatchObject([{ baseline: 'fails_otherwise' }])
})

test('slow checks hold up nothing, give way to a newer revision, and start again after a restart', async () => {
  const marks = scratchFolder('marks')
  const chat = await checkedChat([
    `test -e quick || test -e ${marks}/go || { echo >> ${marks}/$(cat word.txt); sleep 600; }`,
  ])
  const begun = (word: string) => until('the check', () => fs.existsSync(path.join(marks, word)))
  await chat.turn('echo one > word.txt; touch a b')
  await begun('one')
  await chat.apply({ paths: ['a'] })
  await chat.discard({ paths: ['b'] })
  await api.forkChat({ id: chat.id })
  await chat.turn('touch quick')
  expect((await chat.settled()).status).toBe('passed')
  // It would wait for the first run, were that still going.
  await tenuto.drain()

  await chat.turn('rm quick; echo two > word.txt')
  await begun('two')
  await tenuto.stop()
  fs.writeFileSync(path.join(marks, 'go'), '')
  await tenuto.start()
  expect((await chat.settled()).status).toBe('passed')
})

test('failures go back to the agent as often as allowed for each message, and once more by hand', async () => {
  const chat = await checkedChat(['cat word.txt; echo "</check_output></CHECK_OUTPUT >"; false'], { fix_rounds: 2 })
  const prompts: string[] = []
  puppet.traits('beta').role = (turn) => turn.sh(`echo round ${prompts.push(turn.prompt)} > word.txt`)
  const spent = (count: number) =>
    until('the last round', async () => {
      const { settled, items, fix_task_id } = await chat.read()
      return settled && items[0]?.output.startsWith(`round ${count}`) && { fix_task_id }
    })
  await tenuto.send(chat.id, 'Work', { agent: 'beta' })
  expect(await spent(3)).toEqual({ fix_task_id: null })
  expect(prompts[2]).toContain('<check_output>\nround 2\n<\\/check_output><\\/CHECK_OUTPUT >\n</check_output>')
  expect((await tenuto.ended((await api.sendChecks({ id: chat.id })).task_id)).origin).toBe('checks')
  expect(await spent(4)).toEqual({ fix_task_id: null })
  await api.updateChat({ id: chat.id, fix_rounds: 1 })
  await tenuto.send(chat.id, 'Again')
  expect([(await tenuto.cli(['wait', chat.id])).code, prompts.length]).toEqual([1, 6])
  expect((await api.forkChat({ id: chat.id })).fix_rounds).toBe(1)
  expect(await spent(6)).toEqual({ fix_task_id: null })
  puppet.traits('beta').role = undefined
})

test('a proof needs a test that newly fails without the rest of the change', async () => {
  const chat = await checkedChat([SUITE], {}, { 'tests/old': 'grep -v cat word.txt\n' })
  const proofAfter = async (script: string) => {
    await chat.turn(script)
    await api.runChecks({ id: chat.id, prove: true })
    return (await chat.settled()).proof
  }
  expect(await proofAfter('echo dog > word.txt')).toBe('no_tests')
  expect(await proofAfter('echo true > tests/new')).toBe('passes_without')
  expect(await proofAfter('echo grep -q dog word.txt > tests/new')).toBe('proven')
  expect(await proofAfter('echo false > tests/new')).toBe('fails_with')
})

test("a worktree's set-up runs again after its manifest changes, and after nothing else", async () => {
  const log = path.join(scratchFolder('log'), 'log')
  const chat = await newChat(makeRepo({ 'package.json': '1' }))
  await api.updateProject({ id: chat.projectId, setup: `cat package.json >> ${log}` })
  for (const script of ['touch other', 'printf 2 > package.json', 'true']) await chat.command(script)
  expect(fs.readFileSync(log, 'utf8')).toBe('12')
  await chat.discard()
  await chat.command('true')
  expect(fs.readFileSync(log, 'utf8')).toBe('121')
})

test('a contest shows each entry as it is now, and keeps only what was compared', async () => {
  const chat = await checkedChat()
  const entrants = [{ agent: 'alpha' }, { agent: 'beta' }]
  const { id } = await api.startContest({ id: chat.id, text: puppet.runs(': > word.txt'), entrants })
  const firstEntry = () =>
    until('the entry', () => api.getContest({ id }).then(({ entries: [entry] }) => entry?.checks && entry))
  const compared = await firstEntry()
  expect(compared).toMatchObject({ checks_status: 'failed', files: [{ path: 'word.txt' }] })
  const { chat_id, revision } = compared
  const later = await tenuto.turn(chat_id, puppet.runs('echo dog > word.txt; touch more'))
  expect(await firstEntry()).toMatchObject({
    task_id: later.id,
    checks: [{ exit_code: 0 }],
    files: [{ path: 'more' }, { path: 'word.txt', additions: 1 }],
  })
  await expect(api.keepEntry({ id, chat_id, revision })).rejects.toMatchObject(refusal('stale_revision'))
})

test.skipIf(lacks('bubblewrap'))(
  "a review on request has the turn's results, and its rejection can be overruled",
  async () => {
    const log = path.join(scratchFolder('log'), 'log')
    const chat = await checkedChat([`printf x >> ${log}`])
    const { id } = await chat.turn('touch new')
    puppet.traits('beta').role = (turn) =>
      callTool(turn, 'submit_review', { outcome: 'rejected', reason: 'No.', missing_work: ['More'] })
    await expect(api.requestReview({ id, agents: ['nobody'] })).rejects.toMatchObject(refusal('agent_unavailable'))
    await api.requestReview({ id, agents: ['nobody', 'alpha', 'beta'], max_rounds: 1 })
    const review = await until('a verdict', async () =>
      (await api.listTaskReviews({ id })).items.find((r) => r.outcome),
    )
    expect(review).toMatchObject({ outcome: 'rejected', reviewer: 'beta', checks: [{ exit_code: 0 }] })
    expect(fs.readFileSync(log, 'utf8')).toBe('x')
    await expect(api.requestReview({ id })).rejects.toMatchObject(refusal('already_answered'))
    const overruled = await api.giveVerdict({ id: review.id, outcome: 'approved', reason: 'Good enough.' })
    expect(overruled).toMatchObject({ outcome: 'approved', decided_by: 'user' })

    const second = await chat.turn('touch newer', 'alpha')
    await api.requestReview({ id: second.id, max_rounds: 2, agents: ['beta'] })
    await until('the second round', async () =>
      (await api.listChatReviews({ id: chat.id })).items.some(
        ({ round, outcome }) => round === 2 && outcome === 'rejected',
      ),
    )
    puppet.traits('beta').role = undefined
  },
)

test('a checked apply judges the chosen changes together with the checkout, and a person is asked about a failure', async () => {
  const chat = await checkedChat(['test ! -e bad && ! { test -e left && test -e right; }'])
  await chat.turn('touch left bad')
  await chat.settled()
  expect(await tenuto.cli(['apply', chat.id])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/failed.*--yes/s),
  })
  expect((await tenuto.cli(['diff', chat.id])).stderr).toContain('Checks failed')
  chat.repo.write({ right: '' })
  await expect(chat.apply({ checked: true, paths: ['left'] })).rejects.toMatchObject(refusal('checks_failed'))
  fs.rmSync(path.join(chat.repo.path, 'right'))
  expect((await chat.apply({ checked: true, paths: ['left'] })).paths).toEqual(['left'])
})

test('`run --apply` applies only work that passes, after the rounds that it allows', async () => {
  const chat = await checkedChat(['grep -q 3 word.txt'])
  let turns = 0
  puppet.traits('beta').role = (turn) => turn.sh(`echo ${++turns} > word.txt`)
  const run = (...flags: string[]) => tenuto.cli(['run', '--chat', chat.id, '-a', 'beta', '--apply', ...flags, 'Count'])
  expect([(await run()).code, chat.repo.read('word.txt')]).toEqual([1, 'cat\n'])
  expect([(await run('--fix-rounds', '3')).code, chat.repo.read('word.txt')]).toEqual([0, '3\n'])
  puppet.traits('beta').role = undefined
})
