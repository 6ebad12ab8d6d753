import { describe, expect, test } from 'vitest'
import { callTool, toolNames } from '../../../support/agent-tools.ts'
import { launchFlow, runEnded } from '../../../support/flows.ts'
import { stageInProcess } from '../../../support/in-process.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { until } from '../../../support/wait.ts'

const checked = makeRepo({ 'a.txt': 'one\n' })
const { tenuto, puppet } = await stageInProcess(`[projects."${checked.path}"]\nchecks = ["true", "grep two a.txt"]`)
const run = async (repo, steps, more?) => runEnded(tenuto, await launchFlow(tenuto, repo, steps, more))
const fault = (title, more = {}) => ({ severity: 'high', title, path: 'a.txt', line: 1, detail: 'It breaks.', ...more })
const findingsOf = async ({ id }) => (await tenuto.api.listFindings({ id })).items

/** An agent that calls these tools, and answers with what each said. */
const calls = (...made) =>
  puppet.play(async (turn) => {
    const answers = []
    for (const [name, input] of made)
      answers.push(await callTool(turn, name, typeof input === 'function' ? input(turn.prompt) : input))
    turn.say(JSON.stringify(answers))
  })
const reports = (...faults) => calls(...faults.map((each) => ['report_finding', each]))
const idOf = (title) => (prompt) => new RegExp(`## ${title}\\n\\n.*id (\\w+)`).exec(prompt)[1]

