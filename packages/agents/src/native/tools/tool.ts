import type { PermissionAsk, ToolCall, ToolKind } from '@tenuto/contracts'
import { z } from 'zod'
import type { Turn } from '../../backend.ts'
import type { PromptAttachment } from '../../session.ts'
import type { ToolOffer } from '../model/call.ts'

/** What a tool may do while one call of it runs. */
export interface Call {
  turn: Turn
  /** The longest result, in characters, that leaves the model room to work. */
  room: number
  /** Updates the call's card in the chat. */
  show(fields: Pick<Partial<ToolCall>, 'output' | 'paths' | 'diffs'>): void
  /** Shows the model an image along with the result. */
  attach(image: PromptAttachment): void
  /** Throws unless the chat's rules or the user allow it. */
  permit(details?: Pick<PermissionAsk, 'command' | 'paths' | 'diffs' | 'each_time'>): Promise<void>
}

export interface Tool extends ToolOffer {
  kind: ToolKind
  /** The user's MCP server that it comes from. */
  server?: string
  /** Its name with that server's, as a definition may write it. */
  fullName?: string
  /** It is Tenuto's own, and is offered whatever the agent's `tools` are. */
  always?: boolean
  /** Throws if the model's arguments do not fit. */
  accept(input: unknown): Accepted
}

export interface Accepted {
  title: string
  /** Gives what the model reads. It reads a thrown error too, as the call's failure. */
  run(call: Call): Promise<string>
}

interface Definition<Input extends z.ZodObject> {
  name: string
  kind: ToolKind
  description: string
  input: Input
  title(input: z.output<Input>): string
  run(input: z.output<Input>, call: Call): Promise<string>
}

export function defineTool<Input extends z.ZodObject>({ input, title, run, ...tool }: Definition<Input>): Tool {
  const { $schema: _, ...parameters } = z.toJSONSchema(input, { io: 'input', override: dropSafeBounds })
  return {
    ...tool,
    parameters,
    accept(given: unknown): Accepted {
      // Many models send null for an argument that they mean to leave out.
      const parsed = input.safeParse(
        Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value !== null)),
      )
      if (!parsed.success) throw new Error(`The arguments do not fit ${tool.name}:\n${z.prettifyError(parsed.error)}`)
      return { title: title(parsed.data), run: (call) => run(parsed.data, call) }
    },
  }
}

/** They cost tokens in every request, and tell the model nothing. */
function dropSafeBounds({ jsonSchema }: { jsonSchema: { maximum?: number } }): void {
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum
}
