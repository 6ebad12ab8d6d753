/** The options of a program that neither write, nor run anything, nor name a file. Any other is unknown. */
export interface Options {
  /** Letters. One with `:` after it takes a value, and `#` stands for digits, as in `head -5`. */
  short?: string
  /** Names, with spaces between. One with `=` after it takes a value; the others may have one attached. */
  long?: string
}

export interface Arguments {
  /** The letters and names that were given. */
  given: Set<string>
  /** The options' values that were words of their own. */
  values: string[]
  operands: string[]
}

/**
 * Sorts arguments as getopt would. Null for an unknown option, and for an operand or a value that looks like an option,
 * since another version of the program might take it for one.
 */
export function readOptions(args: string[], { short = '', long = '' }: Options): Arguments | null {
  const read: Arguments = { given: new Set(), values: [], operands: [] }
  const names = long.split(/\s+/)
  let expects: 'any' | 'value' | 'operands' = 'any'
  for (const arg of args) {
    const isOption = /^-./s.test(arg)
    if (isOption && expects !== 'any' && !(expects === 'value' && /^-\d+$/.test(arg))) return null
    if (expects === 'value') {
      read.values.push(arg)
      expects = 'any'
    } else if (arg === '--') {
      expects = 'operands'
    } else if (isOption) {
      const option = arg.startsWith('--') ? longOption(arg, names) : shortOptions(arg, short)
      if (!option) return null
      for (const name of option.names) read.given.add(name)
      if (option.needsValue) expects = 'value'
    } else {
      read.operands.push(arg)
    }
  }
  return read
}

interface Option {
  names: string[]
  needsValue: boolean
}

function longOption(arg: string, known: string[]): Option | null {
  const [name = '', value] = arg.slice(2).split('=')
  if (name && known.includes(name)) return { names: [name], needsValue: false }
  return known.includes(`${name}=`) ? { names: [name], needsValue: value === undefined } : null
}

function shortOptions(arg: string, known: string): Option | null {
  const names: string[] = []
  for (const [at, letter] of [...arg.slice(1)].entries()) {
    if (!/[a-z\d]/i.test(letter) || !(known.includes(letter) || (/\d/.test(letter) && known.includes('#')))) return null
    names.push(letter)
    if (known.includes(`${letter}:`)) return { names, needsValue: at === arg.length - 2 }
  }
  return { names, needsValue: false }
}
