import { isDeepStrictEqual } from 'node:util'
import type { PermissionAnswer } from '@tenuto/agents'
import {
  AwakeTimer,
  type HookFields,
  hasCode,
  optionTo,
  type PermissionAsk,
  type PermissionOption,
  type PermissionResolution,
  type TenutoError,
} from '@tenuto/contracts'
import { found, newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import type { UserAnswer } from '../../store/chat-host.ts'
import type { Core } from '../../store/core.ts'
import type { Turn } from '../agent-turn.ts'
import type { TurnHookEvents } from '../turn-hook-events.ts'
import { addGrant, type GrantScope, grantsFor, readGrants, takeSingleGrant } from './grants.ts'
import { alreadyAnswered, chosenOption, optionsShown } from './options.ts'
import { subjectOf, type Verdict } from './rules.ts'
import { type Defined, type Policy, type RulingDependencies, readPolicy, rule, scopeOfGrants } from './ruling.ts'

const YES_OR_NO: PermissionOption[] = [
  { id: 'allow_once', kind: 'allow_once', name: 'Allow' },
  { id: 'reject_once', kind: 'reject_once', name: 'Refuse' },
]
const STOPPED: PermissionAnswer = { optionId: null }

type Dependencies = RulingDependencies & Pick<Core, 'config' | 'logger' | 'withRetry'>

interface Asker {
  turn: Turn
  cwd: string
  folder?: string
  hooks: TurnHookEvents
  /** It runs its own tools, so its request is the one chance to stop a call. */
  isExternal: boolean
}

interface Question {
  turn: Turn
  /** With the agent's own options. */
  request: PermissionAsk
  /** What "always allow" grants, if the request has no prefixes. */
  subject: string
  /** The verdict by what the user has allowed since. */
  reconsider(): Promise<Verdict>
}

interface OpenRequest extends Question {
  settle(answer: PermissionAnswer): void
}

/** Decides an agent's requests by the chat's rules, and holds the rest open until someone answers or the turn ends. */
export class Permissions {
  /** Called when a request has been opened or settled. */
  onChange = (): void => {}
  readonly #open = new Map<string, OpenRequest>()
  #reviewed = Promise.resolve()

  constructor(private readonly deps: Dependencies) {}

  async ask(asker: Asker, given: PermissionAsk, profile: Defined): Promise<PermissionAnswer> {
    const { turn, cwd, folder, hooks } = asker
    const { kind: tool_kind, title, input = null, command = null, paths = [] } = given
    const asked = { tool_kind, title, input, command, paths }
    const read = (): Promise<Policy> => this.deps.withRetry(() => readPolicy(this.deps, turn, given.kind, profile))
    let policy = await read()
    let ruling = await rule(given, policy, cwd, folder)
    const isRefused = asker.isExternal && (await hooks.external.refuses(given))
    const verdict = isRefused ? 'refuse' : await narrow(asker, { ...asked, decision: ruling.verdict })
    // Hooks have their say again only if the rules have changed theirs.
    const reconsider = async (): Promise<Verdict> => {
      const [before, latest] = [ruling.verdict, await read()]
      if (isDeepStrictEqual(latest, policy)) return 'ask'
      policy = latest
      ruling = await rule(given, policy, cwd, folder)
      return ruling.verdict === before ? 'ask' : narrow(asker, { ...asked, decision: ruling.verdict })
    }
    if (turn.signal.aborted) return STOPPED
    const request = { ...given, prefixes: ruling.prefixes }
    const answer =
      verdict === 'ask'
        ? await this.#askUser({ turn, request, subject: storable(subjectOf(given, cwd, folder)), reconsider })
        : { optionId: optionTo(verdict === 'allow' ? 'allow' : 'reject', request) }
    if (turn.signal.aborted) return answer
    const allowed = request.options.some(({ id, kind }) => id === answer.optionId && kind.startsWith('allow'))
    void hooks.fire('permission.resolved', { ...asked, allowed })
    if (!allowed) void hooks.fire('permission.denied', asked)
    return answer
  }

  /** A question of Tenuto's own, which the user is asked whatever the chat's permissions are, unless a grant covers it. */
  async confirm(turn: Turn, title: string): Promise<boolean> {
    const { sql, withRetry } = this.deps
    const reconsider = async (): Promise<Verdict> => {
      const grants = await withRetry(() => readGrants(sql, scopeOfGrants(turn), 'other'))
      return grants.some(({ subject }) => subject === title) ? 'allow' : 'ask'
    }
    if ((await reconsider()) === 'allow') return true
    turn.signal.throwIfAborted()
    const request: PermissionAsk = { kind: 'other', title, options: YES_OR_NO }
    return (await this.#askUser({ turn, request, subject: title, reconsider })).optionId === 'allow_once'
  }

  async answer(requestId: string, { option_id, scope, answers, actor }: UserAnswer): Promise<void> {
    const open = this.#open.get(requestId)
    if (!open) throw await this.#whyClosed(requestId)
    const option = chosenOption(optionsShown(open.request), option_id)
    const always = option.kind === 'allow_always' && !open.request.questions
    const reach = { ...scopeOfGrants(open.turn), ...(scope === 'project' && { chatId: null }) }
    if (!(await this.#resolve(requestId, { option_id, by: 'user', answers, actor }, always ? reach : null)))
      throw await this.#whyClosed(requestId)
  }

  /** Settles the waiting requests that a change of permissions or a new grant has decided. It never rejects. */
  review(): Promise<void> {
    this.#reviewed = this.#reviewed.then(async () => {
      for (const [id, open] of [...this.#open]) {
        await this.#review(id, open).catch((err) => this.deps.logger.warn({ err }, 'could not look at a request again'))
      }
    })
    return this.#reviewed
  }

  isAsking(taskId: string): boolean {
    return [...this.#open.values()].some(({ turn }) => turn.task.id === taskId)
  }

  /** Drops the open requests of a turn that has ended; the commit that ends it records them as settled. */
  forget(taskId: string): void {
    for (const open of this.#open.values()) if (open.turn.task.id === taskId) open.settle(STOPPED)
  }

  async #review(id: string, open: OpenRequest): Promise<void> {
    if (open.request.questions || !this.#open.has(id)) return
    const verdict = await open.reconsider()
    if (verdict === 'ask') return
    const option_id = optionTo(verdict === 'allow' ? 'allow' : 'reject', open.request)
    await this.#resolve(id, { option_id, by: 'rules' }, null)
  }

  /** The user may have answered this very request already, after a restart had cut off the turn before. */
  async #askUser(question: Question): Promise<PermissionAnswer> {
    const { sql, withRetry } = this.deps
    const { turn, request } = question
    if (await withRetry(() => takeSingleGrant(sql, turn.task, request))) return { optionId: optionTo('allow', request) }
    return turn.signal.aborted ? STOPPED : this.#wait(question)
  }

  #wait(question: Question): Promise<PermissionAnswer> {
    const { config, logger } = this.deps
    const { turn, request } = question
    const id = newId()
    return new Promise((resolve) => {
      const stop = (): void => settle(STOPPED)
      const giveUp = (err: unknown): void => {
        logger.error({ err, task: turn.task.id }, 'could not store a permission request or its time-out')
        settle({ optionId: optionTo('reject', request) })
      }
      const timeOut = (): void => {
        this.#resolve(id, { option_id: optionTo('reject', request), by: 'timeout' }, null).catch(giveUp)
      }
      const timer = turn.task.unattended ? new AwakeTimer(config.turns.unattended_timeout, timeOut) : undefined
      const settle = (answer: PermissionAnswer): void => {
        this.#open.delete(id)
        timer?.clear()
        turn.signal.removeEventListener('abort', stop)
        resolve(answer)
        this.onChange()
      }
      turn.signal.addEventListener('abort', stop)
      this.#open.set(id, { ...question, settle })
      const stored = turn.stream.commit({
        events: [{ ...request, options: optionsShown(request), type: 'permission_request', request_id: id }],
        statements: (sql) => [sql`insert into permission_requests (id, chat_id) values (${id}, ${turn.chat.id})`],
      })
      stored.then((written) => (written ? this.onChange() : stop()), giveUp)
    })
  }

  /** Takes the request out first, so that of two answers at once only one counts. */
  async #resolve(id: string, resolution: PermissionResolution, always: GrantScope | null): Promise<boolean> {
    const open = this.#open.get(id)
    if (!open) return false
    this.#open.delete(id)
    try {
      const written = await open.turn.stream.commit({
        events: [{ ...resolution, type: 'permission_resolved', request_id: id }],
        statements: (sql) => [
          sql`update permission_requests set resolved_at = now() where id = ${id}`,
          ...(always ? grantsFor(open.request, open.subject).map((grant) => addGrant(sql, always, grant)) : []),
        ],
      })
      // The agent is only ever told "once": its own "always" would outlive the chat, or be written into the repo.
      const optionId = always ? optionTo('allow', open.request) : resolution.option_id
      open.settle(written ? { optionId, answers: resolution.answers } : STOPPED)
      return written
    } catch (error) {
      this.#open.set(id, open)
      throw error
    }
  }

  async #whyClosed(id: string): Promise<TenutoError> {
    found(await this.deps.sql`select 1 from permission_requests where id = ${id}`, 'permission request', id)
    return alreadyAnswered()
  }
}

/** The rules' verdict as hooks leave it. The agent is told only that it is refused, so the reason goes in the chat. */
async function narrow({ turn, hooks }: Asker, request: HookFields<'permission.request'>): Promise<Verdict> {
  try {
    return (await hooks.fire('permission.request', request)).decision
  } catch (error) {
    if (turn.signal.aborted) return 'refuse'
    if (!hasCode(error, 'hook_denied', 'hook_failed')) throw error
    turn.stream.emit({ type: 'notice', level: 'warning', code: error.code, text: error.message })
    return 'refuse'
  }
}
