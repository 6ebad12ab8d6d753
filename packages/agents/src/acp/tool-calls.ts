import os from 'node:os'
import path from 'node:path'
import type * as acp from '@agentclientprotocol/sdk'
import type { ToolCall } from '@tenuto/contracts'
import { z } from 'zod'
import { sentFile } from '../attachments.ts'
import { OWN_SERVER } from '../own-tools.ts'
import type { PromptAttachment } from '../session.ts'

const STATUS = { pending: 'pending', in_progress: 'running', completed: 'completed', failed: 'failed' } as const
const PATH_FIELDS = ['file_path', 'filePath', 'absolute_path', 'notebook_path', 'path', 'source', 'destination']
/** How agents name a tool of an MCP server. */
const OWN_TOOL = new RegExp(`^(mcp__${OWN_SERVER}__[a-z]+(_[a-z]+)*|\\w+ \\(${OWN_SERVER} MCP Server\\))$`)
/** codex reports an MCP call as a command, with this as its input. */
const OwnCall = z.strictObject({ server: z.literal(OWN_SERVER), tool: z.string(), arguments: z.unknown() })
const QwenName = z.object({ toolName: z.string() })
const Fields = z.record(z.string(), z.unknown())
const Command = z.union([z.string(), z.array(z.string())])
const RawOutput = z.union([
  z.string(),
  z.object({ formatted_output: z.string() }).transform((raw) => raw.formatted_output),
  z.object({ output: z.string() }).transform((raw) => raw.output),
])
/** Of a command, as codex and as `opencode acp` give it. */
const ExitCode = z.union([
  z.object({ exit_code: z.number() }).transform((raw) => raw.exit_code),
  z.object({ metadata: z.object({ exit: z.number() }) }).transform((raw) => raw.metadata.exit),
])

/** The fields that an update sets; the others keep their values. */
export function toolFields(update: acp.ToolCallUpdate, cwd: string): Partial<ToolCall> {
  const content = update.content ?? []
  const diffs = content
    .filter((item) => item.type === 'diff')
    .map((diff) => ({ path: absolute(cwd, diff.path), old_text: diff.oldText ?? null, new_text: diff.newText }))
  const located = (update.locations ?? []).map((location) => absolute(cwd, location.path))
  const paths = [...new Set([...located, ...diffs.map((diff) => diff.path)])]
  const name = update.name ?? QwenName.safeParse(update._meta).data?.toolName
  const output = outputOf(content, update.rawOutput)
  const exit = ExitCode.safeParse(update.rawOutput).data
  return {
    ...(update.kind && { kind: update.kind }),
    ...(update.title && { title: update.title }),
    ...(update.status && { status: STATUS[update.status] }),
    ...(name && { name }),
    ...(update.rawInput != null && { input: update.rawInput }),
    ...(output && { output }),
    ...(exit &&
      update.status !== 'in_progress' && {
        status: 'failed',
        output: `${output.trimEnd()}\nExit code ${exit}.`.trimStart(),
      }),
    ...(paths.length > 0 && { paths }),
    ...(diffs.length > 0 && { diffs }),
  }
}

/** Every path that the call names, in its locations, its diffs or its input. */
export function pathsOf(call: Partial<ToolCall>, cwd: string): string[] {
  const input = Fields.safeParse(call.input).data ?? {}
  const named = PATH_FIELDS.map((field) => input[field]).filter((value) => typeof value === 'string')
  return [...new Set([...(call.paths ?? []), ...named.filter(Boolean).map((file) => absolute(cwd, file))])]
}

/** The shell command in a call's input. A title is not taken for one, since it may be a summary. */
export function commandOf(input: unknown): string | undefined {
  const fields = Fields.safeParse(input).data
  const command = Command.safeParse(fields?.command ?? fields?.cmd).data
  if (!Array.isArray(command)) return command
  const [program = '', flag = '', script] = command
  if (command.length === 3 && /^(\/usr)?(\/bin\/)?(ba|z|da)?sh$/.test(program) && /^-l?c$/.test(flag)) return script
  return command.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(' ')
}

/** Whether a call is to Tenuto's own MCP server. The model words a shell command's title, so that proves nothing. */
export function isOwnTool({ kind = 'other', name, title, input }: Partial<ToolCall>): boolean {
  if (kind === 'execute') return OwnCall.safeParse(input).success
  return ['other', 'read', 'think'].includes(kind) && OWN_TOOL.test(name ?? title ?? '')
}

export function textOf(block: acp.ContentBlock): string {
  if (block.type === 'text') return block.text
  if (block.type === 'resource_link') return `[${block.name}](${block.uri})`
  if (block.type === 'resource') return 'text' in block.resource ? block.resource.text : `[${block.resource.uri}]`
  return `[${block.type}]`
}

/** The file that a block holds, if it is not text. */
export function fileOf(block: acp.ContentBlock): PromptAttachment | null {
  if (block.type === 'image') return sentFile(block.data, block.mimeType, block.uri)
  if (block.type === 'audio') return sentFile(block.data, block.mimeType)
  if (block.type !== 'resource' || !('blob' in block.resource)) return null
  return sentFile(block.resource.blob, block.resource.mimeType, block.resource.uri)
}

function outputOf(content: acp.ToolCallContent[], raw: unknown): string {
  const texts = content.filter((item) => item.type === 'content').map((item) => textOf(item.content))
  if (texts.length > 0) return texts.join('\n')
  if (raw == null || content.some((item) => item.type === 'diff')) return ''
  return RawOutput.safeParse(raw).data ?? JSON.stringify(raw, null, 2)
}

function absolute(cwd: string, file: string): string {
  // A tool may expand a tilde, so such a path must never pass for one inside the worktree.
  return file.startsWith('~/') ? path.join(os.homedir(), file.slice(1)) : path.resolve(cwd, file)
}
