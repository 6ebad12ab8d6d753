import {
  ANY_AGENT,
  type HeartbeatInfo,
  heartbeatOf,
  isSameAgent,
  messageOf,
  OWNER_ID,
  type SessionHealth,
  type WakeDecision,
  type WakeReason,
} from '@tenuto/contracts'
import { ensure, failedCheck, type Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import type { Reconciler } from '../../base/reconciler.ts'
import { storable } from '../../base/storable.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import { type Actor, owner, stranger, through } from '../../store/actor.ts'
import { spentBudget } from '../budgets/spending.ts'
import { readUserBudget, spentUserBudget } from '../budgets/user-budget.ts'
import type { Kernel, Registry } from '../feature.ts'
import { hasWorkFor } from '../work/work-items.ts'
import { readDecision, recordDecision } from './decisions.ts'
import { dueTime, isDormant, readFacts, type SessionFacts, whyIneligible } from './eligibility.ts'
import { type Heartbeat, infoOf, readHeartbeats } from './heartbeat.ts'
import OPEN_WORK from './open-work.md?raw'
import WAKE from './wake.md?raw'
import { nextOpening } from './windows.ts'

/** These pass with time or an edit of the file. Every other obstacle ends with a task, after which the chat is looked at again. */
const PASSING: WakeReason[] = ['invalid_heartbeat', 'cooldown', 'hourly_limit', 'budget', 'not_queued']
const BY_THE_CLOCK: WakeReason[] = ['outside_active_hours', 'quiet_window']

type Dependencies = Pick<Kernel, 'home' | 'sql' | 'config' | 'now' | 'pool' | 'tasks' | 'access'>

interface Session {
  facts: SessionFacts
  heartbeat: Heartbeat | undefined
}

/** Prompts idle sessions by their agents' heartbeat files. With no such file, nothing runs. */
export class Wakes {
  readonly #reconciler: Reconciler
  /** One decision at a time, since the hourly limit spans chats. */
  readonly #decisions = new KeyedQueue()
  #knownRules: string

  constructor(
    private readonly deps: Dependencies,
    register: Registry,
  ) {
    this.#knownRules = this.#rules()
    this.#reconciler = register.reconciler({
      name: 'a wake',
      open: () => this.#waiting(deps.sql`true`),
      advance: (chatId) => this.lookAt(chatId),
    })
  }

  /** Looks at every chat again if a heartbeat file has changed. */
  async followFiles(): Promise<void> {
    const rules = this.#rules()
    if (rules !== this.#knownRules) await this.#reconciler.wakeOpen()
    this.#knownRules = rules
  }

  async afterChangeIn(chatId: string): Promise<void> {
    const ofOwner = this.deps.sql`chats.id = (select coalesce(owner_id, id) from chats where id = ${chatId})`
    for (const { id } of await this.#waiting(ofOwner)) this.#reconciler.wake(id)
  }

  async status(within: Within = {}): Promise<{ heartbeats: HeartbeatInfo[]; sessions: SessionHealth[] }> {
    const sessions = await this.#recentSessions(isWithin(this.deps.sql, within))
    const agents = [
      ...(await this.deps.pool.list()).map(({ name }) => name),
      ...sessions.map(({ facts }) => facts.agent),
    ]
    return {
      heartbeats: this.#heartbeats().map((heartbeat) => checkAgent(infoOf(heartbeat), agents)),
      sessions: await Promise.all(sessions.map((session) => this.#healthOf(session))),
    }
  }

  async health(chatId: string): Promise<SessionHealth> {
    return this.#healthOf(found(await this.#session(chatId), 'chat', chatId))
  }

  wakeNow(chatId: string, actor: Actor): Promise<WakeDecision> {
    return this.#decisions.run('', async () =>
      this.#decide(
        found(await this.#session(chatId, { requested: actor.id === OWNER_ID }), 'chat', chatId),
        actor,
        true,
      ),
    )
  }

  /** Wakes the chat if that is due, and gives the milliseconds until it should be looked at again. */
  lookAt(chatId: string): Promise<number | null> {
    return this.#decisions.run('', () => this.#wakeIfDue(chatId))
  }

  async #wakeIfDue(chatId: string): Promise<number | null> {
    const [session] = await this.#session(chatId)
    const due = session && dueTime(session.facts, session.heartbeat)
    if (!due || !session.heartbeat) return null
    const { config, now } = this.deps
    if (due > now()) return due - now()
    const { reason } = await this.#decide(session, this.#actorOf(session.facts) ?? stranger(), false)
    if (isDormant(session.facts, config.wakes, now())) return null
    const { hours, interval_ms } = session.heartbeat
    const opening = BY_THE_CLOCK.includes(reason) ? nextOpening(hours, now()) : null
    if (opening) return opening - now()
    return PASSING.includes(reason) ? interval_ms : null
  }

  async #decide(session: Session, actor: Actor, requested: boolean): Promise<WakeDecision> {
    const { sql, tasks, now } = this.deps
    const { chat_id, agent, mode } = session.facts
    const id = newId()
    const record = (reason: WakeReason, detail: string | null = null): Statement[] =>
      recordDecision(sql, { id, chat_id, agent, reason, detail: storable(detail) }, now())
    const obstacle = await this.#obstacle(session, requested)
    if (obstacle) {
      await sql.batch(record(obstacle, session.heartbeat?.problem))
      return readDecision(sql, id)
    }
    const lead = (await hasWorkFor(sql, chat_id)) ? `${WAKE.trim()} ${OPEN_WORK.trim()}` : WAKE.trim()
    const text = `${lead}\n\n${session.heartbeat?.guidance}`
    // Checked again under the chat's lock, where a message that has just arrived cannot be missed.
    const statements = (): Statement[] => [
      ensure(sql, sql`(select count(*) = 1 from tasks where chat_id = ${chat_id} and ended_at is null)`, 'idle'),
      ...record(requested ? 'requested' : 'due'),
    ]
    try {
      const choice = { agent: agent ?? undefined, mode: mode ?? undefined }
      await tasks.send(chat_id, { ...choice, text, unattended: true }, through('wake', actor), {
        id,
        alongside: { statements },
      })
    } catch (error) {
      await sql.batch(failedCheck(error) === 'idle' ? record('busy') : record('not_queued', messageOf(error)))
    }
    return readDecision(sql, id)
  }

  async #obstacle({ facts, heartbeat }: Session, requested: boolean): Promise<WakeReason | null> {
    const { sql, config, now } = this.deps
    if (!requested && !this.#actorOf(facts)) return 'no_access'
    const reason = whyIneligible(facts, heartbeat, { bounds: config.wakes, now: now(), requested })
    if (reason) return reason
    const own = requested ? null : await readUserBudget(sql, (facts.actor ?? owner()).id)
    const spent =
      (await spentUserBudget(own, now())) ?? (await spentBudget(sql, { scope: 'chat', id: facts.chat_id }, now()))
    return spent ? 'budget' : null
  }

  #actorOf({ actor, project_id }: SessionFacts): Actor | null {
    return this.deps.access.atWork({ ...(actor ?? owner()), hook_depth: 0 }, project_id)
  }

  async #healthOf(session: Session): Promise<SessionHealth> {
    const { config, now, pool } = this.deps
    const { facts, heartbeat } = session
    const { chat_id, title, agent } = facts
    const ineligible = await this.#obstacle(session, false)
    const isWaiting = heartbeat?.enabled && (!ineligible || [...PASSING, ...BY_THE_CLOCK].includes(ineligible))
    const due = dueTime(facts, heartbeat)
    const next = isWaiting && due && nextOpening(heartbeat.hours, Math.max(due, now()))
    const resting = facts.holder !== null || pool.isWarm(chat_id, agent ?? '') ? 'idle' : 'closed'
    const state = facts.running ? 'active' : facts.crashed ? 'crashed' : resting
    return {
      chat_id,
      title,
      agent,
      state: facts.has_session ? state : null,
      last_active_at: facts.last_active_at?.toISOString() ?? null,
      ineligible,
      next_wake_at: next && !isDormant(facts, config.wakes, next) ? new Date(next).toISOString() : null,
    }
  }

  /** Of these chats, those that will be due a wake. */
  async #waiting(chats: Statement): Promise<{ id: string }[]> {
    const { config, now } = this.deps
    return (await this.#recentSessions(chats))
      .filter(({ facts, heartbeat }) => dueTime(facts, heartbeat) && !isDormant(facts, config.wakes, now()))
      .map(({ facts }) => ({ id: facts.chat_id }))
  }

  #rules(): string {
    return JSON.stringify(this.#heartbeats().map(infoOf))
  }

  /** Those of agents that have a heartbeat file. With none, the database is not asked. */
  async #recentSessions(chats: Statement): Promise<Session[]> {
    const { sql, config, now } = this.deps
    const heartbeats = this.#heartbeats()
    if (heartbeats.length === 0) return []
    const latest = await this.#latestChat(heartbeats)
    const recent = sql`archived_at is null and (lower(chats.agent) = any(${agentsOf(heartbeats)}::text[]) or chats.id = ${latest})
      and updated_at > ${new Date(now() - config.wakes.dormant_after)}::timestamptz`
    return this.#sessions(sql`${chats} and ${recent}`, heartbeats, latest)
  }

  /** A wake that the first admin asks for takes the workspace's file in any chat. */
  async #session(chatId: string, { requested = false } = {}): Promise<Session[]> {
    const heartbeats = this.#heartbeats()
    const latest = requested ? chatId : await this.#latestChat(heartbeats)
    return this.#sessions(this.deps.sql`chats.id = ${chatId}`, heartbeats, latest)
  }

  async #sessions(chats: Statement, heartbeats: Heartbeat[], latest: string | null): Promise<Session[]> {
    return (await readFacts(this.deps.sql, chats, this.deps.now())).map((facts) => {
      const heartbeat = heartbeatOf(heartbeats, facts.agent)
      return { facts, heartbeat: heartbeat?.agent === ANY_AGENT && facts.chat_id !== latest ? undefined : heartbeat }
    })
  }

  /** The one chat that the workspace's file wakes: its chores are the first admin's, and each is to be done once. */
  async #latestChat(heartbeats: Heartbeat[]): Promise<string | null> {
    if (!heartbeats.some(({ agent }) => agent === ANY_AGENT)) return null
    const [chat] = await this.deps.sql<{ id: string }[]>`
      select id from chats where not hidden and archived_at is null and lower(agent) <> all(${agentsOf(heartbeats)}::text[])
        and not exists (select from tasks where chat_id = chats.id and actor->>'id' <> ${OWNER_ID})
      order by updated_at desc limit 1`
    return chat?.id ?? null
  }

  #heartbeats(): Heartbeat[] {
    return readHeartbeats(this.deps.home, this.deps.config)
  }
}

function agentsOf(heartbeats: Heartbeat[]): string[] {
  return heartbeats.map(({ agent }) => agent.toLowerCase())
}

/** Only a notice, since a repo may define the agent. */
function checkAgent(heartbeat: HeartbeatInfo, agents: (string | null)[]): HeartbeatInfo {
  if (heartbeat.agent === ANY_AGENT) {
    const notice = 'It wakes the latest chat whose agent has no HEARTBEAT.md of its own.'
    return heartbeat.enabled ? { ...heartbeat, notices: [...heartbeat.notices, notice] } : heartbeat
  }
  if (agents.some((agent) => isSameAgent(agent, heartbeat.agent))) return heartbeat
  const notice = `There is no agent "${heartbeat.agent}" in the home. The folder needs a name that \`tenuto agents\` lists.`
  return { ...heartbeat, notices: [...heartbeat.notices, notice] }
}
