import type { AgentProfile, PermissionAnswer } from '@tenuto/agents'
import {
  AwakeTimer,
  type HookFields,
  hasCode,
  optionTo,
  type PermissionAsk,
  type PermissionOption,
  type PermissionResolution,
  TenutoError,
} from '@tenuto/contracts'
import { found, newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import type { UserAnswer } from '../../store/chat-host.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { Core } from '../../store/core.ts'
import type { Turn } from '../agent-turn.ts'
import type { TaskKinds } from '../extensions.ts'
import type { TurnHookEvents } from '../turn-hook-events.ts'
import { addGrant, type Grant, isGranted } from './grants.ts'
import { decide, narrowest, subjectOf, type Verdict } from './rules.ts'

const ALWAYS: PermissionOption = { id: 'tenuto-allow-always', kind: 'allow_always', name: 'Always allow' }
const YES_OR_NO: PermissionOption[] = [
  { id: 'allow_once', kind: 'allow_once', name: 'Allow' },
  { id: 'reject_once', kind: 'reject_once', name: 'Refuse' },
]
const STOPPED: PermissionAnswer = { optionId: null }

interface Dependencies extends Pick<Core, 'sql' | 'config' | 'logger' | 'settings' | 'withRetry'> {
  taskKinds: TaskKinds
}

type Defined = AgentProfile['permissions']

interface Asker {
  turn: Turn
  cwd: string
  hooks: TurnHookEvents
}

interface OpenRequest {
  turn: Turn
  /** As the agent made it. */
  request: PermissionAsk
  grant: Grant
  settle(answer: PermissionAnswer): void
}

/** Decides an agent's requests by the chat's rules, and holds the rest open until someone answers or the turn ends. */
export class Permissions {
  /** Called when a request has been opened or settled. */
  onChange = (): void => {}
  readonly #open = new Map<string, OpenRequest>()

  constructor(private readonly deps: Dependencies) {}

  /** `defined` is what the agent's definition file asks for. */
  async ask(asker: Asker, request: PermissionAsk, defined?: Defined): Promise<PermissionAnswer> {
    const { turn, cwd, hooks } = asker
    const subject = storable(subjectOf(request, cwd))
    const grant = {
      projectId: turn.project.id,
      chatId: turn.chat.owner_id ?? turn.chat.id,
      kind: request.kind,
      subject,
    }
    const ruled = await this.deps.withRetry(() => this.#verdict(turn, cwd, request, grant, defined))
    const { kind: tool_kind, title, input = null, command = null, paths = [] } = request
    const asked = { tool_kind, title, input, command, paths }
    const verdict = await narrow(asker, { ...asked, decision: ruled })
    if (turn.signal.aborted) return STOPPED
    const answer =
      verdict === 'ask'
        ? await this.#askUser(turn, request, grant)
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
    const { project, chat } = turn
    const grant = { projectId: project.id, chatId: chat.owner_id ?? chat.id, kind: 'other', subject: title }
    if (await withRetry(() => isGranted(sql, grant))) return true
    turn.signal.throwIfAborted()
    return (await this.#askUser(turn, { kind: 'other', title, options: YES_OR_NO }, grant)).optionId === 'allow_once'
  }

  async answer(requestId: string, { option_id, scope, answers }: UserAnswer): Promise<void> {
    const open = this.#open.get(requestId)
    if (!open) throw await this.#whyClosed(requestId)
    const option = chosenOption(optionsShown(open.request), option_id)
    const always = option.kind === 'allow_always' && !open.request.questions
    const grant = always ? { ...open.grant, chatId: scope === 'project' ? null : open.grant.chatId } : null
    if (!(await this.#resolve(requestId, { option_id, by: 'user', answers }, grant)))
      throw await this.#whyClosed(requestId)
  }

  isAsking(taskId: string): boolean {
    return [...this.#open.values()].some(({ turn }) => turn.task.id === taskId)
  }

  /** Drops the open requests of a turn that has ended; the commit that ends it records them as settled. */
  forget(taskId: string): void {
    for (const open of this.#open.values()) if (open.turn.task.id === taskId) open.settle(STOPPED)
  }

  /** Reads the chat again, so that a change of its permissions holds at once. */
  async #verdict(
    { task, project }: Turn,
    cwd: string,
    request: PermissionAsk,
    grant: Grant,
    defined: Defined,
  ): Promise<Verdict> {
    const { sql, settings, taskKinds } = this.deps
    const { permissions: ofChat, hidden, owner_id } = await loadChat(sql, task.chat_id)
    // A chat that asks for everything is the user's last word.
    const own = ofChat === 'ask' || !defined || defined === 'read_only' ? ofChat : defined
    const isChild = taskKinds[task.kind]?.asksOwner && owner_id !== null
    const permissions = isChild ? narrowest(own, ofChat, (await loadChat(sql, owner_id)).permissions) : own
    const allowedCommands = settings.read(project).allowed_commands ?? []
    const verdict = decide(request, {
      access: task.access,
      permissions,
      alone: hidden && !isChild,
      cwd,
      allowedCommands,
    })
    return verdict === 'ask' && !request.questions && !request.each_time && (await isGranted(sql, grant))
      ? 'allow'
      : verdict
  }

  #askUser(turn: Turn, request: PermissionAsk, grant: Grant): Promise<PermissionAnswer> {
    const { config, logger } = this.deps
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
      this.#open.set(id, { turn, request, grant, settle })
      const stored = turn.stream.commit({
        events: [{ ...request, options: optionsShown(request), type: 'permission_request', request_id: id }],
        statements: (sql) => [sql`insert into permission_requests (id, chat_id) values (${id}, ${turn.chat.id})`],
      })
      stored.then((written) => (written ? this.onChange() : stop()), giveUp)
    })
  }

  /** Takes the request out first, so that of two answers at once only one counts. */
  async #resolve(id: string, resolution: PermissionResolution, grant: Grant | null): Promise<boolean> {
    const open = this.#open.get(id)
    if (!open) return false
    this.#open.delete(id)
    try {
      const written = await open.turn.stream.commit({
        events: [{ ...resolution, type: 'permission_resolved', request_id: id }],
        statements: (sql) => [
          sql`update permission_requests set resolved_at = now() where id = ${id}`,
          ...(grant ? [addGrant(sql, grant)] : []),
        ],
      })
      // The agent is only ever told "once": its own "always" would outlive the chat, or be written into the repo.
      const optionId = grant ? optionTo('allow', open.request) : resolution.option_id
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

export function chosenOption(options: PermissionOption[], optionId: string): PermissionOption {
  const option = options.find(({ id }) => id === optionId)
  if (option) return option
  const ids = options.map(({ id }) => id).join(', ')
  throw new TenutoError('invalid_request', `This request has no option "${optionId}". Choose one of: ${ids}.`)
}

export function alreadyAnswered(): TenutoError {
  return new TenutoError('already_answered', 'This request was already answered, or its turn has ended.')
}

function optionsShown({ options, questions, each_time }: PermissionAsk): PermissionOption[] {
  const once = options.findIndex(({ kind }) => kind === 'allow_once')
  const complete = questions || each_time || once < 0 || options.some(({ kind }) => kind === 'allow_always')
  return complete ? options : options.toSpliced(once + 1, 0, ALWAYS)
}
