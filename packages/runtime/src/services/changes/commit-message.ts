import { capitalised } from '@tenuto/contracts'
import { redactSecrets } from '@tenuto/memory'
import type { Change } from '@tenuto/worktrees'

const SUBJECT_LENGTH = 72
const BODY_LENGTH = 1500

/** How an agent begins to say what it did, with the imperative of each. */
const VERBS = new Map(
  [
    ...'add fix implement convert correct document extend extract refactor revert'
      .split(' ')
      .map((verb) => [`${verb}ed`, verb]),
    ...'change create delete disable enable handle improve introduce merge migrate move remove rename replace resolve update upgrade'
      .split(' ')
      .map((verb) => [`${verb}d`, verb]),
    ...Object.entries({
      made: 'make',
      rewrote: 'rewrite',
      rewritten: 'rewrite',
      simplified: 'simplify',
      wrote: 'write',
    }),
  ].map(([past = '', verb = '']) => [past, verb]),
)

export interface DraftSources {
  /** Of the agent's commits that the one commit stands for, oldest first. */
  messages: string[]
  /** The last words of the turn that last changed these files. */
  reply: string
  changes: Change[]
}

/** Drafts a commit's message from what the agent said of its work, and failing that from the files. */
export function draftMessage({ messages, reply, changes }: DraftSources): string {
  const [first, ...later] = messages.filter(Boolean)
  if (first) return [first, ...later.map((message) => `* ${message}`)].join('\n\n')
  const summary = summaryIn(redactSecrets(reply))
  const [, past = '', rest = '', more = ''] =
    /^(?:I(?:['’]ve| have)? )?(\w+) (.+?)(?:[.:](?:\s+|$)|\n|$)([\s\S]*)/.exec(summary) ?? []
  const verb = VERBS.get(past.toLowerCase())
  if (!verb) return subjectFor(changes)
  const subject = capitalised(`${verb} ${rest.replace(/`|\*\*/g, '')}`)
  return (subject.length > SUBJECT_LENGTH ? `${subjectFor(changes)}\n\n${summary}` : `${subject}\n\n${more}`).trim()
}

/** A reply's first paragraph, with the list that it leads to. */
export function summaryIn(reply: string): string {
  const [first = '', second = ''] = reply
    .trim()
    .replace(/^Done[.!]\s+/, '')
    .split(/\n\s*\n/)
  const withList = /^[-*] |^1\. /.test(second) ? `${first}\n\n${second}` : first
  return [withList, first].find((text) => text.length <= BODY_LENGTH) ?? ''
}

function subjectFor(changes: Change[]): string {
  const verbs = new Set(changes.map(({ before, after }) => (!before ? 'Add' : after ? 'Update' : 'Remove')))
  const verb = verbs.size === 1 ? [...verbs][0] : 'Update'
  const paths = changes.map(({ path }) => path.replace(/\s/g, ' '))
  const list = new Intl.ListFormat('en-GB')
  const count = paths.length === 1 ? 'one file' : `${paths.length} files`
  const folder = paths[0]?.slice(0, paths[0].indexOf('/') + 1)
  const names = [
    list.format(paths),
    list.format(new Set(paths.map((path) => path.slice(path.lastIndexOf('/') + 1)))),
    folder && paths.every((path) => path.startsWith(folder)) ? `${count} in ${folder}` : '',
  ]
  return `${verb} ${names.find((name) => name && name.length < SUBJECT_LENGTH - 7) ?? count}`
}
