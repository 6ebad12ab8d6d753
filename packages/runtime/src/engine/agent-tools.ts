import { createHmac, timingSafeEqual } from 'node:crypto'
import { type Access, type McpServerConfig, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { z } from 'zod'
import type { TaskRow } from '../store/task-row.ts'
import type { ClaimedTask } from '../workspace/worktrees.ts'

export const MCP_PATH = '/mcp'

export interface ToolEndpoint {
  url: string
  token: string
}

/** The session behind a call. */
export interface Caller {
  projectId: string
  access: Access
  /** A read-only session's `task_group`. */
  group: string | null
  /** Null, like `task`, while several sessions that share its credential are running. */
  chatId: string | null
  agent: string
  /** Its running task; null between turns. */
  task: TaskRow | null
}

export interface AgentTool<Input extends z.ZodObject = z.ZodObject> {
  name: string
  description: string
  /** What the description goes on to say to this caller. */
  detailsFor?(caller: Caller): Promise<string>
  input: Input
  /** It changes nothing. Some agents hide every other tool in their plan mode. */
  readOnly?: boolean
  /** Without it, everyone is offered the tool. Agents list tools once a session, so it must not vary by turn. */
  offeredTo?(caller: Caller): boolean | Promise<boolean>
  /** Gives the text that the agent reads. It reads a `TenutoError` too, as the tool's failure. */
  run(input: z.output<Input>, caller: Caller, signal: AbortSignal): Promise<string>
}

/** The tools of the MCP server `tenuto`, which every agent session is given. */
export class AgentTools {
  readonly #tools: AgentTool[] = []

  constructor(
    private readonly sql: Sql,
    private readonly endpoint: () => ToolEndpoint,
  ) {}

  add<Input extends z.ZodObject>(tool: AgentTool<Input>): void {
    this.#tools.push(tool)
  }

  /** The same for every turn of a session, so that it stays warm. With `isShared`, for its agent's whole group too. */
  serverFor({ task, project }: ClaimedTask, isShared: boolean): McpServerConfig {
    const { url, token } = this.endpoint()
    const { access, agent, task_group, chat_id } = task
    const group = access === 'write' ? null : task_group
    const holder: Holder = { access, project: project.id, agent, group, chat: isShared ? null : chat_id }
    return { url: url + MCP_PATH, headers: { Authorization: `Bearer ${issueCredential(holder, token)}` } }
  }

  /** Throws `unauthorized` for a credential that is not ours, or whose chat is archived or gone. */
  async callerOf(credential: string): Promise<Caller> {
    const holder = readCredential(credential, this.endpoint().token)
    const caller = holder && (await (holder.chat === null ? this.#sharer(holder) : this.#owner(holder)))
    if (caller) return caller
    throw new TenutoError('unauthorized', 'Send the credential that Tenuto gave this session, as a bearer token.')
  }

  async offeredTo(caller: Caller): Promise<AgentTool[]> {
    const offered = await Promise.all(this.#tools.map((tool) => tool.offeredTo?.(caller) ?? true))
    return this.#tools.filter((_, index) => offered[index])
  }

  async #owner({ project, chat, ...holder }: Holder): Promise<Caller | null> {
    const sql = this.sql
    const [open, [task = null]] = await sql.batch([
      sql`select from chats where id = ${chat} and archived_at is null`,
      sql<TaskRow[]>`select * from tasks
        where chat_id = ${chat} and state = 'running' and agent = ${holder.agent} and access = ${holder.access}`,
    ])
    return open.length > 0 ? { ...holder, projectId: project, chatId: chat, task } : null
  }

  /** Of the sessions that share a credential, the caller is known while it is the only one at work. */
  async #sharer({ project, chat: _, ...holder }: Holder): Promise<Caller | null> {
    const sql = this.sql
    const [known, tasks] = await sql.batch([
      sql`select from projects where id = ${project}`,
      sql<TaskRow[]>`select tasks.* from tasks join chats on chats.id = chat_id
        where state = 'running' and project_id = ${project} and tasks.access = 'read_only'
          and tasks.agent = ${holder.agent} and task_group is not distinct from ${holder.group} limit 2`,
    ])
    const task = (tasks.length === 1 && tasks[0]) || null
    return known.length > 0 ? { ...holder, projectId: project, chatId: task?.chat_id ?? null, task } : null
  }
}

/** Whom a credential stands for. */
interface Holder {
  access: Access
  project: string
  agent: string
  /** A read-only session's `task_group`. */
  group: string | null
  /** Null where one agent's read-only sessions share a process and a folder, and with them one set of MCP servers. */
  chat: string | null
}

/** Signed with the daemon's token, so it needs no row, outlives a restart, and ends when the token is replaced. */
function issueCredential(holder: Holder, token: string): string {
  const claims = Buffer.from(JSON.stringify(holder)).toString('base64url')
  return `${claims}.${createHmac('sha256', token).update(`mcp:${claims}`).digest('base64url')}`
}

function readCredential(credential: string, token: string): Holder | null {
  try {
    const holder: Holder = JSON.parse(Buffer.from(credential.replace(/\..*/s, ''), 'base64url').toString())
    return timingSafeEqual(Buffer.from(credential), Buffer.from(issueCredential(holder, token))) ? holder : null
  } catch {
    return null
  }
}
