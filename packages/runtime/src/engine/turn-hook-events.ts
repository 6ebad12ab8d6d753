import type { Lease, ToolHooks, ToolRequest } from '@tenuto/agents'
import type { HookEventName, HookFields, HookScope } from '@tenuto/contracts'
import { type Hooked, type Hooks, scopeOf } from '../store/hooks.ts'
import type { Turn } from './agent-turn.ts'
import { ExternalCalls } from './tool-hooks/external-calls.ts'

interface Assembled {
  preamble: string | null
  text: string
}

/** The events of one turn. Which of them have hooks is looked up once, and the others cost nothing. */
export class TurnHookEvents {
  /** The tools that an external agent runs itself. */
  readonly external: ExternalCalls

  private constructor(
    private readonly hooks: Hooks,
    private readonly scope: HookScope,
    private readonly hooked: Hooked[],
    private readonly turn: Turn,
  ) {
    const isHooked = hooked.some((event) => event.startsWith('tool.'))
    this.external = new ExternalCalls(turn, isHooked ? this.fire.bind(this) : null)
  }

  static async open(hooks: Hooks, turn: Turn): Promise<TurnHookEvents> {
    const scope = scopeOf(turn.task, turn.project.id)
    return new TurnHookEvents(hooks, scope, await hooks.hooked(scope), turn)
  }

  /** It waits, and can reject, only if the event has a sync hook. */
  async fire<Event extends HookEventName>(
    event: Event,
    fields: HookFields<Event>,
    only?: HookScope['only'],
  ): Promise<HookFields<Event>> {
    const payload = { ...this.scope, ...fields }
    if (only !== 'async' && this.hooked.includes(`sync ${event}`)) {
      return this.hooks.fire(event, { ...payload, only }, this.turn.signal)
    }
    if (only !== 'sync' && this.hooked.includes(event)) void this.hooks.fire(event, { ...payload, only: 'async' })
    return fields
  }

  /** A session that is denied is ended, or else the next turn would find it warm. */
  async leased(lease: Lease, cwd: string): Promise<void> {
    const { origin, nativeId } = lease
    if (origin === 'warm') return
    void this.fire('agent.spawned', { cwd })
    try {
      await this.fire(origin === 'resumed' ? 'session.resume' : 'session.create', { native_id: nativeId })
    } catch (error) {
      await lease.discard()
      throw error
    }
  }

  /** Hooks see one prompt. While its start is still the preamble, the two stay apart, as slash commands need. */
  async patchPrompt({ preamble, text }: Assembled): Promise<Assembled> {
    const lead = preamble ? `${preamble}\n\n` : ''
    const { prompt } = await this.fire('prompt.post_assemble', { prompt: lead + text })
    return prompt.startsWith(lead) ? { preamble, text: prompt.slice(lead.length) } : { preamble: null, text: prompt }
  }

  /** For the built-in agent, which waits for them. */
  toolHooks(): ToolHooks {
    const fieldsOf = ({ id, name, kind, title, input }: ToolRequest): HookFields<'tool.pre_call'> => {
      return { tool_call_id: id, tool_name: name, tool_kind: kind, title, input, can_block: true }
    }
    return {
      before: async (call) => (await this.fire('tool.pre_call', fieldsOf(call))).input,
      after: async (call, { isFailure, output }) =>
        (await this.fire(isFailure ? 'tool.error' : 'tool.post_call', { ...fieldsOf(call), output })).output,
      holdsOutput: this.hooked.includes('sync tool.post_call') || this.hooked.includes('sync tool.error'),
    }
  }
}
