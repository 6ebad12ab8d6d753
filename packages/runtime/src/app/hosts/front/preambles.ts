import { readClaim } from '../../../engine/claim.ts'
import type { Addition, Preamble } from '../../../engine/preamble.ts'
import { together } from '../../../store/chat-log.ts'
import type { Core } from '../../../store/core.ts'
import { heldChat, type PreambleRequest } from '../protocol.ts'

interface Dependencies extends Pick<Core, 'sql' | 'log' | 'events'> {
  preamble: Preamble
}

/** The preambles of workers' turns, made here because memory's files are in the front's home. */
export class WorkerPreambles {
  /** By running task. A restart forgets them, and the agent is then told the same things once more. */
  readonly #given = new Map<string, Addition[]>()

  constructor(private readonly deps: Dependencies) {
    deps.events.consume('workers', (event) => event.type === 'task.ended' && this.#record(event.data.id))
  }

  async gather(request: PreambleRequest, signal: AbortSignal): Promise<string[]> {
    const { sql, preamble } = this.deps
    const claim = await readClaim(sql, request.task, await heldChat(sql, request))
    const additions = await preamble.gather({
      ...claim,
      nativeId: request.native_id,
      isNewSession: request.is_new,
      storesPreamble: request.is_stored,
      signal,
    })
    this.#given.set(request.task, additions)
    return additions.map(({ text }) => text)
  }

  async #record(taskId: string): Promise<void> {
    const { sql, log } = this.deps
    const additions = this.#given.get(taskId)
    if (!additions) return
    this.#given.delete(taskId)
    const [task] = await sql<{ chat_id: string; delivered: boolean }[]>`
      select chat_id, coalesce(seen_seq > started_seq, false) as delivered
      from tasks left join agent_sessions using (chat_id, agent) where id = ${taskId}`
    if (task) await log.write(task.chat_id, together(...additions.map(({ record }) => record?.(task.delivered) ?? {})))
  }
}
