import type { AgentProfile, LateListener, LateOutput } from '@tenuto/agents'
import { newId } from '../base/ids.ts'
import { through } from '../store/actor.ts'
import type { Core } from '../store/core.ts'
import type { TaskRow } from '../store/task-row.ts'
import { NEW_TASKS_CHANNEL } from './dispatcher.ts'
import type { Tasks } from './tasks.ts'

const MOST_WAITING = 100
const LOST = 'What it sent was lost, because Tenuto stopped before the chat was free.'

interface Dependencies extends Pick<Core, 'database' | 'logger'> {
  tasks: Tasks
}

interface Waiting {
  output: LateOutput
  /** The agent's definition, whose permissions still hold. */
  profile: AgentProfile | null
}

/**
 * What an agent does after its turn has ended becomes a task of its own, with no prompt. So its words are stored, its
 * requests are answered and its edits are checkpointed, as any turn's are.
 */
export class BackgroundTasks {
  /** By queued task. */
  readonly #waiting = new Map<string, Waiting>()

  constructor(private readonly deps: Dependencies) {}

  queue({ chat_id: chatId, agent, model, mode, access, actor, unattended }: TaskRow, waiting: Waiting): void {
    const id = newId()
    this.#waiting.set(id, waiting)
    const [oldest = id] = this.#waiting.keys()
    if (this.#waiting.size > MOST_WAITING) this.#take(oldest)?.output.end()
    const text = `${agent} went on after its turn had ended.`
    const task = { id, chatId, agent, model, mode, access, unattended, text, actor: through('tenuto', actor) }
    this.deps.tasks.queue({ ...task, kind: 'background' }).catch((err: unknown) => {
      this.deps.logger.warn({ err, chat: chatId }, 'could not keep what an agent sent after its turn')
      this.#take(id)?.output.end()
    })
  }

  /** Runs such a task until the agent goes quiet, or another task waits: a message never queues behind it. */
  async run({ id, chat_id }: TaskRow, listenerFor: (profile: AgentProfile | null) => LateListener): Promise<void> {
    const { database, logger } = this.deps
    const { output, profile = null } = this.#take(id) ?? {}
    const listener = listenerFor(profile)
    if (!output) return listener.emit({ type: 'notice', level: 'warning', code: 'output_cut', text: LOST })
    const listening = output.listen(listener)
    const giveWay = (): void => {
      database.sql`select from tasks where chat_id = ${chat_id} and state = 'pending' limit 1`.then(
        (queued) => queued.length > 0 && output.end(),
        (err: unknown) => logger.warn({ err }, 'could not look for queued tasks'),
      )
    }
    try {
      const unlisten = await database.listen(NEW_TASKS_CHANNEL, (chatId) => chatId === chat_id && giveWay(), giveWay)
      await listening
      await unlisten()
    } finally {
      output.end()
    }
  }

  #take(id: string): Waiting | undefined {
    const waiting = this.#waiting.get(id)
    this.#waiting.delete(id)
    return waiting
  }
}
