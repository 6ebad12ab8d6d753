import { z } from 'zod'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from './route.ts'

export const MOST_COLUMNS = 500
export const MOST_ROWS = 200
export const TerminalSize = z.object({ cols: z.int().min(2).max(MOST_COLUMNS), rows: z.int().min(1).max(MOST_ROWS) })
export type TerminalSize = z.infer<typeof TerminalSize>

export const Terminal = z.object({
  id: Id,
  chat_id: Id,
  /** Counted from 1 in its chat. */
  number: z.number(),
  /** An ended one keeps its last screen until it is closed. */
  status: z.enum(['running', 'ended']),
  exit_code: z.number().nullable(),
  created_at: Timestamp,
})
export type Terminal = z.infer<typeof Terminal>

export const TerminalRequest = z.discriminatedUnion('type', [
  z.object({ type: z.enum(['terminal_attach', 'terminal_detach']), terminal_id: Id }),
  z.object({ type: z.literal('terminal_input'), terminal_id: Id, data: z.string() }),
  TerminalSize.extend({ type: z.literal('terminal_resize'), terminal_id: Id }),
])
export type TerminalRequest = z.infer<typeof TerminalRequest>

/** The first output after an attach is the screen so far. It begins with a reset, as does any later whole screen. */
export type TerminalFrame = { terminal_id: string } & (
  | { type: 'terminal_output'; data: string }
  | { type: 'terminal_exit'; exit_code: number | null }
)

export const terminalRoutes = defineRoutes({
  openTerminal: {
    method: 'POST',
    path: '/api/chats/:id/terminals',
    needs: 'write chat',
    summary: "Start a shell in a chat's worktree, to attach to over the socket",
    status: 201,
    input: z.object({ cols: TerminalSize.shape.cols.default(80), rows: TerminalSize.shape.rows.default(24) }),
    output: Terminal,
  },
  listTerminals: {
    method: 'GET',
    path: '/api/chats/:id/terminals',
    needs: 'write chat',
    summary: "List a chat's terminals",
    input: PageQuery,
    output: pageOf(Terminal),
  },
  closeTerminal: {
    method: 'DELETE',
    path: '/api/terminals/:id',
    needs: 'write terminal',
    summary: 'End a terminal with all that runs in it, and drop its screen',
    output: Done,
  },
})
