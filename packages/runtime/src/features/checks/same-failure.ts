import type { CheckResult } from '@tenuto/contracts'

/** What differs between two runs of one failure: times, places in the code, addresses, and tallies of what passed. */
const INCIDENTAL = new RegExp(
  [
    /\d{4}-\d\d-\d\d[T ][\d:_.,]+Z?|\d+:\d\d:\d\d/,
    /\(?\d+(\.\d+)? ?(ms|µs|s|secs?|seconds?)\b\)?|duration_ms:? [\d.]+/,
    /:\d+:\d+\b|:\d+(?=:)|:(?<=([./]\w{1,20}|localhost):)\d+\b|\bline \d+/,
    /\b0x[0-9a-f]+|\bguarded-\d+|\/tmp\/\S+|[=_]{3,}/,
    /\d+ (passed|passing|total|tests?|items?)\b|\[ *\d+%\]|(?<=not ok) \d+/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gi',
)
/** Lines that tell of no failure, so that a change which only adds passing tests still fails in the same way. */
const HARMLESS = /^(✔|✓|√|▶|ok\b|PASS\b|--- PASS|=== RUN|# Subtest|1\.\.\d|[#ℹ] (tests|suites|pass) )|\b(PASSED|ok)$/
const CUT = /^\[earlier output is left out\]\n.*\n/

/** Whether `failure` says nothing that `other` does not. In doubt they differ, so that a new failure is not excused. */
export function failsAlike(failure: CheckResult, other: CheckResult): boolean {
  if (failure.exit_code !== other.exit_code) return false
  const known = new Set(linesOf(other.output))
  const lines = linesOf(failure.output.replace(CUT, ''))
  return lines.every((line) => known.has(line)) && (lines.length > 0 || known.size === 0)
}

function linesOf(output: string): string[] {
  const lines = output.split('\n').map((line) => line.replace(INCIDENTAL, '').replace(/\s+/g, ' ').trim())
  return lines.filter((line) => /[\p{L}\p{N}]/u.test(line) && !HARMLESS.test(line))
}
