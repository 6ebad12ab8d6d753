import { expect, test } from 'vitest'
import { LABEL_CHARACTERS, MOST_PARTS, OutputCleaner } from '../src/clean-output.ts'
import { fitJson, LINE_TEXT_BYTES, MOST_VALUES } from '../src/json-lines.ts'

const fitted = (value: unknown) => JSON.parse(String(fitJson(Buffer.from(JSON.stringify(value)))))

test('long strings lose their middle between characters, and short ones and files stay whole', () => {
  const unit = '€\u0001"\\'
  const data = 'A'.repeat(LINE_TEXT_BYTES * 0.6)
  const message = fitted({ id: 7, name: unit, data, texts: [unit.repeat(1_400_000), `x${unit.repeat(1_400_000)}end`] })
  expect([message.id, message.name, message.data === data]).toEqual([7, unit, true])
  const runsOfUnit = new RegExp(`[${unit.replace('\\', '\\\\')}]+`, 'g')
  for (const text of message.texts) expect(text.replace(runsOfUnit, '')).toMatch(/^x?\n\[… \d+ bytes cut …\]\n(end)?$/)
  expect(message.texts[1].endsWith(`${unit}end`)).toBe(true)
})

test('values are counted outside strings only', () => {
  expect(fitted(Array(MOST_VALUES + 1).fill(0))).toBeNull()
  expect(fitted(Array(MOST_VALUES - 1).fill(0))).toHaveLength(MOST_VALUES - 1)
  expect(fitted('",['.repeat(MOST_VALUES))).toHaveLength(3 * MOST_VALUES)
})

test.each([
  ['calls', (at) => ({ type: 'tool_call', tool_call_id: `${at}`, title: 'ls' }), MOST_PARTS + 1],
  ['notices', () => ({ type: 'notice', text: 'x'.repeat(4000) }), LABEL_CHARACTERS / 4000 + 1],
  ['turns of thought', (at) => ({ type: at % 2 ? 'delta' : 'reasoning_delta', text: '.' }), MOST_PARTS + 1],
])('endless %s are cut with one notice, and the last words are kept', (_, eventAt, kept) => {
  const cleaner = new OutputCleaner()
  const events = Array.from({ length: 2 * MOST_PARTS }, (_, at) => cleaner.clean(eventAt(at))).flat()
  expect(events[kept]).toMatchObject({ code: 'output_cut' })
  expect(events.slice(kept + 1).filter(({ type }) => type !== 'delta')).toEqual([])
  expect(cleaner.clean({ type: 'delta', text: 'Done.' })).toEqual([{ type: 'delta', text: 'Done.' }])
})
