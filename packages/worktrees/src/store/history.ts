import { TenutoError } from '@tenuto/contracts'
import { readStart } from '../files/contents.ts'
import type { Store } from './store.ts'

export const MAX_HISTORY_BYTES = 60_000
const REVISION = /^(HEAD|[0-9a-f]{4,64})((?:[~^]\d{0,6}){0,10})$/i
const PLAIN_DIFF = ['--no-ext-diff', '--no-textconv', '--no-color']

/** The user's history as far as one commit, read from the store. Nothing else in the store can be named. */
export class History {
  /** `files` is what the reader sees: `head`, with any uncommitted or staged work. */
  constructor(
    private readonly store: Store,
    private readonly head: string,
    private readonly files: string,
  ) {}

  async log({
    path,
    search,
    limit,
    skip,
  }: {
    path?: string
    search?: string
    limit: number
    skip: number
  }): Promise<string> {
    const filters = [...(search ? [`-S${search}`] : []), ...(path ? ['--follow'] : [])]
    // Git's own `--skip` also counts the commits that these filters leave out.
    const command = ['log', ...PLAIN_DIFF, '--format=%h %as %an: %s', `--max-count=${skip + limit}`, ...filters]
    return shown(withoutLines(this.#run([...command, this.head], path), skip), 'Ask for fewer.')
  }

  async show({ commit, path }: { commit: string; path?: string }): Promise<string> {
    const command = ['show', ...PLAIN_DIFF, '--stat', '--patch', '--first-parent', await this.#resolve(commit)]
    return shown(this.#run(command, path), 'Name a path.')
  }

  async blame({ path, from, to }: { path: string; from: number; to?: number }): Promise<string> {
    const tip = await this.store.commit(this.files, [this.head], 'Not committed')
    const command = ['blame', '--no-textconv', '--root', '--date=short', `-L${from},${to ?? ''}`, tip]
    const blamed = await shown(this.#run(command, path), 'Name a range of lines.')
    return blamed.replace(new RegExp(`^${tip.slice(0, 7)}\\w*( .*?)?\\(Tenuto +\\S+`, 'gm'), '(not committed')
  }

  async #resolve(revision: string): Promise<string> {
    const { git } = this.store
    const [, start, steps] = REVISION.exec(revision) ?? []
    const name = `${start?.toUpperCase() === 'HEAD' ? this.head : start}${steps}^{commit}`
    const id = start && (await git.text(['rev-parse', '--verify', '--quiet', name], { allow: 'any' }))
    if (id && (await git.run(['merge-base', '--is-ancestor', id, this.head], { allow: 'any' })).code === 0) return id
    throw new TenutoError('unknown_ref', `${revision} is not in this history. Give an id from git_log, or HEAD~N.`)
  }

  #run(command: string[], path: string | undefined): AsyncIterable<Buffer> {
    return this.store.git.stream([...command, '--', ...(path ? [path] : [])], { env: { GIT_LITERAL_PATHSPECS: '1' } })
  }
}

async function shown(output: AsyncIterable<Buffer>, advice: string): Promise<string> {
  const start = await readStart(output, MAX_HISTORY_BYTES)
  return start.length < MAX_HISTORY_BYTES ? start.toString() : `${start}\n[The rest is cut. ${advice}]`
}

async function* withoutLines(output: AsyncIterable<Buffer>, count: number): AsyncGenerator<Buffer> {
  let left = count
  for await (let chunk of output) {
    for (; left > 0 && chunk.includes('\n'); left--) chunk = chunk.subarray(chunk.indexOf('\n') + 1)
    if (left === 0) yield chunk
  }
}
