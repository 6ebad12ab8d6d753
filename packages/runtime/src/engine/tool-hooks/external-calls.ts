import { type AgentEvent, isOwnTool, OWN_SERVER } from '@tenuto/agents'
import { type HookFields, type HookScope, messageOf, type PermissionAsk, type ToolCall } from '@tenuto/contracts'
import { newId } from '../../base/ids.ts'
import type { Turn } from '../agent-turn.ts'

const MOST_OPEN_CALLS = 1000
const MOST_NOTICES = 20

type ToolEvent = 'tool.pre_call' | 'tool.post_call' | 'tool.error'
type Fire = <Event extends ToolEvent>(
  event: Event,
  fields: HookFields<Event>,
  only: HookScope['only'],
) => Promise<unknown>

interface OpenCall extends Partial<Pick<ToolCall, 'name' | 'kind' | 'title' | 'input' | 'output'>> {
  id: string
  /** Once hooks have been told of it: what one of them asked for that cannot be done, if anything. */
  objection?: Promise<string | null>
  isRefused?: boolean
}

/**
 * Tells hooks of the calls that an external agent makes by itself, which Tenuto cannot change. If a sync hook denies or
 * patches one, the agent is refused when it asks for permission. If it does not ask, the chat is told what went ahead.
 */
export class ExternalCalls {
  readonly #open = new Map<string, OpenCall>()
  readonly #notices = new Set<string>()
  /** Sync hooks hear one event at a time, however fast the agent is. */
  #last: Promise<unknown> = Promise.resolve()

  /** With no `fire`, no tool has a hook. */
  constructor(
    private readonly turn: Turn,
    private readonly fire: Fire | null,
  ) {
    if (fire) turn.cleanUps.push(() => this.#finish())
  }

  /** An agent announces a call before it has its input, so hooks hear of it once it is under way. */
  observe(event: AgentEvent): void {
    if (!this.fire || (event.type !== 'tool_call' && event.type !== 'tool_update')) return
    const { tool_call_id: id, status } = event
    const known = this.#open.get(id)
    if (!known && event.type === 'tool_update') return
    const call = known ?? { id }
    call.name = event.name ?? call.name
    call.kind = event.kind ?? call.kind
    call.title = event.title ?? call.title
    call.input = event.input ?? call.input
    call.output = event.output ?? call.output
    if (status !== 'pending') call.objection ??= this.#tell('tool.pre_call', call)
    if (status === 'completed' || status === 'failed') this.#end(call, status)
    else this.#keep(call)
  }

  /** Whether a hook objects to the call that the agent asks about. */
  async refuses({ tool_call_id = newId(), kind, title, input, questions }: PermissionAsk): Promise<boolean> {
    if (!this.fire || questions) return false
    const call = this.#open.get(tool_call_id) ?? { id: tool_call_id, kind, title }
    if (Object.keys(call.input ?? {}).length === 0) call.input = input
    this.#keep(call)
    call.objection ??= this.#tell('tool.pre_call', call)
    const objection = await call.objection
    if (objection === null) return false
    call.isRefused = true
    this.#warn(`${objection} So "${title}" was refused.`)
    return true
  }

  #keep(call: OpenCall): void {
    if (this.#open.size < MOST_OPEN_CALLS) this.#open.set(call.id, call)
  }

  #end(call: OpenCall, status: 'completed' | 'failed'): void {
    this.#open.delete(call.id)
    const after = this.#tell(status === 'failed' ? 'tool.error' : 'tool.post_call', call)
    this.#last = this.#report(call, [call.objection, after])
  }

  async #report(call: OpenCall, objections: OpenCall['objection'][]): Promise<void> {
    for (const objection of await Promise.all([this.#last.then(() => null), ...objections])) {
      if (objection && !call.isRefused) this.#warn(`${objection} "${call.title}" went ahead unchanged.`)
    }
  }

  async #finish(): Promise<void> {
    for (const call of this.#open.values()) this.#last = this.#report(call, [call.objection])
    await this.#last
  }

  /** Tenuto's own tools are heard where they run. */
  #tell(event: ToolEvent, call: OpenCall): Promise<string | null> {
    const { id, kind = 'other', name = kind, title = '', input = null, output = '' } = call
    if (isOwnTool(call) || (kind === 'other' && name.startsWith(`${OWN_SERVER}_`))) return Promise.resolve(null)
    const names = { tool_call_id: id, tool_kind: kind, tool_name: name, title }
    const fields = { ...names, input, can_block: false, ...(event !== 'tool.pre_call' && { output }) }
    void this.fire?.(event, fields, 'async')
    const heard = this.#last.then(() => this.fire?.(event, fields, 'sync')).then(() => null, messageOf)
    this.#last = heard
    return heard
  }

  #warn(text: string): void {
    if (this.turn.signal.aborted || this.#notices.size >= MOST_NOTICES || this.#notices.has(text)) return
    this.#notices.add(text)
    this.turn.stream.emit({ type: 'notice', level: 'warning', code: 'hook_failed', text })
  }
}
