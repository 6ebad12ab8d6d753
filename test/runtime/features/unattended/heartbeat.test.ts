import path from 'node:path'
import { validateHeartbeat } from '@tenuto/runtime'
import { expect, test } from 'vitest'
import { example } from '../../../support/docs.ts'
import { scratchFolder, writeFiles } from '../../../support/scratch.ts'

const home = scratchFolder('home')
const withFields = (fields: string) => `---\n${fields}\n---\nLook around.\n`

function read(text: string) {
  writeFiles(home, { 'HEARTBEAT.md': text })
  return validateHeartbeat(path.join(home, 'HEARTBEAT.md'), home)
}

test('a file reads the same however it was saved', () => {
  const text = example('schedules.md', 'active_hours')
  const clean = read(text)
  expect(clean).toMatchObject({ enabled: true, interval_ms: 1_800_000, active_hours: ['08:00-02:00 Europe/Berlin'] })
  for (const saved of [`\uFEFF${text}`, text.replaceAll('\n', '\r\n'), text.toUpperCase()])
    expect(read(saved)).toEqual(clean)
})

test('an interval above the bound is clamped, with a notice', () => {
  expect(read(withFields('min_interval: 3d'))).toMatchObject({
    interval_ms: 43_200_000,
    notices: [expect.stringMatching(/above.* 12 h is used/)],
  })
})

test.each([
  ['- [ ] Look at the inbox', true],
  ['# Chores\n<!-- daily -->\n```\nmake check\n```', true],
  ['---\nsummary: A template\nread_when: [setting up]\n---\nWater the plants.', true],
  ['', false],
  ['---\nenabled: true\n---\n', false],
  ['```markdown\n# Chores\n\n<!-- none\nyet -->\n- [ ]\n* \n---\n```\n', false],
])('%j needs no settings, and wakes: %s', (text, enabled) => {
  expect(read(text)).toMatchObject({ enabled, problem: null })
})

test.each([
  ['# Chores\n---\nenabled: false\n---\nLook around.', /the first thing in it/],
  [withFields('enable: false'), /unknown key/],
  [withFields('enabled: perhaps'), /enabled: expected true or false/],
  [withFields('min_interval: 30'), /min_interval: expected a duration/],
  [withFields('time_zone: Berlin'), /IANA/],
  [withFields('active_hours: 09:00-25:00'), /not a window/],
  [withFields('quiet_windows: [09:00-09:00]'), /two different times/],
  [withFields('quiet_windows: 22:00-06:00 Mars/Olympus'), /IANA/],
])('%j turns wakes off and says why', (text, problem) => {
  expect(read(text)).toMatchObject({ enabled: false, problem: expect.stringMatching(problem) })
})
