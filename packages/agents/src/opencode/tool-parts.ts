import path from 'node:path'
import type { ToolPart } from '@opencode-ai/sdk/v2/client'
import type { ToolCall, ToolDiff, ToolKind } from '@tenuto/contracts'
import { z } from 'zod'

const KINDS = new Map<string, ToolKind>([
  ...kinds('read', ['read', 'list', 'lsp', 'skill']),
  ...kinds('edit', ['edit', 'write', 'apply_patch']),
  ...kinds('search', ['grep', 'glob']),
  ...kinds('execute', ['bash']),
  ...kinds('fetch', ['webfetch', 'websearch']),
  ...kinds('think', ['task', 'todowrite']),
  ...kinds('switch_mode', ['plan_enter', 'plan_exit']),
])
const STATUS = { pending: 'pending', running: 'running', completed: 'completed', error: 'failed' } as const
const Text = z.string().optional().catch(undefined)
const Input = z.object({
  filePath: Text,
  path: Text,
  command: Text,
  pattern: Text,
  url: Text,
  description: Text,
  content: Text,
  oldString: Text,
  newString: Text,
})
const PatchedFiles = z.object({ files: z.array(z.object({ filePath: z.string(), movePath: Text, patch: Text })) })

/** opencode names a permission after its tool. */
export function toolKind(name: string): ToolKind {
  return KINDS.get(name) ?? 'other'
}

export function toolCall({ callID, tool, state }: ToolPart, cwd: string): ToolCall {
  const input = Input.safeParse(state.input).data ?? {}
  const metadata = state.status === 'pending' ? undefined : state.metadata
  const named = input.filePath ?? input.path
  const file = named === undefined ? undefined : path.resolve(cwd, named)
  const paths = file ? [file] : patchedPaths(metadata)
  const diffs = file && toolKind(tool) === 'edit' ? inputDiffs(file, input) : patchDiffs(metadata)
  const subject = input.pattern ?? input.url ?? (file && path.relative(cwd, file)) ?? input.description
  const live = state.status === 'error' ? state.error : Text.parse(metadata?.output)
  const failure = tool === 'bash' && state.status === 'completed' ? commandFailure(metadata?.exit) : null
  const whole = state.status === 'completed' ? state.output : live
  const output = failure ? `${whole?.trimEnd() ?? ''}\n${failure}`.trimStart() : whole
  return {
    tool_call_id: callID,
    kind: toolKind(tool),
    name: tool,
    title: (tool === 'bash' && input.command) || [tool, subject].filter(Boolean).join(' '),
    status: failure ? 'failed' : STATUS[state.status],
    ...(state.status !== 'pending' && { input: state.input }),
    ...(output && { output }),
    ...(paths.length > 0 && { paths }),
    ...(diffs.length > 0 && { diffs }),
  }
}

/** opencode calls every command that has ended completed. One that timed out or was killed has null for a code. */
function commandFailure(exit: unknown): string | null {
  if (exit === null) return 'Ended before it finished.'
  return typeof exit === 'number' && exit !== 0 ? `Exit code ${exit}.` : null
}

/** Every file that `apply_patch` touches, the far end of a move too. */
export function patchedPaths(metadata: unknown): string[] {
  const files = PatchedFiles.safeParse(metadata).data?.files ?? []
  return files.flatMap(({ filePath, movePath }) => (movePath ? [filePath, movePath] : [filePath]))
}

export function patchDiffs(metadata: unknown): ToolDiff[] {
  const files = PatchedFiles.safeParse(metadata).data?.files ?? []
  return files.map(({ filePath, patch }) => diffOf(filePath, patch ?? ''))
}

/** The two sides of a unified diff's hunks. */
export function diffOf(file: string, patch: string): ToolDiff {
  const lines = patch.split('\n')
  const hunks = lines.slice(lines.findIndex((line) => line.startsWith('@@')) + 1)
  const side = (sign: string): string =>
    hunks.flatMap((line) => (line[0] === ' ' || line[0] === sign ? [`${line.slice(1)}\n`] : [])).join('')
  return { path: file, old_text: side('-') || null, new_text: side('+') }
}

function inputDiffs(file: string, { content, oldString, newString }: z.infer<typeof Input>): ToolDiff[] {
  const text = newString ?? content
  return text === undefined ? [] : [{ path: file, old_text: oldString || null, new_text: text }]
}

function kinds(kind: ToolKind, names: string[]): [string, ToolKind][] {
  return names.map((name) => [name, kind])
}
