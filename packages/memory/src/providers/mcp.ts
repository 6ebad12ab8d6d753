import {
  clip,
  excerpt,
  type Logger,
  type McpServerConfig,
  type MemoryConfig,
  messageOf,
  type ProviderState,
} from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { findEntry } from '../entries/entry-row.ts'
import { digestOf } from '../entries/page-row.ts'
import { isFirstAdmin } from '../readers.ts'
import type { Hit, RecallRequest } from '../recall/recall.ts'
import { redactSecrets } from '../text/screen.ts'
import { hitsOf, OWN_ID, parseResults } from './mcp-results.ts'
import type { MemoryProvider } from './provider.ts'

const CALL_MS = 5000
/** After a failed query, prompts do not wait for the server for this long. */
const REST_MS = 10_000
const QUERY_LENGTH = 2000

/** A connection to an MCP server, which is made again when it is lost. */
export interface ToolCaller {
  /** Rejects unless the server can be reached and offers these tools. */
  require(tools: string[]): Promise<void>
  /** Rejects if no answer comes in time. `refusal` is set if the tool answered with an error. */
  call(tool: string, input: Record<string, unknown>, timeoutMs: number): Promise<{ value: unknown; refusal?: string }>
  close(): Promise<void>
}

interface Dependencies {
  sql: Queryable
  config: MemoryConfig
  logger: Logger
  fallback: MemoryProvider
  server: McpServerConfig
  client: ToolCaller
}

/** `version` is null for an entry that is no longer in use. */
interface Unsent {
  id: string
  project_id: string | null
  version: string | null
}

/** The server is sent every entry and finds them. Tenuto's own index finds the rest, and all for a call that fails. */
export class McpProvider implements MemoryProvider {
  readonly #server: string
  readonly #errors: Record<'query' | 'upsert', string | null> = { query: null, upsert: null }
  #fallbacks = 0
  #restsUntil = 0
  #syncing: Promise<void> = Promise.resolve()
  #isQueued = false
  /** The server may lack entries, so ours are offered too. */
  #isBehind = true
  #isClosed = false

  constructor(private readonly deps: Dependencies) {
    const { server } = deps
    this.#server = digestOf(...('url' in server ? [server.url] : [server.command, ...server.args]))
  }

  async query(request: RecallRequest): Promise<Hit[]> {
    const { sql, fallback } = this.deps
    if (!isForServer(request)) return fallback.query(request)
    const isBehind = this.#isBehind
    const [own, results] = await Promise.all([fallback.query(request), this.#ask(request)])
    if (!results) {
      this.#fallbacks++
      return own
    }
    const found = await hitsOf(sql, results.slice(0, request.limit), request, own[0]?.score ?? 1)
    const rest = own.filter(
      ({ id, source }) => source !== 'memory' || (isBehind && !found.some((hit) => hit.id === id)),
    )
    return [...found, ...rest].sort((a, b) => b.score - a.score).slice(0, request.limit)
  }

  sync(): Promise<void> {
    this.#isBehind = true
    if (this.#isQueued) return this.#syncing
    this.#isQueued = true
    this.#syncing = this.#syncing.then(async () => {
      this.#isQueued = false
      await this.#sendAll().then(
        () => this.#succeed('upsert'),
        (error: unknown) => this.#fail('upsert', error),
      )
      this.#isBehind = this.#isQueued || this.#errors.upsert !== null
    })
    return this.#syncing
  }

