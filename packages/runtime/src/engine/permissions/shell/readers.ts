import { type Arguments, type Options, readOptions } from './options.ts'

/** Gives the files that a program reads with these arguments. Null if it might do more than read them. */
type Reader = (args: string[]) => string[] | null

/** `pick` gives the files among the operands, or null. */
function reader(options: Options, pick = ({ operands }: Arguments): string[] | null => operands): Reader {
  return (args) => {
    const read = readOptions(args, options)
    return read && pick(read)
  }
}

const NO_FILES = (): string[] => []

/** The first operand is the pattern, unless an option has given one or none is wanted. */
function afterPattern({ given, operands }: Arguments): string[] {
  return ['e', 'regexp', 'files'].some((name) => given.has(name)) ? operands : operands.slice(1)
}

const SEARCH_NAMES = `after-context= before-context= context= max-count= regexp= color count files-with-matches
  files-without-match fixed-strings ignore-case invert-match line-number line-regexp no-filename null only-matching quiet
  text with-filename word-regexp no-messages line-buffered`

/** `-R` is left out, here and below, with all else that follows the symlinks in a folder. */
const grep = reader(
  {
    short: '#A:B:C:EFGHILPabce:hilm:noqrsvwx',
    long: `${SEARCH_NAMES} extended-regexp perl-regexp recursive include= exclude= exclude-dir= binary-files=`,
  },
  afterPattern,
)

const SED_ADDRESS = String.raw`(\d+|\$|/[\w .^$*#:=-]+/)`
const SED_PRINTS = new RegExp(`^(${SED_ADDRESS}(,(${SED_ADDRESS}|\\+\\d+))?[pqd](;\\s*|$))+$`)
const SED_REPLACES = /^s\/[^/\\[\n]*\/[^/\\\n]*\/g?$/

const FIND_WORDS = new Set(
  '( ) ! -a -and -o -or -not -empty -print -print0 -prune -quit -ls -depth -xdev -executable -readable'.split(' '),
)
const FIND_TESTS = new Set(
  '-name -iname -path -ipath -regex -iregex -type -maxdepth -mindepth -size -mtime -mmin -perm -printf'.split(' '),
)

function find(args: string[]): string[] | null {
  const end = args.findIndex((arg) => /^[-(!]/.test(arg))
  if (end < 0) return args
  for (let at = end; at < args.length; at++) {
    if (FIND_TESTS.has(args[at] ?? '')) at++
    else if (!FIND_WORDS.has(args[at] ?? '')) return null
  }
  return args.slice(0, end)
}

/** Other tests can evaluate their operands. */
function test(args: string[]): string[] | null {
  return args.length === 2 && /^-[defrsxL]$/.test(args[0] ?? '') ? args.slice(1) : null
}

const ends = reader({ short: '#c:n:qv', long: 'bytes= lines= quiet verbose' })
const checksum = reader({ short: 'bt' })

const READERS = new Map<string, Reader>(
  Object.entries({
    '[': (args) => (args.at(-1) === ']' ? test(args.slice(0, -1)) : null),
    basename: reader({}, NO_FILES),
    cat: reader({ short: 'AETbenstv', long: 'number number-nonblank show-all squeeze-blank' }),
    cmp: reader({ short: 'bls' }),
    comm: reader({ short: '123' }),
    cut: reader({ short: 'b:c:d:f:s', long: 'bytes= characters= delimiter= fields= complement' }),
    diff: reader({ short: 'BU:abciqsuwy', long: 'brief color unified ignore-all-space side-by-side' }),
    dirname: reader({}, NO_FILES),
    du: reader({ short: 'abcd:hkmsx', long: 'all apparent-size human-readable max-depth= summarize total' }),
    echo: NO_FILES,
    egrep: grep,
    false: NO_FILES,
    fgrep: grep,
    file: reader({ short: 'bi', long: 'brief mime mime-type' }),
    find,
    grep,
    head: ends,
    // A filter can read the environment, and load a module from anywhere.
    jq: reader({ short: 'CMRSacejnrs', long: 'compact-output raw-output slurp sort-keys tab' }, ({ operands }) =>
      operands.some((word) => /\b(env|ENV|import|include|modulemeta)\b/.test(word)) ? null : operands.slice(1),
    ),
    ls: reader({
      short: '1ACFGRSXacdghiklmnoprstuvx',
      long: 'all almost-all classify color directory group-directories-first human-readable recursive reverse sort=',
    }),
    md5sum: checksum,
    nl: reader({ short: 'b:n:v:w:' }),
    // `-v` and `%n` set a variable, and zsh evaluates what a number is made from.
    printf: (args) => (args.some((arg) => /^-v|%(?![s%])/.test(arg.replaceAll('%%', ''))) ? null : []),
    pwd: reader({ short: 'LP' }, NO_FILES),
    readlink: reader({ short: 'efn' }),
    realpath: reader({}),
    rg: reader(
      {
        short: 'A:B:C:FHIM:NPST:Uace:g:ilm:noqst:uvwx',
        long: `${SEARCH_NAMES} case-sensitive column count-matches files glob= heading hidden iglob= json max-columns=
          max-depth= multiline no-heading no-ignore no-line-number pcre2 smart-case sort= stats trim type= type-not= vimgrep`,
      },
      afterPattern,
    ),
    sed: reader({ short: 'Enr', long: 'quiet' }, ({ operands: [script = '', ...files] }) =>
      SED_PRINTS.test(script) || SED_REPLACES.test(script) ? files : null,
    ),
    sha1sum: checksum,
    sha256sum: checksum,
    sort: reader({ short: 'Vbdfghk:nrst:u', long: 'key= numeric-sort reverse unique version-sort' }),
    stat: reader({ short: 'c:t', long: 'format= printf=' }),
    tac: reader({}),
    tail: ends,
    test,
    tr: reader({ short: 'Ccds' }, NO_FILES),
    // It reads the letters of a group in its own way, so only these take a value.
    tree: (args) =>
      args.some((arg) => /^-(?!-).*[ILP]./.test(arg) && !/^-L\d+$/.test(arg))
        ? null
        : reader({ short: 'CFI:L:P:adfhis', long: 'dirsfirst gitignore noreport prune' })(args),
    true: NO_FILES,
    // It writes to a second operand. Some versions take no option after the first.
    uniq: (args) =>
      reader({ short: 'cdiu', long: 'count' }, ({ operands }) =>
        operands.every((file) => file === args.at(-1)) && operands.length < 2 ? operands : null,
      )(args),
    wc: reader({ short: 'Lclmw', long: 'bytes chars lines words' }),
    which: reader({ short: 'a' }),
  } satisfies Record<string, Reader>),
)

/** The files that a program reads, if it is known to do nothing else with these arguments. Git has a module of its own. */
export function filesRead(program: string, args: string[]): string[] | null {
  return READERS.get(program)?.(args) ?? null
}
