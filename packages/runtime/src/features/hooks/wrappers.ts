/** A word is null if only running the line would tell it. */
export type Words = (string | null)[]

/** What a program is told to run: words as they are, or a script for a shell. */
type Inner = { words: Words; env?: Words } | { script: string | null }

/** A program's short options, without and with a value, and how many words stand between them and the command. */
interface Syntax {
  flags?: string
  valued?: string
  operands?: number
}

const UNKNOWN: Inner[] = [{ script: null }]
const SHELLS = ['sh', 'bash', 'dash', 'ash', 'ksh', 'zsh', 'fish']
const STANDARD_INPUT = /^(-|\/dev\/.*|\/proc\/.*)$/
const WRAPPERS = new Map<string, Syntax>([
  ['builtin', {}],
  ['busybox', {}],
  ['command', { flags: 'p' }],
  ['doas', { flags: 'n', valued: 'u' }],
  ['env', { flags: 'i0v', valued: 'uC' }],
  ['exec', { flags: 'cl', valued: 'a' }],
  ['flock', { flags: 'enosux', valued: 'wE', operands: 1 }],
  ['ionice', { flags: 't', valued: 'cn' }],
  ['nice', { flags: '0123456789', valued: 'n' }],
  ['nohup', {}],
  ['setsid', { flags: 'cfw' }],
  ['stdbuf', { valued: 'ioe' }],
  ['sudo', { flags: 'AbEHknPS', valued: 'CDgpTu' }],
  ['time', { flags: 'apv', valued: 'fo' }],
  ['timeout', { flags: 'v', valued: 'ks', operands: 1 }],
  ['watch', { flags: 'bcdegptwx', valued: 'n' }],
  ['xargs', { flags: '0oprtx', valued: 'adEILnPs' }],
])

/** Empty for a program that is not known to run another. */
export function runBy(program: string, args: Words): Inner[] {
  if (SHELLS.includes(program)) return ofShell(args)
  if (program === 'eval') return [{ script: joined(args[0] === '--' ? args.slice(1) : args) }]
  if (program === 'trap')
    return args
      .slice(args[0] === '--' ? 1 : 0, -1)
      .slice(0, 1)
      .map((script) => ({ script }))
  if (program === 'alias') return args.map((word) => ({ script: word?.replace(/^[^=]*=?/, '') ?? null }))
  if (program === 'source' || program === '.') return ofScriptFile(args[0])
  if (program === 'find') return ofFind(args)
  if (program === 'command' && /^-[vV]$/.test(args[0] ?? '')) return []
  const syntax = WRAPPERS.get(program)
  return syntax ? ofWrapper(program, args, syntax) : []
}

function ofWrapper(program: string, args: Words, syntax: Syntax): Inner[] {
  const read = readOptions(args, syntax)
  if (!read) return UNKNOWN
  const start = read.rest.findIndex((word) => !word?.includes('='))
  if (start < 0) return []
  const words = read.rest.slice(start)
  if (words[0]?.startsWith('-')) return UNKNOWN
  if (program === 'watch') return [{ script: joined(words) }]
  if (program !== 'xargs') return [{ words, env: read.rest.slice(0, start) }]
  const mark = read.values.get('I')
  return [{ words: mark ? withoutMarked(words, mark) : [...words, null] }]
}

/** Null for an option that is not known, since it may take the next word. */
function readOptions(
  args: Words,
  { flags = '', valued = '', operands = 0 }: Syntax,
): { rest: Words; values: Map<string, string> } | null {
  const values = new Map<string, string>()
  let at = 0
  for (let word = args[at]; word?.startsWith('-'); word = args[at]) {
    at++
    if (word === '--') break
    const [letter, ...attached] = [...word.slice(1)].slice(
      [...word.slice(1), ' '].findIndex((each) => !flags.includes(each)),
    )
    if (letter === undefined) continue
    const value = attached.join('') || args[at++]
    if (!valued.includes(letter) || !value) return null
    values.set(letter, value)
  }
  return args.slice(at, at + operands).includes(null) ? null : { rest: args.slice(at + operands), values }
}

function ofShell(args: Words): Inner[] {
  if (args[0] === '--version') return []
  let letters = ''
  let at = 0
  for (let word = args[at]; word && /^[-+]./.test(word); word = args[at]) {
    const isLong = word.startsWith('--')
    if (isLong && !/^--(login|noprofile|norc|posix)?$/.test(word)) return UNKNOWN
    if (!isLong) letters += word
    at += 1 + (isLong ? 0 : (word.match(/o/gi)?.length ?? 0))
  }
  if (letters.includes('c')) return [{ script: args[at] ?? null }]
  return letters.includes('s') ? UNKNOWN : ofScriptFile(args[at])
}

/** A file on disk is not read. A script that comes through a pipe could be anything. */
function ofScriptFile(file: string | null | undefined): Inner[] {
  return file && !STANDARD_INPUT.test(file) ? [] : UNKNOWN
}

function ofFind(args: Words): Inner[] {
  const actions: Words[] = []
  let open: Words | null = null
  for (const word of args) {
    if (open && (word === ';' || (word === '+' && open.at(-1) === '{}'))) open = null
    else if (open) open.push(word)
    else if (/^-(exec|ok)(dir)?$/.test(word ?? '')) {
      open = []
      actions.push(open)
    }
  }
  return actions.map((words) => ({ words: withoutMarked(words, '{}') }))
}

function withoutMarked(words: Words, mark: string): Words {
  return words.map((word) => (word?.includes(mark) ? null : word))
}

function joined(words: Words): string | null {
  return words.includes(null) ? null : words.join(' ')
}
