import { capitalised, hasCode, type TenutoError } from '@tenuto/contracts'
import { createElement, type ReactNode } from 'react'
import { moment } from './format.tsx'

/** The daemon words its advice for a terminal. This is where the app does the same things. */
const IN_THE_APP: [RegExp, string][] = [
  [/,? or (take a first look )?with `tenuto [^`]*`/g, ''],
  [/run `tenuto project trust`/g, "trust it in the project's settings"],
  [/run `tenuto project checks`/g, "accept that in the project's settings"],
  [/with `tenuto project [^`]*`/g, "in the project's settings"],
  [/with `tenuto (pr|resolve|sync)\b[^`]*`/g, 'on the Changes page'],
  [/(run )?`tenuto restart`/g, 'restart Tenuto'],
  [/`tenuto recover [^`]*`/g, "“Work to recover” on the project's page"],
  [/`tenuto hooks [^`]*`/g, 'the Hooks page'],
  [/`tenuto agents`/g, 'the Agents page'],
  [/`tenuto reviews`/g, 'the verdicts in the chat'],
  [/`tenuto path` prints/g, "“Copy the worktree's path” gives"],
  [/at `tenuto path`/g, 'in a terminal'],
  [/`tenuto adopt [^`]*`/g, 'This list'],
  [/There is no ([a-z -]+) "[0-9a-f]{20}"/g, 'There is no such $1'],
]
const UTC_TIME = /(\d{4}-\d\d-\d\d) (\d\d:\d\d) UTC/g
const CODE = /`([^`\n]+)`/g

function forTheApp(text: string): string {
  return IN_THE_APP.reduce((words, [advice, here]) => words.replace(advice, here), text).replace(
    UTC_TIME,
    (_, day, time) => moment(`${day}T${time}Z`),
  )
}

/** A message of the daemon's. What stands between backticks is code, which one click selects. */
export function Words({ text }: { text: string }): ReactNode {
  const pieces = forTheApp(text)
    .split(CODE)
    .map((piece, at) => (at % 2 ? createElement('code', { className: 'select-all text-xs' }, piece) : piece))
  return createElement('span', { className: 'wrap-anywhere' }, ...pieces)
}

interface Problem {
  /** The way to the field, innermost name first. */
  names: string[]
  sentence: string
}

/** What the daemon found wrong with each field of a request or of the settings. */
export function problemsOf(error: unknown): Problem[] {
  if (!hasCode(error, 'invalid_request', 'invalid_config')) return []
  const problems = (error.details.problems ?? []) as { field: string; message: string }[]
  return problems.map(({ field, message }) => ({
    names: field.split('/').reverse(),
    sentence: `${capitalised(forTheApp(message)).replace(CODE, '“$1”').replace(/\.$/, '')}.`,
  }))
}

export function sentenceOf(error: TenutoError): string {
  const problems = error.code === 'invalid_request' ? problemsOf(error) : []
  if (problems.length === 0) return forTheApp(error.message).replace(CODE, '“$1”')
  const labelOf = (names: string[]): string => names.find((name) => /\D/.test(name))?.replaceAll('_', ' ') ?? ''
  return problems
    .map(({ names, sentence }) => [capitalised(labelOf(names)), sentence].filter(Boolean).join(': '))
    .join(' ')
}
