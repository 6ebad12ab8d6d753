import { type Artifact, type ArtifactFormat, artifactFileName, TenutoError } from '@tenuto/contracts'
import { found, newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import type { Download } from '../../services/handlers.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { Kernel } from '../feature.ts'
import type { Source } from './pages.ts'

export const MAX_ARTIFACT_BYTES = 2 ** 20
export const MOST_IN_A_CHAT = 200
export const MOST_EMBEDDED = 20

type Row = Omit<Artifact, 'created_at'> & { content: string; created_at: Date }

/** Its libraries are loaded with the first artifact. */
const pages = (): Promise<typeof import('./pages.ts')> => import('./pages.ts')

/** They are in the database, so that they are among no chat's changes and in every backup. */
export class Artifacts {
  constructor(private readonly deps: Pick<Kernel, 'sql' | 'log'>) {}

  /** A sub-agent's or a reviewer's goes to the chat that it works for. */
  async create(madeIn: string, given: Source): Promise<string> {
    const { sql, log } = this.deps
    const { type, title, content } = storable(given)
    if (Buffer.byteLength(content) > MAX_ARTIFACT_BYTES) {
      throw new TenutoError('too_large', 'An artifact holds at most 1 MiB. Sum the data up, or split it.')
    }
    const { owner_id, project_id } = await loadChat(sql, madeIn)
    const chatId = owner_id ?? madeIn
    const embedded = (await pages()).checkContent({ type, title, content })
    if (embedded.length > MOST_EMBEDDED)
      throw new TenutoError('too_large', `A report shows at most ${MOST_EMBEDDED} others.`)
    for (const id of embedded) {
      if ((await this.find(project_id, id)).type === 'report') {
        throw new TenutoError('invalid_request', `${id} is a report. A report can show only charts and tables.`)
      }
    }
    if ((await this.list(chatId)).length >= MOST_IN_A_CHAT) {
      throw new TenutoError(
        'too_large',
        `A chat holds at most ${MOST_IN_A_CHAT} artifacts. Ask the user to delete some.`,
      )
    }
    const id = newId()
    const text = `The agent made the ${type} "${title}", /artifacts/${id}`
    await log.write(
      chatId,
      together(systemMessage(chatId, { level: 'info', code: 'artifact_created', text, refs: { artifact_id: id } }), {
        statements: (sql) => [
          sql`insert into artifacts (id, chat_id, type, title, content) values (${id}, ${chatId}, ${type}, ${title}, ${content})`,
        ],
      }),
    )
    return id
  }

  async list(chatId: string): Promise<Artifact[]> {
    const rows = await this.deps.sql<Omit<Row, 'content'>[]>`
      select id, chat_id, type, title, created_at from artifacts where chat_id = ${chatId} order by created_at, id`
    return rows.map((row) => ({ ...row, created_at: row.created_at.toISOString() }))
  }

  /** For an agent, which knows only its own project's. */
  async find(projectId: string, id: string): Promise<Source> {
    const [row] = await this.deps.sql<Source[]>`
      select type, artifacts.title, content from artifacts join chats on chats.id = chat_id
      where artifacts.id = ${id} and project_id = ${projectId}`
    if (!row)
      throw new TenutoError('not_found', `There is no artifact ${id}. artifact_read with no id lists this chat's.`)
    return row
  }

  async get(id: string): Promise<Artifact & { content: string; page: string }> {
    const { checkContent, pageOf } = await pages()
    const row = await this.#load(id)
    const others = await this.deps.sql<Row[]>`select * from artifacts where id = any(${checkContent(row)}::text[])`
    const page = await pageOf(row, new Map(others.map((other) => [other.id, other])))
    return { ...row, created_at: row.created_at.toISOString(), page }
  }

  async download(id: string, wanted?: ArtifactFormat): Promise<Download> {
    const row = await this.#load(id)
    const format = wanted ?? (row.type === 'table' ? 'csv' : 'html')
    if (format === 'csv' && row.type !== 'table') throw new TenutoError('invalid_request', 'Only a table has a CSV.')
    const body =
      format === 'csv'
        ? (await import('./table.ts')).toSpreadsheetCsv(row.content)
        : (await pages()).fileOf(row, (await this.get(id)).page)
    return { body, mediaType: `text/${format}; charset=utf-8`, fileName: artifactFileName(row, format) }
  }

  async delete(id: string): Promise<void> {
    found(await this.deps.sql`delete from artifacts where id = ${id} returning id`, 'artifact', id)
  }

  async #load(id: string): Promise<Row> {
    return found(await this.deps.sql<Row[]>`select * from artifacts where id = ${id}`, 'artifact', id)
  }
}
