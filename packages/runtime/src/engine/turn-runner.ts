import { messageOf, type Part, PLAN_MODE, readSlash, type TaskError, TenutoError } from '@tenuto/contracts'
import { explainDatabaseError } from '@tenuto/db'
import type { Attempts } from '../base/attempts.ts'
import type { TaskToStart } from '../store/chat-host.ts'
import { type ChatWrite, together } from '../store/chat-log.ts'
import { loadChat } from '../store/chat-row.ts'
import { NO_REPLY, type Reply, readRunningReply } from '../store/reply.ts'
import { FRONT } from '../store/task-row.ts'
import type { TaskWorktrees } from '../workspace/task-worktrees.ts'
import type { ActiveTask, Checkpoint } from '../workspace/worktrees.ts'
import { type AgentTurnDependencies, promptAgent, startAhead, type Turn } from './agent-turn.ts'
import { type Claim, claimTask, readClaim } from './claim.ts'
import type { TaskRunner } from './dispatcher.ts'
import type { TurnHooks } from './feature-hooks.ts'
import type { Flight } from './in-flight.ts'
import { commandOf, noCommandsInAskMode } from './tasks.ts'
import { commitEnd, type Outcome, type TurnEnd } from './turn-end.ts'
import { TurnStream } from './turn-stream.ts'

export const INTERRUPTED = 'Tenuto stopped during this turn. What it said and changed is kept; Continue picks it up.'

const WORKER_LOST =
  'Its worker was lost during this turn. What it said is kept, but not what it changed in files; Retry runs it again.'

interface Dependencies extends AgentTurnDependencies {
  attempts: Attempts
  worktrees: TaskWorktrees
  turnHooks: TurnHooks[]
}

/** Takes one task from its claim to its committed end. */
export class TurnRunner implements TaskRunner {
  constructor(private readonly deps: Dependencies) {}

  claim(task: TaskToStart, queueing?: ChatWrite): Promise<Claim | null> {
    const values = Object.assign({}, ...this.deps.turnHooks.map(({ readAtClaim }) => readAtClaim))
    return claimTask(this.deps.log, task, queueing, values)
  }

