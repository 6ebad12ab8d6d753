import { z } from 'zod'
import type { ChangedFile, Changes, Selection } from './changes/changes.ts'
import { NewMessage } from './chats.ts'
import { TenutoError } from './errors.ts'
import { defineRoutes, Id, Name, PageQuery, pageOf } from './route.ts'

/** `name` is in lower case, and `typed` is the same as it was spelled. */
export interface SlashLine {
  name: string
  typed: string
  rest: string
}

/** The parts of `/name the rest`. Whether that names a command is for whoever has the commands to say. */
export function readSlash(text: string): SlashLine | null {
  const [typed, rest] = firstWord(/^\s*\/([^\s/].*)$/s.exec(text)?.[1] ?? '')
  return typed ? { name: typed.normalize().toLowerCase(), typed, rest } : null
}

/** The command of `!command`. An image in Markdown starts with the same mark, and is not one. */
export function readShell(text: string): string | null {
  return /^\s*!(?!\[)(.*)$/s.exec(text)?.[1]?.trim() || null
}

export function firstWord(text: string): [word: string, rest: string] {
  const [word = ''] = text.split(/\s/, 1)
  return [word, text.slice(word.length).trim()]
}

/** `takes` is what may follow the name: `<needed>`, `[optional]`, or else nothing. Returns the text that follows. */
export function argumentOf({ name, rest }: SlashLine, takes = ''): string {
  if (takes.startsWith('<') && !rest) throw new TenutoError('invalid_request', `Usage: /${name} ${takes}`)
  if (takes || !rest) return rest
  const advice = `Send it alone, or start with //${name} to send all of it as a message.`
  throw new TenutoError('invalid_request', `/${name} takes no text after it. ${advice}`)
}

/** The files that follow a command: nothing for all, one path with any spaces, or several. A folder stands for its files. */
export function selectFiles(
  { revision, files }: Changes,
  typed: string,
): { selection: Selection; files: ChangedFile[] } {
  if (files.length === 0) throw new TenutoError('no_changes', 'Nothing is staged.')
  if (!typed) return { selection: { revision }, files }
  const under = (word: string): ChangedFile[] =>
    files.filter(({ path }) => `${path}/`.startsWith(`${word.replace(/^\.\/|\/+$/g, '')}/`))
  const words = under(typed).length > 0 ? [typed] : typed.split(/\s+/)
  const stray = words.find((word) => under(word).length === 0)
  if (stray) throw new TenutoError('not_found', `Nothing is staged in ${stray}. /diff shows what is.`)
  const chosen = [...new Set(words.flatMap(under))]
  return { selection: { revision, paths: chosen.map(({ path }) => path) }, files: chosen }
}

export const NewInput = NewMessage.extend({
  /** For `/apply` and `/undo`, after `branch_changed`. */
  confirm_branch: z.boolean().optional(),
})
export type NewInput = z.infer<typeof NewInput>

export const InputResult = z.object({
  kind: z.enum(['task', 'run', 'done']),
  task_id: Id.optional(),
  run_id: Id.optional(),
  /** Plain text to show to whoever typed. */
  message: z.string().optional(),
  /** The input sent no message, so its attachments are left for the next one. */
  attachments_unsent: z.boolean().optional(),
})
export type InputResult = z.infer<typeof InputResult>

export const SlashCommandInfo = z.object({
  /** Without the slash. */
  name: z.string(),
  description: z.string(),
  source: z.enum(['tenuto', 'flow', 'agent']),
  /** What may follow the name, such as `<title>` or `[files]`. */
  takes: z.string().optional(),
})
export type SlashCommandInfo = z.infer<typeof SlashCommandInfo>

export const inputRoutes = defineRoutes({
  sendInput: {
    method: 'POST',
    path: '/api/chats/:id/input',
    needs: 'write chat',
    summary: 'Act on what a person typed: a message, a `!command` or a `/command`',
    input: NewInput,
    output: InputResult,
  },
  listSlashCommands: {
    method: 'GET',
    path: '/api/chats/:id/slash-commands',
    needs: 'read chat',
    summary: "List Tenuto's commands, the flows, and the commands of the chat's agent or of `agent`",
    input: PageQuery.extend({ agent: Name.optional() }),
    output: pageOf(SlashCommandInfo),
  },
})
