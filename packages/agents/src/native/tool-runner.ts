import { randomInt } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import { messageOf, type PermissionOption, type ToolKind } from '@tenuto/contracts'
import type { Turn } from '../backend.ts'
import { cleanText } from '../clean-output.ts'
import type { ModelReply } from './model/reply.ts'
import type { Pictures } from './pictures.ts'
import type { Accepted, Call, Tool } from './tools/tool.ts'

const OPTIONS: PermissionOption[] = [
  { id: 'allow', kind: 'allow_once', name: 'Allow' },
  { id: 'reject', kind: 'reject_once', name: 'Reject' },
]
const LOOKS: ToolKind[] = ['read', 'search']
export const RESULT = { share: 0.5, least: 1500, most: 40_000 }
const ID_LENGTH = 9

export interface AnnouncedCall extends Accepted {
  id: string
  name: string
  kind: ToolKind
  input: unknown
  /** Absent where no other input could make the call run. */
  tool?: Tool
}

/** Takes a model's tool calls to their results. Whatever goes wrong with one becomes its result. */
export class ToolRunner {
  readonly #room: number

  /** A result may take about an eighth of the window, which is in tokens. */
  constructor(
    private readonly turn: Turn,
    private readonly tools: Tool[],
    private readonly pictures: Pictures,
    window: number,
  ) {
    this.#room = Math.floor(Math.max(RESULT.least, Math.min(window * RESULT.share, RESULT.most)))
  }

  /** Puts the call in the chat. With a `refusal`, it will fail without being run. */
  announce({ name, input: given }: ModelReply['calls'][number], step: number, refusal: string | null): AnnouncedCall {
    const tool = this.tools.find((each) => each.name === name)
    const isObject = typeof given === 'object' && given !== null && !Array.isArray(given)
    const fail = (message: string, title = name): Accepted => ({ title, run: () => Promise.reject(new Error(message)) })
    let accepted: Accepted
    try {
      if (!tool) throw new Error(`There is no tool "${name}". Use: ${this.tools.map((each) => each.name).join(', ')}.`)
      if (!isObject) throw new Error(`The arguments are not a whole JSON object: ${cleanText(String(given), 400)}`)
      accepted = tool.accept(given)
    } catch (error) {
      accepted = fail(messageOf(error))
    }
    if (refusal) accepted = fail(`Not run. ${refusal}`, accepted.title)
    // The call goes back in later requests, where a provider would refuse a malformed name or input.
    const shown = { name: name.replace(/[^\w-]/g, '_').slice(0, 64) || 'unnamed', input: isObject ? given : {} }
    const call = { ...accepted, id: newCallId(), name: shown.name, kind: tool?.kind ?? 'other', input: shown.input }
    const { id, kind, title } = call
    this.turn.emit({ type: 'tool_call', tool_call_id: id, kind, title, status: 'pending', step, ...shown })
    return refusal || !isObject ? call : { ...call, tool }
  }

  /** Neighbouring reads and searches run side by side. Anything else waits for all before it. */
  async run(calls: AnnouncedCall[]): Promise<void> {
    const looking: Promise<void>[] = []
    for (const call of calls) {
      if (LOOKS.includes(call.kind)) looking.push(this.#settle(call))
      else await Promise.all(looking.splice(0)).then(() => this.#settle(call))
    }
    await Promise.all(looking)
  }

  /** Every call of every tool passes through here: before it, after it, and when it fails. */
  async #settle(announced: AnnouncedCall): Promise<void> {
    const hooks = this.turn.toolHooks
    let call = announced
    const ran = await this.#resultOf(async () => {
      if (this.turn.signal.aborted) throw new Error('Not run. The turn was stopped.')
      if (hooks) call = this.#withInput(call, await hooks.before(call))
      return call.run(this.#contextOf(call))
    })
    const read = hooks ? await this.#resultOf(() => hooks.after(call, ran)) : ran
    const status = ran.isFailure || read.isFailure ? 'failed' : 'completed'
    this.turn.emit({ type: 'tool_update', tool_call_id: call.id, status, output: read.output })
  }

  async #resultOf(work: () => Promise<string>): Promise<{ isFailure: boolean; output: string }> {
    try {
      return { isFailure: false, output: cleanText(await work(), this.#room) }
    } catch (error) {
      return { isFailure: true, output: cleanText(messageOf(error), this.#room) }
    }
  }

  /** The call is made anew, so that it asks for permission, and shows in the chat, as it will run. */
  #withInput(call: AnnouncedCall, input: unknown): AnnouncedCall {
    if (!call.tool || isDeepStrictEqual(input, call.input)) return call
    let accepted: Accepted
    try {
      accepted = call.tool.accept(input)
    } catch (cause) {
      throw new Error(`Not run. A hook changed its input. ${messageOf(cause)}`, { cause })
    }
    this.turn.emit({ type: 'tool_update', tool_call_id: call.id, status: 'pending', title: accepted.title, input })
    return { ...call, ...accepted, input }
  }

  #contextOf({ id: tool_call_id, kind, title, input }: AnnouncedCall): Call {
    const turn = this.turn
    const show: Call['show'] = ({ output, ...fields }) => {
      const shown = output === undefined || turn.toolHooks?.holdsOutput ? fields : { ...fields, output }
      turn.emit({ type: 'tool_update', tool_call_id, status: 'running', ...shown })
    }
    const permit: Call['permit'] = async (details) => {
      const { optionId } = await turn.ask({ tool_call_id, kind, title, input, ...details, options: OPTIONS })
      if (optionId === null || turn.signal.aborted) throw new Error('Not run. The turn was stopped.')
      if (optionId !== 'allow') throw new Error('Not run. Permission was refused; do not try it another way.')
      show({ paths: details?.paths })
    }
    return { turn, room: this.#room, show, permit, attach: (image) => this.pictures.add(tool_call_id, image) }
  }
}

/** Local servers repeat their own ids from step to step. Nine letters and digits suit the strictest provider. */
function newCallId(): string {
  return Array.from({ length: ID_LENGTH }, () => randomInt(36).toString(36)).join('')
}
