import type { Command, CommandArgument, Redirection, SyntaxNode, WordPart } from 'unbash'

export interface ShellWord {
  /** As it was written. */
  text: string
  /** Without its quotes and escapes. */
  value: string
  /** The program gets a `literal` as `value`. A `glob` has `*` or `?`. What a `dynamic` word becomes is not known. */
  kind: 'literal' | 'glob' | 'dynamic'
}

export interface ShellRedirect {
  operator: string
  /** Null for a here-document. */
  target: ShellWord | null
}

/** One program with its arguments. */
export interface SimpleCommand {
  /** Its variables and words as they were written, without its redirections. */
  text: string
  /** The `NAME=value` words ahead of the program. */
  assignments: ShellWord[]
  words: ShellWord[]
  redirects: ShellRedirect[]
}

export interface ShellScript {
  /** In the order written, with those inside substitutions, loops and functions. */
  commands: SimpleCommand[]
  /** The commands are joined only by pipes, `;`, `&&`, `||` and brackets, and every usual shell reads them alike. */
  isPlain: boolean
  /** The first command runs in the shell itself, and before all others. */
  startsInShell: boolean
}

export const LONGEST_SCRIPT = 100_000
const PLAIN_NODES = new Set(['Script', 'Statement', 'CompoundList', 'AndOr', 'Pipeline', 'Subshell', 'BraceGroup'])
/** Control characters but for a tab and a line break, and spaces that a shell does not split at. */
const ODD_CHARACTER = /[^\P{Cc}\t\n]|[^\P{Z} ]/u
/** A `$` that some shell could expand, or a backtick. */
const EXPANDS = /\$[^\s|)/]|`/

/** Parses a Bash command line. Null if it is malformed or too long. The parser is loaded at the first call. */
export async function parseShell(source: string): Promise<ShellScript | null> {
  if (source.length > LONGEST_SCRIPT) return null
  const { parse, forEachChild } = await import('unbash')
  const tree = parse(source)
  const commands: SimpleCommand[] = []
  let isPlain = !ODD_CHARACTER.test(source)
  const stack: { node: SyntaxNode; inCommand: boolean }[] = [{ node: tree, inCommand: false }]
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { node, inCommand } = next
    if (node.type === 'Script' && node.errors?.length) return null
    if (node.type === 'Command') commands.push(toCommand(node))
    isPlain &&= inCommand ? node.type !== 'Script' : isPlainNode(node)
    const children: SyntaxNode[] = []
    forEachChild(node, (child) => void children.push(child))
    for (const child of children.reverse()) stack.push({ node: child, inCommand: inCommand || node.type === 'Command' })
  }
  const first = tree.commands[0]?.command
  const startsInShell = (first?.type === 'AndOr' ? first.commands[0] : first)?.type === 'Command'
  return { commands, isPlain, startsInShell }
}

function isPlainNode(node: SyntaxNode): boolean {
  if (node.type === 'Statement' && node.background) return false
  if (node.type !== 'Command') return PLAIN_NODES.has(node.type)
  // To dash, `&>` ends the command, and a word after it starts another.
  const lastWord = node.args.at(-1) ?? node.name
  return node.redirects.every(
    ({ operator, descriptor, pos }) =>
      (!operator.startsWith('&') || pos > (lastWord?.pos ?? 0)) &&
      (!descriptor || (descriptor.type === 'FileDescriptor' && descriptor.value <= 2)),
  )
}

function toCommand({ name, args, prefix, redirects }: Command): SimpleCommand {
  const assignments = prefix.flatMap((item) => (item.type === 'Assignment' ? toWord(item) : []))
  const words = [...(name ? [name] : []), ...args].map(toWord)
  const text = [...assignments, ...words].map((word) => word.text).join(' ')
  return { text, assignments, words, redirects: redirects.map(toRedirect) }
}

function toRedirect(redirect: Redirection): ShellRedirect {
  const target = redirect.type === 'HereDoc' ? undefined : redirect.target
  return { operator: redirect.operator, target: target ? toWord(target) : null }
}

function toWord(word: CommandArgument): ShellWord {
  const { text } = word
  if (word.type === 'Assignment') {
    const assigned = word.value.type === 'Word' && !word.index && !word.append ? toWord(word.value) : null
    if (!assigned) return { text, value: text, kind: 'dynamic' }
    return { text, value: `${word.name}=${assigned.value}`, kind: assigned.kind }
  }
  // The home folder, zsh's path of a program, and a line break that could hide the start of an expansion.
  const isSpecial = /^(~|=.)/.test(text) || text.includes('\\\n')
  const kinds = word.parts?.map(kindOf) ?? [kindOfText(text)]
  const kind = isSpecial || kinds.includes('dynamic') ? 'dynamic' : kinds.includes('glob') ? 'glob' : 'literal'
  return { text, value: word.value, kind }
}

function kindOf(part: WordPart): ShellWord['kind'] {
  if (part.type === 'SingleQuoted') return 'literal'
  if (part.type === 'Literal') return kindOfText(part.text)
  if (part.type === 'Glob') return part.kind === 'bracket' ? 'dynamic' : 'glob'
  return part.type === 'DoubleQuoted' && part.parts.every((inner) => kindOf(inner) === 'literal')
    ? 'literal'
    : 'dynamic'
}

function kindOfText(text: string): ShellWord['kind'] {
  return EXPANDS.test(text.replace(/\\./gs, '/')) ? 'dynamic' : 'literal'
}
