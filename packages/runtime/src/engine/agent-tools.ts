import { createHmac, timingSafeEqual } from 'node:crypto'
import { type Access, type McpServerConfig, type Need, PLAN_MODE, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { z } from 'zod'
import type { Access as Rights } from '../store/access.ts'
import { type Actor, owner, stranger } from '../store/actor.ts'
import { FRONT, type TaskRow } from '../store/task-row.ts'
import type { ClaimedTask } from '../workspace/worktrees.ts'

export const MCP_PATH = '/mcp'

export interface ToolEndpoint {
  url: string
  token: string
  /** Earlier tokens, and when each was replaced. */
  retired?: { token: string; at: number }[]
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
  /** Those of its chat. A caller that is not known is `inGroup` if it could be. */
  conversationId: string | null
  inGroup: boolean
  /** In a confined project: the only user that it acts for. A member can read their agent's credential, and keep it. */
  user?: string
}

type Readers = Pick<Caller, 'conversationId' | 'inGroup'>
type Session = Readers & { tasks: TaskRow[] }

export interface AgentTool<Input extends z.ZodObject = z.ZodObject> {
  name: string
  description: string
  /** What the description goes on to say to this caller. */
  detailsFor?(caller: Caller): Promise<string>
  input: Input
  /** What the actor of the caller's task must have, in its project. */
  needs: Need
  /** It changes nothing. Some agents hide every other tool in their plan mode. */
  readOnly?: boolean
  /** It tells or keeps what may be personal, so it is withheld where a group reads the chat. */
  personal?: boolean
  /** Without it, everyone is offered the tool. Agents list tools once a session, so it must not vary by turn. */
  offeredTo?(caller: Caller): boolean | Promise<boolean>
  /** Gives the text that the agent reads. It reads a `TenutoError` too, as the tool's failure. */
  run(input: z.output<Input>, caller: Caller, signal: AbortSignal): Promise<string>
}

/** Stands around every call of every tool. `run` makes the call, with the input that it is given. */
export type ToolWrapper = (
  tool: Pick<AgentTool, 'name' | 'input'>,
  input: Record<string, unknown>,
  caller: Caller,
  signal: AbortSignal,
  run: (input: Record<string, unknown>) => Promise<string>,
) => Promise<string>

/** The tools of the MCP server `tenuto`, which every agent session is given. */
export class AgentTools {
  wrapper: ToolWrapper = (_tool, input, _caller, _signal, run) => run(input)
  readonly #tools: AgentTool[] = []

  constructor(
    private readonly sql: Sql,
    private readonly endpoint: () => ToolEndpoint,
    /** Only the front has it, and only there do tools run. */
    private readonly rights?: Rights,
  ) {}

  get all(): readonly AgentTool[] {
    return this.#tools
  }

  add<Input extends z.ZodObject>(tool: AgentTool<Input>): void {
    const run: typeof tool.run = async (input, caller, signal) => {
      await this.rights?.check(await this.#actorOf(caller), tool.needs, { project_id: caller.projectId })
      if (!tool.readOnly && caller.task?.mode === PLAN_MODE)
        throw new TenutoError(
          'invalid_state',
          `${tool.name} changes things, and so must wait until the plan is approved.`,
        )
      return tool.run(input, caller, signal)
    }
    const wrapped: AgentTool['run'] = (input, caller, signal) =>
      this.wrapper(tool, input, caller, signal, (given) => run(given as z.output<Input>, caller, signal))
    // Not a copy, since a tool's fields may be getters.
    this.#tools.push(Object.create(tool, { run: { value: wrapped } }))
  }

  /** The same for every turn of a session, so that it stays warm. With `isShared`, for its agent's whole group too. */
  serverFor(
    {
      task,
      chat,
      project,
    }: Omit<ClaimedTask, 'task'> & { task: Pick<TaskRow, 'access' | 'agent' | 'task_group' | 'chat_id' | 'actor'> },
    isShared: boolean,
  ): McpServerConfig {
    const { url, token } = this.endpoint()
    const { access, agent, task_group, chat_id } = task
    const group = access === 'write' ? null : task_group
    const place = isShared ? { chat: null, host: chat.holder ?? FRONT } : { chat: chat_id, fence: chat.fence }
    const user = project.confined ? task.actor.id : undefined
    const holder: Holder = { access, project: project.id, agent, group, user, ...place }
    return { url: url + MCP_PATH, headers: { Authorization: `Bearer ${issueCredential(holder, token)}` } }
  }

  /**
   * Throws `unauthorized` for a credential that is not ours, whose user has lost the project, or whose chat is archived,
   * gone or on another host now. One that a replaced token signed lasts to the end of the turn that was running then.
   */
  async callerOf(credential: string): Promise<Caller> {
    const { token, retired = [] } = this.endpoint()
    for (const signer of [{ token, at: null }, ...retired]) {
      const holder = readCredential(credential, signer.token)
      if (!holder || this.#hasLostAccess(holder)) continue
      const session = await (holder.chat === null ? this.#findSharers(holder) : this.#findOwner(holder))
      const { at } = signer
      if (session && (at === null || session.tasks.some(({ started_at }) => Number(started_at) <= at)))
        return toCaller(holder, session)
    }
    throw new TenutoError('unauthorized', 'Send the credential that Tenuto gave this session, as a bearer token.')
  }

  async offeredTo(caller: Caller): Promise<AgentTool[]> {
    const offered = await Promise.all(this.#tools.map((tool) => tool.offeredTo?.(caller) ?? true))
    return this.#tools.filter((tool, index) => offered[index] && !(tool.personal && caller.inGroup))
  }

  #hasLostAccess({ user, project }: Holder): boolean {
    if (!user) return false
    const actor = this.rights?.actorOf(user)
    return !actor || !this.rights?.atWork(actor, project)
  }

  /** Between turns, and among sessions that share a credential, it is whoever the latest task was for. */
  async #actorOf({ task, chatId, projectId, agent, access, group, user }: Caller): Promise<Actor> {
    if (task) return task.actor
    const sql = this.sql
    const which = chatId ? sql`chat_id = ${chatId}` : sql`task_group is not distinct from ${group}`
    const [latest] = await sql<Pick<TaskRow, 'actor'>[]>`select actor from tasks join chats on chats.id = chat_id
      where project_id = ${projectId} and ${which} and tasks.agent = ${agent} and tasks.access = ${access}
        and actor->>'id' = coalesce(${user ?? null}, actor->>'id')
      order by started_at desc nulls last limit 1`
    return latest?.actor ?? (user || this.rights?.hasTeam ? stranger() : owner())
  }

  /** With its running tasks; null if the credential has ended. */
  async #findOwner({ chat, fence, agent, access }: Holder & Owner): Promise<Session | null> {
    const sql = this.sql
    const [[open], tasks] = await sql.batch([
      sql<Readers[]>`select conversation_id as "conversationId", in_group as "inGroup" from chats
        where id = ${chat} and archived_at is null and fence = ${fence}`,
      sql<TaskRow[]>`select tasks.* from tasks join chats on chats.id = chat_id and fence = ${fence}
        where chat_id = ${chat} and state = 'running' and tasks.agent = ${agent} and tasks.access = ${access}`,
    ])
    return open ? { ...open, tasks } : null
  }

  /** A lost worker holds no chat. */
  async #findSharers({ project, host, agent, group }: Holder & Sharers): Promise<Session | null> {
    const sql = this.sql
    const holder = host === FRONT ? null : host
    const [known, tasks] = await sql.batch([
      sql`select from projects where id = ${project}
        and (${holder}::text is null or exists (select from chats where project_id = ${project} and holder = ${holder}))`,
      sql<(TaskRow & Readers)[]>`select tasks.*, conversation_id as "conversationId", in_group as "inGroup"
        from tasks join chats on chats.id = chat_id
        where state = 'running' and project_id = ${project} and tasks.access = 'read_only' and tasks.agent = ${agent}
          and task_group is not distinct from ${group} and host = ${host} and holder is not distinct from ${holder}
        order by started_at`,
    ])
    const conversationId = (tasks.length === 1 && tasks[0]?.conversationId) || null
    return known.length > 0 ? { tasks, conversationId, inGroup: tasks.some(({ inGroup }) => inGroup) } : null
  }
}

/** Of the sessions that share a credential, the caller is known while it is the only one at work. */
function toCaller({ project, access, group, agent, chat, user }: Holder, { tasks, ...readers }: Session): Caller {
  const own = tasks.filter(({ actor }) => actor.id === (user ?? actor.id))
  const task = (own.length === 1 && own[0]) || null
  return { projectId: project, access, group, agent, user, chatId: chat ?? task?.chat_id ?? null, task, ...readers }
}

/** One session. The fence moves on whenever its chat changes hosts. */
interface Owner {
  chat: string
  fence: number
}

/** One agent's read-only sessions on one host, which share a process and a folder, and so one set of MCP servers. */
interface Sharers {
  chat: null
  host: string
}

/** Whom a credential stands for. */
type Holder = Pick<Caller, 'access' | 'agent' | 'group' | 'user'> & { project: string } & (Owner | Sharers)

/** Signed with the daemon's token, so it needs no row and outlives a restart. */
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
