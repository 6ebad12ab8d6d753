import { type Finding, fenced, placeOf, type Reproduction } from '@tenuto/contracts'

/** As an agent reads them. */
export function listFindings(findings: Finding[]): string {
  return findings.map(describeFinding).join('\n\n')
}

function describeFinding(finding: Finding): string {
  const { id, severity, title, detail, state, reason, command, reproduction } = finding
  const facts = [severity, placeOf(finding), state, `id ${id}`].filter(Boolean).join(', ')
  const trial = command ? [fenced(command, 'sh'), reproduction ? describeReproduction(reproduction) : ''] : []
  return [`## ${title}`, `(${facts})`, detail, reason && `Why it is ${state}: ${reason}`, ...trial]
    .filter(Boolean)
    .join('\n\n')
}

export function describeReproduction({ status, exit_code, output }: Reproduction): string {
  if (status === 'not_run') return `The command did not run to its end. ${output}`
  const outcome = status === 'reproduced' ? 'failed, as a reproduction should,' : 'did not reproduce it: it ended'
  return `The command ${outcome} with exit code ${exit_code}.${output.trim() ? `\n\n${fenced(output)}` : ''}`
}

/** Two reports of one fault, by different steps or in different reviews, have the same key. */
export function findingKey({ path, title }: Pick<Finding, 'path' | 'title'>): string {
  return JSON.stringify([
    path,
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, ' ')
      .trim(),
  ])
}
