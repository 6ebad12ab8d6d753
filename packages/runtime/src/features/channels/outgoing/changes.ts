import {
  BASELINE_WORDS,
  CHECKS_WORDS,
  type ChangedFile,
  type ChatChecks,
  count,
  PROOF_WORDS,
  sliceWhole,
} from '@tenuto/contracts'

export const MOST_FILES = 15
const OUTPUT_LENGTH = 600
const MARKS = { add: 'A', modify: 'M', delete: 'D', rename: 'R' }

export function describeChanges(files: ChangedFile[]): string {
  const total = (side: 'additions' | 'deletions'): number => files.reduce((sum, file) => sum + file[side], 0)
  const lines = files.slice(0, MOST_FILES).map(({ operation, path, binary, additions, deletions }) => {
    return `${MARKS[operation]} ${path} ${binary ? '(binary)' : `+${additions} −${deletions}`}`
  })
  const more = files.length > MOST_FILES ? [`… and ${files.length - MOST_FILES} more`] : []
  const heading = `${count(files.length, 'file')} staged, +${total('additions')} −${total('deletions')}`
  return [heading, ...lines, ...more].join('\n')
}

/** Empty where the project has no checks. */
export function describeChecks({ status, items, proof }: ChatChecks, { withOutput = false } = {}): string {
  if (status === 'none') return ''
  const lines = items.flatMap(({ command, status, baseline, output }) => [
    `${command}: ${status}${baseline ? ` (${BASELINE_WORDS[baseline]})` : ''}`,
    ...(withOutput && status === 'failed' ? [endOf(output, OUTPUT_LENGTH)] : []),
  ])
  return [CHECKS_WORDS[status], ...lines, proof && PROOF_WORDS[proof]].filter(Boolean).join('\n')
}

/** What a command printed last says most. */
export function endOf(output: string, length: number): string {
  const text = output.trimEnd()
  return text.length > length ? `…${sliceWhole(text, text.length - length, length)}` : text
}
