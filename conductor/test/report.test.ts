import { expect, test } from 'vitest'
import { answerIn, renderReport, runCodeStep } from '../src/index.ts'
import { filesOf, flowOf, numbered, runOf } from './fixtures.ts'

const files = filesOf({ 'a.ts': numbered(3) })
const facts = {
  fast: false,
  agents: ['alpha'],
  models: ['m1'],
  commit: 'abc123',
  head: 'abc123',
  reviewed: null,
  osEnforced: true,
  startedAt: new Date('2026-01-02T03:04:05Z'),
  endedAt: new Date('2026-01-02T03:05:35Z'),
  usage: { input_tokens: 12_000, output_tokens: 300, cost_usd: 0.25 },
}
const flow = flowOf([
  { id: 'look', prompt: 'x', optional: true },
  { id: 'check', prompt: 'x', persona: 'validator' },
  { id: 'write', prompt: 'x', needs: ['look', 'check'] },
  { id: 'edit', prompt: 'x', needs: ['write'], polish: true },
])
async function reportOf(results, changes = {}, question = 'why') {
  const run = runOf(flow, results, question)
  return (await renderReport(run, { ...facts, instances: run.instances, ...changes }, files)).report
}

test("a report counts its citations at the top, and closes with the validator's own verdict", async () => {
  const check =
    '## Refuted\nThe cache, by `a.ts:2`.\n\n## Upheld\nThe rest.\n\nConfidence: medium, one link is inferred.'
  expect(await reportOf({ check, write: 'draft', edit: 'See `a.ts:9`.' })).toBe(`# f: why

- **Citations:** 2 checked, 1 verified, 1 failed (1 out of range)
- **Confidence:** medium
- **Flow:** f, band small
- **Agent:** alpha
- **Model:** m1
- **Commit:** \`abc123\`
- **Time:** 2026-01-02 03:04 UTC, took 1 min 30 s
- **Usage:** 12,000 input tokens, 300 output tokens, $0.25
- **Read-only:** enforced by the OS

See \`a.ts:9\` **[⚠ unverified: out of range]**.

## Validation

Confidence: medium, one link is inferred.

### Refuted

The cache, by \`a.ts:2\`.
`)
})

test.each(['**Confidence:** Low, it fell.', '## Confidence: low', '## Confidence\n\n**Low**'])(
  'every refutation is kept, past subheadings and code, and the last confidence counts: %j',
  async (last) => {
    const refuted =
      'Two fell.\n\n### The cache\nConfidence: high\n```sh\n# a comment\nrun\n```\n\n### The lock\nIt is held.'
    const report = await reportOf({ check: `## Refuted (2)\n${refuted}\n\n## Upheld\nThe rest.\n\n${last}`, edit: 'x' })
    expect(report).toContain('- **Confidence:** low\n')
    expect(report.split('### Refuted\n\n')[1]).toBe(`${refuted}\n`)
  },
)

test.each([
  [['Let me look.', 'Now the callers.', '\n\n## Cause\nThe cache.'], '## Cause\nThe cache.'],
  [['It is in a.ts:1.', '## Cause\nThe cache.'], 'It is in a.ts:1.\n\n## Cause\nThe cache.'],
  [['The cache.', 'That is all.'], 'The cache.\n\nThat is all.'],
])('the stretches of a reply between its tool calls, %j, give the answer %j', (texts, answer) => {
  expect(answerIn(texts.flatMap((text) => [{ type: 'text', text }, { type: 'tool' }]))).toBe(answer)
})

test('a verdict in another shape is given whole', async () => {
  expect(await reportOf({ check: 'All wrong.', edit: 'x' })).toMatch(/not stated by the validator.*All wrong\./s)
})

test('the draft stands in for skipped polish, and what is missing or weaker is said', async () => {
  const look = { status: 'failed', error: { code: 'agent_error', message: 'model\nis down' } }
  const report = await reportOf({ look, write: 'The draft.', edit: { status: 'skipped' } }, { osEnforced: false })
  expect(report).toMatch(/not OS-enforced.*optional step `look` \(Look\) failed: model is down\n\nThe draft\./s)
})

test('a step that said nothing, such as a silent validator, is named as a gap', async () => {
  const report = await reportOf({ look: 'Seen.', check: ' \n', write: 'The draft.', edit: 'Edited.' })
  expect(report.match(/^> .*/gm)).toEqual(['> **Not covered:** the step `check` (Check) ended without an answer.'])
})

test('the question stays text in the title', async () => {
  expect(await reportOf({}, {}, '<b>x</b>\n# [a](b)')).toContain('# f: \\<b\\>x\\</b\\> # \\[a\\](b)\n')
})

test('code steps merge findings, check them, fill a template and fence a diff', async () => {
  const coded = flowOf([
    { id: 'a', prompt: 'x' },
    { id: 'b', prompt: 'x' },
    { id: 'merge', code: 'merge-findings', needs: ['a', 'b'] },
    { id: 'check', code: 'check-citations', needs: ['b'] },
    { id: 'render', code: 'render', needs: ['a'], template: '{{question}}: {{steps.a.output}}' },
    { id: 'diff', code: 'collect-diff' },
  ])
  const run = runOf(coded, { a: 'a.ts:1', b: 'a.ts:1 b.ts:1' })
  const sources = { files, diff: async () => ({ description: 'a branch', patch: '+```\n' }) }
  expect(await Promise.all(coded.steps.slice(2).map((step) => runCodeStep(step, run, sources)))).toEqual([
    '# From: A\n\na.ts:1\n\n# From: B\n\na.ts:1 b.ts:1\n\n# Places cited more than once\n\n- `a.ts:1` is cited by A; B',
    expect.stringMatching(/2 checked, 1 verified, 1 failed.*b\.ts:1 \*\*\[⚠ unverified: missing file/s),
    'why: a.ts:1',
    'Under review: a branch.\n\n````diff\n+```\n````',
  ])
})
