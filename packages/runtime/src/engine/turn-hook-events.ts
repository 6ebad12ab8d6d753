import type { AgentEvent, Lease, ToolRequest } from '@tenuto/agents'
import type { HookEventName, HookFields, HookScope } from '@tenuto/contracts'
import { type Hooks, isAwaited, scopeOf } from '../store/hooks.ts'
import type { Turn } from './agent-turn.ts'

const MOST_OPEN_CALLS = 1000

type ToolFields = Omit<HookFields<'tool.pre_call'>, 'can_block'>
type ToolEvent = Extract<AgentEvent, { type: 'tool_call' | 'tool_update' }>

interface Assembled {
  preamble: string | null
  text: string
}

/** The events of one turn. Which of them have hooks is looked up once, and the others cost nothing. */
export class TurnHookEvents {
  readonly #calls = new Map<string, ToolFields & { output: string; told: boolean }>()

  private constructor(
    private readonly hooks: Hooks,
    private readonly scope: HookScope,
    private readonly hooked: HookEventName[],
    private readonly signal: AbortSignal,
  ) {}

  static async open(hooks: Hooks, { task, project, signal }: Turn): Promise<TurnHookEvents> {
    const scope = scopeOf(task, project.id)
    return new TurnHookEvents(hooks, scope, await hooks.hooked(scope), signal)
  }

  async fire<Event extends HookEventName>(event: Event, fields: HookFields<Event>): Promise<HookFields<Event>> {
    if (!this.hooked.includes(event)) return fields
    return this.hooks.fire(event, { ...this.scope, ...fields }, isAwaited(event, fields) ? this.signal : undefined)
  }

  leased({ origin, nativeId }: Lease, cwd: string): void {
    if (origin === 'warm') return
    void this.fire('agent.spawned', { cwd })
    void this.fire(origin === 'resumed' ? 'session.resume' : 'session.create', { native_id: nativeId })
  }

  /** Hooks see one prompt. While its start is still the preamble, the two stay apart, as slash commands need. */
  async patchPrompt({ preamble, text }: Assembled): Promise<Assembled> {
    const lead = preamble ? `${preamble}\n\n` : ''
    const { prompt } = await this.fire('prompt.post_assemble', { prompt: lead + text })
    return prompt.startsWith(lead) ? { preamble, text: prompt.slice(lead.length) } : { preamble: null, text: prompt }
  }

  /** The built-in agent waits for this. */
  async beforeTool({ id, name, kind, title, input }: ToolRequest): Promise<void> {
    await this.fire('tool.pre_call', {
      tool_call_id: id,
      tool_name: name,
      tool_kind: kind,
      title,
      input,
      can_block: true,
    })
  }

  /** `asksFirst`: the agent calls `beforeTool` itself. */
  observe(event: AgentEvent, asksFirst: boolean): void {
    if (this.hooked.length === 0) return
    if (event.type === 'tool_call' || event.type === 'tool_update') this.#observeTool(event, asksFirst)
  }

  /** An external agent announces a call before it has its input, so hooks hear of it once it is under way. */
  #observeTool(event: ToolEvent, asksFirst: boolean): void {
    const { tool_call_id, status } = event
    const known = this.#calls.get(tool_call_id)
    if (!known && event.type === 'tool_update') return
    const tool_kind = event.kind ?? known?.tool_kind ?? 'other'
    const call = {
      tool_call_id,
      tool_kind,
      tool_name: event.name ?? known?.tool_name ?? tool_kind,
      title: event.title ?? known?.title ?? '',
      input: event.input ?? known?.input ?? null,
    }
    const output = event.output ?? known?.output ?? ''
    const told = asksFirst || known?.told === true
    if (!told && status !== 'pending') void this.fire('tool.pre_call', { ...call, can_block: false })
    if (status === 'completed' || status === 'failed') {
      this.#calls.delete(tool_call_id)
      void this.fire(status === 'failed' ? 'tool.error' : 'tool.post_call', { ...call, output })
    } else if (known || this.#calls.size < MOST_OPEN_CALLS) {
      this.#calls.set(tool_call_id, { ...call, output, told: told || status !== 'pending' })
    }
  }
}
