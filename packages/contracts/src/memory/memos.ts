import { z } from 'zod'
import { Done, defineRoutes, Id, Name, pageOf, Timestamp } from '../route.ts'
import { NoteText } from './pages.ts'

/** `instructions` is the part that only the user edits, `loop` is unfinished work, and `user` is a note on a user. */
export const MemoKind = z.enum(['instructions', 'loop', 'user'])

export const MemoLine = z.object({
  id: Id,
  project_id: Id,
  agent: z.string(),
  kind: MemoKind,
  /** Whom a note on a user is about. */
  user_id: z.string().nullable(),
  text: z.string(),
  /** Where the agent wrote it; null for the user's own. */
  chat_id: Id.nullable(),
  created_at: Timestamp,
})
export type MemoLine = z.infer<typeof MemoLine>

/** The end of an agent's latest turn in a project. */
export const LastSeen = z.object({ at: Timestamp, chat_id: Id, state: z.string() })
export type LastSeen = z.infer<typeof LastSeen>

/** What one agent keeps between its sessions in one project. */
export const Memo = z.object({ agent: z.string(), last_seen: LastSeen.nullable(), lines: z.array(MemoLine) })
export type Memo = z.infer<typeof Memo>

export const MemoText = z.string().trim().min(1).max(500)

export const NewMemoLine = z
  .object({
    project_id: Id,
    agent: Name.trim().min(1),
    kind: MemoKind,
    text: NoteText,
    /** For a note on a user. By default, whoever asks. */
    user_id: Id.optional(),
    /** For instructions: the id of those that were read, or null for none. Newer ones are then not overwritten. */
    replaces: Id.nullable().optional(),
  })
  .refine(({ kind, text }) => kind === 'instructions' || MemoText.safeParse(text).success, {
    path: ['text'],
    message: 'expected at most 500 characters',
  })
export type NewMemoLine = z.infer<typeof NewMemoLine>

export const memoRoutes = defineRoutes({
  listMemos: {
    method: 'GET',
    path: '/api/memory/memos',
    needs: 'read project',
    summary: "Read each agent's memo for a project",
    input: z.object({ project_id: Id }),
    output: pageOf(Memo),
  },
  addMemoLine: {
    method: 'POST',
    path: '/api/memory/memos',
    needs: 'write project',
    adminFields: ['user_id'],
    summary: "Add an unfinished matter or a note on a user to an agent's memo, or replace its instructions",
    status: 201,
    input: NewMemoLine,
    output: MemoLine,
  },
  removeMemoLine: {
    method: 'DELETE',
    path: '/api/memory/memos/:id',
    needs: 'write memory',
    summary: 'Remove a line from a memo',
    output: Done,
  },
})
