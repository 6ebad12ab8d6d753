import { awakeTimeout, type Config, type ListedSkill, messageOf, nullOn, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { type Files, MOST_BYTES, MOST_FILES, textFiles, tooLarge } from '../installs/files.ts'
import { slugOf } from '../installs/source.ts'

const TIMEOUT_MS = 30_000
const MOST_FOUND = 20
/** `owner/repo/skill`, or `owner/repo@skill` as the directory's own program prints it. */
const ID = /^(\w[\w.-]*\/\w[\w.-]*)[/@](\w[\w .:-]{0,199})$/

const Found = z.object({
  skills: z.array(z.object({ id: z.string(), name: z.string(), installs: z.number().nullish() })),
})
const Download = z.object({ files: z.array(z.object({ path: z.string(), contents: z.string() })) })

export interface DirectoryId {
  repo: string
  skill: string
}

/** A directory with the API of skills.sh. Its answers are a stranger's, and are bounded and checked. */
export class Directory {
  constructor(private readonly config: Config) {}

  /** Null for any other source. The address of a skill's page is an id too. */
  idOf(typed: string): DirectoryId | null {
    const page = `${this.#base}/`
    const [, repo, skill] = ID.exec(this.#base && typed.startsWith(page) ? typed.slice(page.length) : typed) ?? []
    return repo && skill ? { repo, skill } : null
  }

  async search(query: string): Promise<ListedSkill[]> {
    const found = await this.#get(`/api/search?${new URLSearchParams({ q: query, limit: `${MOST_FOUND}` })}`, Found)
    if (!found) throw this.#failure('it has no search')
    return found.skills
      .filter(({ id }) => ID.test(id))
      .map(({ id, name, installs }) => ({ id, name: slugOf(name), installs: installs ?? 0 }))
      .sort((a, b) => b.installs - a.installs)
      .slice(0, MOST_FOUND)
  }

  /** Null if the directory is off, fails or keeps no copy, so that the skill must come from its repo. */
  async download({ repo, skill }: DirectoryId): Promise<Files | null> {
    const path = `/api/download/${repo.toLowerCase()}/${keyOf(skill)}`
    const download = await this.#get(path, Download).catch(nullOn('invalid_state', 'source_failed'))
    if (download && download.files.length > MOST_FILES) throw tooLarge()
    return download && textFiles(download.files.map(({ path, contents }) => [path, contents]))
  }

  get #base(): string {
    return this.config.skills.directory.replace(/\/+$/, '')
  }

  /** Null for a 404. */
  async #get<Schema extends z.ZodType>(path: string, schema: Schema): Promise<z.output<Schema> | null> {
    if (!this.#base)
      throw new TenutoError('invalid_state', 'The directory of skills is turned off. Set skills.directory.')
    try {
      const response = await fetch(this.#base + path, { signal: awakeTimeout(TIMEOUT_MS) })
      if (!response.ok) await response.body?.cancel()
      if (response.status === 404) return null
      if (!response.ok) throw this.#failure(`it answered ${response.status}`)
      return schema.parse(JSON.parse(await boundedText(response)))
    } catch (error) {
      if (error instanceof TenutoError) throw error
      const isMalformed = error instanceof SyntaxError || error instanceof z.ZodError
      throw this.#failure(
        isMalformed ? 'its answer is not in the known form' : messageOf((error as Error).cause ?? error),
      )
    }
  }

  #failure(reason: string): TenutoError {
    const advice = "Try again later, or install from the skill's git repo."
    return new TenutoError(
      'source_failed',
      `The directory at ${new URL(this.#base).origin} failed: ${reason}. ${advice}`,
    )
  }
}

/** The directory keeps a copy under the words of the skill's name, less all punctuation. */
function keyOf(name: string): string {
  const words = name
    .toLowerCase()
    .replace(/[.:]/g, '')
    .split(/[ _-]+/)
  return words.filter(Boolean).join('-')
}

async function boundedText({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of body ?? []) {
    size += chunk.length
    if (size > MOST_BYTES) throw tooLarge()
    chunks.push(chunk)
  }
  return Buffer.concat(chunks).toString()
}
