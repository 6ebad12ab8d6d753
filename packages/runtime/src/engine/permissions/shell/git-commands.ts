import { type Arguments, type Options, readOptions } from './options.ts'

const DIFF = `abbrev binary cached check color color-moved color-words compact-summary diff-filter= dirstat exit-code
  find-copies find-renames full-index ignore-all-space ignore-blank-lines ignore-space-change merge-base minimal name-only
  name-status no-color no-ext-diff no-patch no-prefix no-renames no-textconv numstat patch patience histogram quiet raw
  relative shortstat staged stat summary unified word-diff function-context`
const HISTORY = `abbrev-commit after= all all-match ancestry-path author= before= branches cherry-pick committer= count
  date= date-order decorate first-parent follow format full-history graph grep= invert-grep left-right max-count= merges
  no-decorate no-merges no-walk not oneline parents pretty regexp-ignore-case remotes reverse since= skip= tags topo-order until=`
const LOG: Options = { short: '#CEG:L:MS:Ubin:psuwz', long: `${DIFF} ${HISTORY}` }
const REFS = 'color contains= format= list merged no-color no-merged points-at= sort='

interface Subcommand extends Options {
  /** For one that also has ways to write. */
  onlyIf?(read: Arguments): boolean
}

/** With a name and no `--list`, these make a branch or a tag. */
const lists = ({ given, operands }: Arguments): boolean => operands.length === 0 || given.has('list') || given.has('l')

const SUBCOMMANDS = new Map<string, Subcommand>(
  Object.entries({
    blame: { short: 'CL:Mbeflnpstw', long: 'date= line-porcelain porcelain show-email' },
    branch: { short: 'arv', long: `${REFS} all remotes show-current verbose`, onlyIf: lists },
    'cat-file': { short: 'epst' },
    'check-ignore': { short: 'qv' },
    describe: { long: 'abbrev all always dirty exact-match long match= tags' },
    diff: { short: '#CG:MRS:UWbpsuwz', long: DIFF },
    grep: {
      short: '#A:B:C:EFHILPWce:hilnopqvw',
      long: 'cached color count files-with-matches fixed-strings ignore-case line-number name-only untracked word-regexp',
    },
    log: LOG,
    'ls-files': {
      short: 'cdimostuz',
      long: 'cached deleted error-unmatch exclude-standard ignored modified others stage',
    },
    'ls-tree': { short: 'dlrtz', long: 'full-tree long name-only' },
    'merge-base': { short: 'a', long: 'all fork-point is-ancestor' },
    reflog: { ...LOG, onlyIf: ({ operands: [verb = 'show'] }) => verb === 'show' || verb === 'HEAD' },
    remote: { short: 'v', long: 'verbose', onlyIf: ({ operands }) => operands.length === 0 },
    'rev-list': { short: '#n:', long: HISTORY },
    'rev-parse': {
      short: 'q',
      long: 'abbrev-ref git-dir is-inside-work-tree quiet short show-prefix show-toplevel symbolic-full-name verify',
    },
    shortlog: { short: '#ens', long: `${HISTORY} email numbered summary` },
    show: LOG,
    'stash list': LOG,
    'stash show': LOG,
    status: {
      short: 'bsuvz',
      long: 'branch ignored long no-renames porcelain short show-stash untracked-files verbose',
    },
    tag: { short: '#ln', long: REFS, onlyIf: lists },
  } satisfies Record<string, Subcommand>),
)

const GLOBAL_OPTIONS = ['--no-pager', '-P', '--no-optional-locks']
/** A format with these has git start gpg. */
const CHECKS_SIGNATURES = /%[-+ ]?G|%\(\*?signature|^-?\*?signature|=-?\*?signature/

export interface GitRead {
  /** The argument of `-C`. */
  folder: string
  /** Every word that could be a path. */
  files: string[]
}

/** What git looks at, if these arguments only read. Whether its config lets it do more is another question. */
export function gitRead(args: string[]): GitRead | null {
  const words = args.slice(args.findIndex((arg) => !GLOBAL_OPTIONS.includes(arg)))
  const [folder = '', rest] = words[0] === '-C' ? [words[1], words.slice(2)] : ['.', words]
  const start = rest.findIndex((arg) => !GLOBAL_OPTIONS.includes(arg))
  const end = start + (rest[start] === 'stash' ? 2 : 1)
  const subcommand = SUBCOMMANDS.get(rest.slice(start, end).join(' '))
  const given = rest
    .slice(end)
    .map((arg) => (rest[start] === 'status' ? arg.replace(/^-u(no|normal|all)$/, '-u') : arg))
  const read = subcommand && readOptions(given, subcommand)
  if (!read || subcommand.onlyIf?.(read) === false || args.some((arg) => CHECKS_SIGNATURES.test(arg))) return null
  return { folder, files: [...read.operands, ...read.values] }
}