  async run(claim: Claim, flight: Flight): Promise<void> {
    const { log, permissions } = this.deps
    const { task } = claim
    const fail = (error: unknown): void => flight.stop.abort(this.#explain(error))
    const stream = new TurnStream(log, task, fail)
    const unknown = { model: task.model, origin: null, additions: [], delivered: false }
    const controls = { signal: flight.stop.signal, steering: flight.steering, isPlanning: task.mode === PLAN_MODE }
    const turn: Turn = { ...claim, ...unknown, ...controls, stream, fail, cleanUps: [] }
    const outcome = await this.#checkReadOnly(turn, await this.#perform(turn, flight))
    flight.finishing = true
    const reply = await stream.close()
    permissions.forget(task.id)
    const { model, origin, additions, delivered, isPlanning } = turn
    await this.#end(claim, { ...outcome, reply, model, origin, additions, delivered, isPlanning })
  }

  /** A task left running by a daemon or worker that died: its reply is what its frames hold. */
  async endAbandoned(next: TaskToStart, flight: Flight): Promise<void> {
    const { sql, attempts } = this.deps
    flight.finishing = true
    const claim = await readClaim(sql, next.id, await loadChat(sql, next.chat_id))
    if (claim.task.state !== 'running') return
    const read = (): Promise<Reply> => readRunningReply(sql, claim.task)
    // With no checkpoint its files stay in the worktree, and are staged when they are next looked at.
    const fail = (reason: TenutoError, reply: Reply): Promise<void> => {
      const end = { ...interruption(claim, next, reply), error: taskError(reason), checkpoint: null }
      return commitEnd(this.deps, claim.task, { ...end, state: 'failed' }, {})
    }
    return attempts.make({
      name: `the end of task ${next.id}`,
      run: async () => this.#end(claim, interruption(claim, next, await read())),
      giveUp: async (reason) => fail(reason, await read()),
      skip: (reason) => fail(reason, NO_REPLY),
    })
  }

  async #perform(turn: Turn, flight: Flight): Promise<Outcome> {
    const { worktrees, turnHooks } = this.deps
    const active: ActiveTask = { ...turn, emit: (event) => turn.stream.emit(event) }
    try {
      turn.signal.throwIfAborted()
      if (turn.task.kind === 'command' && turn.task.access === 'read_only') throw noCommandsInAskMode()
      for (const { beforeTurn } of turnHooks) {
        if ((await beforeTurn?.(turn)) === 'answered') return { state: 'completed', error: null }
      }
      const needsStart = turn.task.kind !== 'command' && !this.deps.pool.isWarm(turn.task.chat_id, turn.task.agent)
      const unbuilt = needsStart ? worktrees.plannedWorkplace(turn) : null
      const letGo = unbuilt && (await startAhead(this.deps, turn, unbuilt))
      if (letGo) turn.cleanUps.push(letGo)
      const emit: ActiveTask['emit'] = (event) => {
        flight.inSetUp = 'status' in event && event.status === 'running'
        active.emit(event)
      }
      const workplace = await worktrees.prepare({ ...active, emit })
      if (turn.task.kind === 'command') await worktrees.runCommand(active, workplace, commandOf(turn.text))
      else if ((await promptAgent(this.deps, turn, workplace)) === 'cancelled') return stopped(turn.signal)
      return turn.signal.aborted ? stopped(turn.signal) : { state: 'completed', error: null }
    } catch (error) {
      return turn.signal.aborted ? stopped(turn.signal) : { state: 'failed', error: taskError(this.#explain(error)) }
    } finally {
      for (const cleanUp of turn.cleanUps) await cleanUp()
    }
  }

  /** A read-only task that changed a file has failed, however it ended. */
  async #checkReadOnly(turn: Turn, outcome: Outcome): Promise<Outcome> {
    try {
      if (turn.task.access === 'read_only') await this.deps.worktrees.checkUnchanged(turn)
      return outcome
    } catch (error) {
      return { state: 'failed', error: taskError(this.#explain(error)) }
    }
  }

  /** A turn whose files could not be checkpointed has failed, whatever the agent said. */
  async #end(claim: Claim, ending: Omit<TurnEnd, 'checkpoint'>): Promise<void> {
    const { worktrees, withRetry } = this.deps
    let end: TurnEnd
    try {
      const checkpoint: Checkpoint | null =
        claim.task.access === 'write' ? await withRetry(() => worktrees.checkpoint(claim)) : null
      end = { ...ending, checkpoint }
    } catch (error) {
      const { code, message } = this.#explain(error)
      const unsaved = { code, message: `The worktree could not be checkpointed; its files are still there. ${message}` }
      const state = ending.state === 'completed' ? 'failed' : ending.state
      end = { ...ending, state, error: ending.error ?? unsaved, checkpoint: null }
    }
    const added = this.deps.turnHooks.map(({ atEnd }) => atEnd?.(claim, end) ?? {})
    await commitEnd(this.deps, claim.task, end, together(...added))
  }

  #explain(error: unknown): TenutoError {
    const explained = explainDatabaseError(error)
    if (explained instanceof TenutoError) return explained
    this.deps.logger.error({ err: error }, 'a turn failed')
    return new TenutoError('internal', `Tenuto failed in this turn: ${messageOf(error)}. See daemon.log in its home.`)
  }
}

function interruption(claim: Claim, { holder }: TaskToStart, reply: Reply): Omit<TurnEnd, 'checkpoint'> {
  const ranHere = (claim.task.host ?? FRONT) === (holder ?? FRONT)
  return {
    state: 'interrupted',
    error: ranHere ? { code: 'interrupted', message: INTERRUPTED } : { code: 'worker_lost', message: WORKER_LOST },
    reply,
    // An agent whose edits went with its worker learns of that from the record of this turn.
    delivered: ranHere && showsDelivery(claim, reply),
    model: claim.task.model,
    origin: claim.task.session_origin ?? (claim.session && 'warm'),
    additions: [],
    isPlanning: claim.task.mode === PLAN_MODE,
  }
}

/** Judged from the log alone. Notices and commands may be Tenuto's own, and a slash command is sent with nothing else. */
function showsDelivery({ text }: Claim, { parts }: Reply): boolean {
  const isAgents = (part: Part): boolean => (part.type === 'tool' ? part.kind !== 'execute' : part.type !== 'notice')
  return !readSlash(text) && parts.some(isAgents)
}

/** A user's stop carries no reason; Tenuto's own carries the error that caused it. */
function stopped({ reason }: AbortSignal): Outcome {
  if (!(reason instanceof TenutoError)) return { state: 'cancelled', error: null }
  return { state: reason.code === 'interrupted' ? 'interrupted' : 'failed', error: taskError(reason) }
}

function taskError({ code, message, details: { resets_at } }: TenutoError): TaskError {
  return { code, message, ...(typeof resets_at === 'string' && { resets_at }) }
}
