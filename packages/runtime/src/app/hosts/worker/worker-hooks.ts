import { awakeTimeout, type HookEventName, type HookPayload, type HookScope, type Logger } from '@tenuto/contracts'
import { type Hooked, type HookRunner, isAwaited, settle } from '../../../store/hooks.ts'
import { HOST_PATHS } from '../protocol.ts'
import type { FrontLink } from './front-link.ts'
import type { Holds } from './holds.ts'

/** How long an event that nobody waits for tries to reach a front that is away. */
const OBSERVED_MS = 10_000

/** Sends the front those events that have a hook, which each task's briefing lists. */
export class WorkerHooks implements HookRunner {
  /** By project and agent. */
  readonly #hooked = new Map<string, Hooked[]>()
  readonly #sending = new Set<Promise<unknown>>()

  constructor(
    private readonly front: FrontLink,
    private readonly holds: Holds,
    private readonly logger: Logger,
  ) {}

  learn(scope: HookScope, events: Hooked[]): void {
    this.#hooked.set(keyOf(scope), events)
  }

  async hooked(scope: HookScope): Promise<Hooked[]> {
    return this.#hooked.get(keyOf(scope)) ?? []
  }

  async fire<Event extends HookEventName>(
    event: Event,
    payload: HookPayload<Event>,
    signal?: AbortSignal,
  ): Promise<HookPayload<Event>> {
    if (!this.#hooked.get(keyOf(payload))?.includes(payload.only === 'sync' ? `sync ${event}` : event)) return payload
    const ended = (isAwaited(event, payload) && signal) || awakeTimeout(OBSERVED_MS)
    const chat = payload.chat_id ?? ''
    const hold = { chat, fence: this.holds.fenceOf(chat) ?? -1, ended }
    const call = this.front.call<HookPayload<Event>>(hold, HOST_PATHS.hook, { event, payload })
    const sent = settle(call, { event, payload, logger: this.logger })
    this.#sending.add(sent)
    return sent.finally(() => this.#sending.delete(sent))
  }

  async stop(): Promise<void> {
    await Promise.allSettled(this.#sending)
  }
}

function keyOf({ project_id, agent_name }: HookScope): string {
  return `${project_id}\n${agent_name}`
}