  async state(): Promise<ProviderState> {
    const unsent = (await this.#readUnsent()).length
    return { name: 'mcp', error: this.#errors.upsert ?? this.#errors.query, fallbacks: this.#fallbacks, unsent }
  }

  async close(): Promise<void> {
    this.#isClosed = true
    await this.deps.client.close()
    await this.#syncing
  }

  /** Null if the call failed. */
  async #ask({ query, viewer, limit, effort }: RecallRequest): Promise<ReturnType<typeof parseResults> | null> {
    const { client, config } = this.deps
    if (effort === 'prompt' && Date.now() < this.#restsUntil) return null
    const input = {
      query: redactSecrets(clip(query, QUERY_LENGTH)),
      limit,
      project_id: (!viewer.allProjects && viewer.projectId) || undefined,
      agent: viewer.agent ?? undefined,
    }
    try {
      const timeoutMs = effort === 'prompt' ? Math.min(CALL_MS, Math.ceil(config.recall_timeout / 2)) : CALL_MS
      const { value, refusal } = await client.call('memory_query', input, timeoutMs)
      if (refusal !== undefined) throw new Error(`memory_query failed: ${refusal}`)
      const results = parseResults(value)
      this.#succeed('query')
      this.#restsUntil = 0
      return results
    } catch (error) {
      this.#fail('query', error)
      this.#restsUntil = Date.now() + REST_MS
      return null
    }
  }

  /** An entry that the server refuses does not hold up the others. */
  async #sendAll(): Promise<void> {
    await this.deps.client.require(['memory_query', 'memory_upsert'])
    let refused: string | undefined
    for (const unsent of await this.#readUnsent()) refused = (await this.#send(unsent)) ?? refused
    if (refused !== undefined) throw new Error(`memory_upsert failed: ${refused}`)
  }

  async #send({ id, project_id, version }: Unsent): Promise<string | undefined> {
    const { sql, client } = this.deps
    const entry = version === null ? null : await findEntry(sql, id, new Date())
    const fields = entry && { type: entry.type, name: entry.name, agent: entry.agent ?? undefined }
    const text = [entry?.description, entry?.content].filter(Boolean).join('\n')
    const input = { id: OWN_ID + id, project_id: project_id ?? undefined, ...fields, text, deleted: !entry }
    const mark = (sent: string): Promise<unknown> =>
      sql`insert into memory_upserts (server, entry_id, project_id, version) values (${this.#server}, ${id}, ${project_id}, ${sent})
        on conflict (server, entry_id) do update set project_id = excluded.project_id, version = excluded.version`
    // A call may arrive although its answer does not, and the entry must then still be removed when it is forgotten.
    if (entry) await mark('')
    const { refusal } = await client.call('memory_upsert', input, CALL_MS)
    if (refusal !== undefined) return refusal
    if (entry && version) await mark(version)
    else await sql`delete from memory_upserts where server = ${this.#server} and entry_id = ${id}`
    return undefined
  }

  #readUnsent(): Promise<Unsent[]> {
    return this.deps.sql<Unsent[]>`
      select coalesce(entry.id, entry_id) as id, entry.version,
        case when entry.id is null then sent.project_id else entry.project_id end as project_id
      from (
        select id, project_id, md5(row(project_id, agent, type, name, description, content)::text) as version
        from memory_entries where status = 'active' and user_id is null
      ) as entry full join (select * from memory_upserts where server = ${this.#server}) as sent on entry_id = entry.id
      where entry.version is distinct from sent.version order by entry.version nulls first`
  }

  #succeed(call: 'query' | 'upsert'): void {
    this.#errors[call] = null
  }

  #fail(call: 'query' | 'upsert', cause: unknown): void {
    const error = excerpt(redactSecrets(messageOf(cause)), 500)
    if (error !== this.#errors[call] && !this.#isClosed)
      this.deps.logger.warn({ call, error }, "the memory provider failed, and Tenuto's own stands in")
    this.#errors[call] = error
  }
}

/** The server holds entries, and is not asked to know the filters, or what anybody but the first admin may be told. */
function isForServer({ query, viewer, sources, agent, topic, entity, since, until }: RecallRequest): boolean {
  const isFiltered = [agent, topic, entity, since, until].some((filter) => filter !== undefined)
  return (
    query.trim() !== '' &&
    !isFiltered &&
    !viewer.inGroup &&
    isFirstAdmin(viewer) &&
    (sources?.includes('memory') ?? true)
  )
}
