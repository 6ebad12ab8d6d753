import { posix } from 'node:path'

/** `name.ext:80` is a file with one of these endings, and otherwise may be a host and its port. */
const SOURCE_EXTENSIONS: ReadonlySet<string> = new Set(
  `c cc cfg cjs clj conf cpp cs css csv cts dart ex exs go gradle graphql h hpp hs html ini java js json jsx kt lock lua
  md mdx mjs mts php proto py rb rs rst scala scss sh sql svelte swift tf toml ts tsx txt vue xml yaml yml zig`.split(
    /\s+/,
  ),
)
const PATH_STARTS = /(?<=^|[\s`'"“‘([{<*_|,;:=—–])\S/gu
const LAST_WORD = /(?<=^|[\s`'"“”‘’<>*|,;:={}—–])[^\s`'"“”‘’<>*|,;:={}—–]+$/u
const LAST_NAME = /(?<![\p{L}\p{N}.])[\p{L}\p{N}.]*$/u
const IN_URL = /(?::\/\/(?<=[a-z][a-z\d+.-]*:\/\/)|\bwww\.)[^\s`<>"|)]*$/i

/** The files of a snapshot, as needed to tell a citation from other text with a colon and a number. */
export class FileIndex {
  readonly #paths = new Map<string, string>()
  /** The length of the longest path with each last name. It spares most guesses at where a path starts. */
  readonly #longest = new Map<string, number>()
  readonly #byFileName = new Map<string, string[]>()
  readonly #topFolders = new Set<string>()
  readonly #root: string | undefined

  /** `root` is where the agents saw the snapshot; an absolute path under it counts as a relative one. */
  constructor(paths: Iterable<string>, root?: string) {
    this.#root = root && `${root}/`
    for (const path of paths) {
      this.#paths.set(path.normalize(), path)
      const name = lastName(path)
      this.#longest.set(name, Math.max(path.length, this.#longest.get(name) ?? 0))
      const namesakes = this.#byFileName.get(posix.basename(path)) ?? []
      this.#byFileName.set(posix.basename(path), namesakes)
      namesakes.push(path)
      if (path.includes('/')) this.#topFolders.add(path.slice(0, path.indexOf('/')))
    }
  }

  has(path: string): boolean {
    return this.#paths.has(path.normalize())
  }

  /**
   * The path with which `text` ends. A file of the snapshot is found whatever its name holds, spaces and brackets
   * included. Any other word counts only if it could not be a time, a host, a URL or an image's tag.
   */
  pathAtEnd(text: string): string | null {
    if (IN_URL.test(text)) return null
    const word = withoutOpeningBrackets(LAST_WORD.exec(text)?.[0] ?? '')
    const longest = this.#longest.get(lastName(text))
    for (const { index } of longest ? text.matchAll(PATH_STARTS) : []) {
      // Escapes and decomposed letters can make a path longer than it is in the snapshot, and so can `./` or the root.
      if (text.length - index > 3 * (longest ?? 0) + (this.#root?.length ?? 0) + word.length) continue
      const written = text.slice(index)
      // The tail of a word, such as the `b.ts` of `a_b.ts`, is another file.
      if (written.length < word.replace(/^_+/, '').length) break
      const known = this.#paths.get(written.normalize()) ?? this.#paths.get(this.#relative(written).normalize())
      if (known !== undefined) return known
    }
    const path = this.#relative(word)
    return this.#looksLikeFile(path) ? this.#inFull(path) : null
  }

  /** Agents shorten a path to its last parts. That is taken for the file only if no other ends so. */
  #inFull(path: string): string {
    const [only, another] =
      this.#byFileName.get(posix.basename(path))?.filter((full) => full.endsWith(`/${path}`)) ?? []
    return only !== undefined && another === undefined ? only : path
  }

  #relative(written: string): string {
    const path = written.replaceAll('\\_', '_').replaceAll('\\', '/')
    return posix.normalize(this.#root && path.startsWith(this.#root) ? path.slice(this.#root.length) : path)
  }

  #looksLikeFile(path: string): boolean {
    const extension = /\.([a-z][a-z\d]*)$/i.exec(path)?.[1]?.toLowerCase()
    if (extension && SOURCE_EXTENSIONS.has(extension)) return true
    if (!path.includes('/') || path.endsWith('/') || !/\p{L}/u.test(path)) return false
    const first = path.slice(0, path.indexOf('/'))
    return extension !== undefined || first === '' || first === '..' || this.#topFolders.has(first)
  }
}

/** The letters, digits and dots with which a path ends, however the rest of it is spelt. */
function lastName(path: string): string {
  return LAST_NAME.exec(path.normalize())?.[0] ?? ''
}

/** Drops everything up to a bracket that the word does not close: `call(src/a.ts`, but not `app/[id]/page.tsx`. */
function withoutOpeningBrackets(word: string): string {
  const open: number[] = []
  for (const { 0: bracket, index } of word.matchAll(/[()[\]]/g)) {
    if (bracket === '(' || bracket === '[') open.push(index)
    else open.pop()
  }
  return word.slice((open.at(-1) ?? -1) + 1)
}