describe.skipIf(lacks('bubblewrap'))('findings', () => {
  test('are checked, refuted and reproduced, and the verdict follows those that stay open', async () => {
    const look = reports(
      fault('Minor', { severity: 'low' }),
      fault('Wrong', { severity: 'critical' }),
      fault('Real'),
      fault('real!'),
      fault('Far', { line: 9 }),
      fault('Gone', { path: '../x' }),
    )
    const validate = calls(
      ['refute_finding', (prompt) => ({ id: idOf('Wrong')(prompt), reason: 'It is guarded.' })],
      ['reproduce_finding', (prompt) => ({ id: idOf('Real')(prompt), command: 'cat a.txt; exit 4' })],
      ['reproduce_finding', (prompt) => ({ id: idOf('Minor')(prompt), command: 'no-such-program' })],
    )
    const ended = await run(makeRepo({ 'a.txt': 'one\n' }), [
      { id: 'look', prompt: look },
      { id: 'v', needs: ['look'], persona: 'validator', prompt: validate },
    ])
    expect(JSON.parse(ended.steps[0].output).slice(3)).toEqual(
      [/recorded already/, /ends at line 1/, /has no file/].map((text) => expect.stringMatching(text)),
    )
    const found = await findingsOf(ended)
    expect(found).toMatchObject([
      { title: 'Wrong', state: 'refuted', reason: 'It is guarded.' },
      { title: 'Real', state: 'open', reproduction: { status: 'reproduced', exit_code: 4, output: 'one\n' } },
      { title: 'Minor', state: 'open', reproduction: { status: 'not_run' } },
    ])
    expect([ended.verdict, ended.report]).toEqual([
      'blocked',
      expect.stringContaining('**Verdict:** Blocked: 1 high, 1 low open'),
    ])
    expect((await tenuto.cli(['flow', 'findings', ended.id])).stdout).toContain(
      'reproduced: cat a.txt; exit 4\n  one\n',
    )
    const exits = (...severities) =>
      Promise.all(
        severities.map(async (level) => (await tenuto.cli(['flow', 'show', ended.id, '--fail-on', level])).code),
      )
    expect(await exits('critical', 'high')).toEqual([0, 1])
    await tenuto.cli(['flow', 'dismiss', ended.id, found[1].id, 'known'])
    expect([(await tenuto.api.getRun({ id: ended.id })).verdict, await exits('medium')]).toEqual(['concerns', [0]])
  })

  test('follow their lines, go to the chat that has the code, and are told apart in its next review', async () => {
    const repo = makeRepo({ 'a.txt': 'one\n' })
    const chat = await tenuto.newChat(repo)
    await tenuto.turn(chat.id, puppet.runs('echo two >> a.txt'))
    const review = (cue) =>
      run(repo, [
        { id: 'diff', code: 'collect-diff' },
        { id: 'look', needs: ['diff'], prompt: cue },
      ])
    const first = await review(
      reports(
        fault('Stays', { line: 2 }),
        fault('Mended', { severity: 'medium' }),
        fault('Taste', { severity: 'low' }),
      ),
    )
    const [stays, mended, taste] = await findingsOf(first)
    await tenuto.api.updateFinding({ id: taste.id, state: 'dismissed' })
    const same = await review(puppet.says('Nothing'))
    expect((await findingsOf(same)).map(({ previous_id }) => previous_id)).toEqual([stays.id, mended.id])

    const search = { project_id: chat.project_id, query: 'Taste', sources: ['report'] }
    await until('the report in memory', async () => (await tenuto.api.searchMemory(search)).items.length > 0)
    const sent = await tenuto.api.sendReport({
      id: first.id,
      finding_ids: [mended.id],
      text: puppet.runs('sed -i "1i zero" a.txt'),
    })
    await tenuto.ended(sent.task_id)
    expect(puppet.turns.at(-1).prompt).not.toContain('[report ')
    expect([sent.chat_id, puppet.turns.at(-1).prompt.match(/## (Stays|Mended|Taste)/g)]).toEqual([
      chat.id,
      ['## Mended'],
    ])
    expect((await tenuto.api.listChatFindings({ id: chat.id })).items).toMatchObject([{ line: 3 }, { line: 2 }])

    const again = (prompt) => fault('In other words', { same_as: idOf('Stays')(prompt) })
    const third = await review(
      reports(again, fault('Fresh', { severity: 'medium' }), fault('Taste', { severity: 'low' })),
    )
    expect(third.report.match(/^- \*\*(high|medium|low).*/gm)).toEqual([
      '- **high:** In other words (still open, `a.txt:1`)',
      '- **medium:** Fresh (new, `a.txt:1`)',
      '- **low:** Taste (dismissed, `a.txt:1`)',
      '- **medium:** Mended (fixed)',
    ])
    expect((await tenuto.api.listFindings({ id: third.id })).fixed).toMatchObject([{ title: 'Mended', state: 'fixed' }])
    await tenuto.api.deleteChat({ id: chat.id, force: true })
    await expect(tenuto.api.updateFinding({ id: stays.id, state: 'open' })).rejects.toMatchObject({ code: 'not_found' })
  })

  test('include a failed check, whatever the agents of release-check say', async () => {
    checked.git('tag', 'v1')
    checked.commit({ 'b.txt': 'b\n' }, 'Add b')
    const ended = await run(checked, [{ id: 'a', prompt: 'x' }], { flow_name: 'release-check' })
    expect(ended.steps[0].output).toMatch(/since v1.*Add b.*b\.txt/s)
    expect([ended.verdict, await findingsOf(ended)]).toMatchObject([
      'blocked',
      [{ title: 'The check grep two a.txt fails' }],
    ])
  })

  test('include checks that did not run, unless those are optional', async () => {
    const repo = makeRepo()
    const needed = await run(repo, [{ id: 'checks', code: 'run-checks' }])
    const optional = await run(repo, [{ id: 'checks', code: 'run-checks', optional: true }])
    expect([needed.verdict, await findingsOf(needed), await findingsOf(optional)]).toMatchObject([
      'blocked',
      [{ title: 'The checks did not run', detail: expect.stringContaining('has no checks') }],
      [],
    ])
  })

  test('take the gravest severity that they were given, and are not fixed by a review whose agent failed', async () => {
    const repo = makeRepo({ 'a.txt': 'one\n' })
    const chat = await tenuto.newChat(repo)
    const review = async (prompt) => {
      await tenuto.turn(chat.id, puppet.runs('echo more >> a.txt'))
      return run(repo, [
        { id: 'diff', code: 'collect-diff' },
        { id: 'look', needs: ['diff'], optional: true, prompt },
      ])
    }
    await review(reports(...['low', 'critical', 'medium'].map((severity) => fault('Twice', { severity }))))
    const failed = await review(puppet.play((turn) => turn.crash('no luck')))
    expect(await findingsOf(failed)).toMatchObject([{ title: 'Twice', severity: 'critical', state: 'open' }])
  })

  test('that two steps reported stay when the first is run again', async () => {
    let attempts = 0
    const first = puppet.play(async (turn) => {
      if (++attempts > 1) return turn.say('Nothing')
      for (const title of ['Shared', 'Own']) await callTool(turn, 'report_finding', fault(title))
      await turn.crash('no luck')
    })
    const { id } = await run(makeRepo({ 'a.txt': 'one\n' }), [
      { id: 'first', optional: true, prompt: first },
      { id: 'second', needs: ['first'], prompt: reports(fault('Shared')) },
      { id: 'last', needs: ['second'], prompt: puppet.play((turn) => attempts > 1 || turn.crash('no luck')) },
    ])
    await tenuto.api.retryRun({ id })
    expect([(await runEnded(tenuto, id)).verdict, await findingsOf({ id })]).toMatchObject([
      'blocked',
      [{ title: 'Shared' }],
    ])
  })

  test('with one title in one file are each known again, as is one whose id came late or wrong', async () => {
    const repo = makeRepo({ 'a.txt': 'one\ntwo\nthree\n' })
    const chat = await tenuto.newChat(repo)
    const review = async (...faults) => {
      await tenuto.turn(chat.id, puppet.runs('echo more >> a.txt'))
      return findingsOf(await run(repo, [{ id: 'look', prompt: reports(...faults) }], { chat_id: chat.id }))
    }
    const [upper, lower] = [fault('Twin', { severity: 'critical' }), fault('Twin', { line: 3 })]
    const [minor, reworded] = [fault('Other', { severity: 'low' }), fault('Reworded', { severity: 'medium' })]
    const [dismissed, open, old, other] = await review(upper, lower, { ...reworded, title: 'Old' }, minor)
    await tenuto.api.updateFinding({ id: dismissed.id, state: 'dismissed' })
    const again = [lower, upper, reworded, { ...reworded, same_as: old.id }, { ...minor, same_as: 'mistyped' }]
    expect(await review(...again)).toMatchObject([
      { line: 1, state: 'dismissed', previous_id: dismissed.id },
      { line: 3, state: 'open', previous_id: open.id },
      { title: 'Reworded', previous_id: old.id },
      { title: 'Other', previous_id: other.id },
    ])
  })
})

test.skipIf(lacks('bubblewrap'))("a chat in Ask mode reads the history, and no other branch's", async () => {
  const repo = makeRepo({ 'a.txt': 'one\n' })
  repo.git('switch', '-qc', 'other')
  const aside = repo.commit({ 'a.txt': 'aside\n' })
  repo.git('switch', '-q', '-')
  const added = repo.commit({ 'a.txt': 'one\ntwo\n' }, 'Add two')
  repo.write({ 'a.txt': 'one\ntwo\nthree\n' })
  const chat = await tenuto.newChat(repo, { access: 'read_only' })
  const cue = calls(
    ['git_log', { search: 'two' }],
    ['git_show', {}],
    ['git_blame', { path: 'a.txt', from: 2 }],
    ['git_show', { commit: aside }],
    ['git_show', { commit: '--output=x' }],
  )
  const [log, shown, blame, ...refused] = JSON.parse((await tenuto.turn(chat.id, cue)).output)
  expect([log, shown]).toEqual([expect.stringMatching(/^\w+ .*: Add two\n$/), expect.stringContaining('+two')])
  expect(blame).toMatch(new RegExp(`^${added.slice(0, 7)}.* two\\n\\(not committed +3\\) three\\n$`))
  expect(refused).toEqual([
    expect.stringContaining('not in this history'),
    expect.stringContaining('not in this history'),
  ])
  expect(await toolNames(puppet.turns.at(-1))).not.toContain('report_finding')
})
