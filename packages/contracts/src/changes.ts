import { z } from 'zod'
import { Chat } from './chats.ts'
import { Done, defineRoutes, FilePath, Id, Name, PageQuery, pageOf, Timestamp } from './route.ts'
import { QueuedTask, TurnChoice } from './tasks.ts'

export const ChangedFile = z.object({
  path: z.string(),
  old_path: z.string().nullable(),
  operation: z.enum(['add', 'modify', 'delete', 'rename']),
  binary: z.boolean(),
  additions: z.number(),
  deletions: z.number(),
  agents: z.array(z.string()),
  old_mode: z.string().nullable(),
  new_mode: z.string().nullable(),
  /** Changes whenever either side of this file does. */
  digest: z.string(),
})
export type ChangedFile = z.infer<typeof ChangedFile>

export const Changes = z.object({
  revision: z.string(),
  files: z.array(ChangedFile),
  /** Work in the worktree that cannot be staged, such as an edit inside a submodule. */
  warnings: z.array(z.object({ path: z.string(), message: z.string() })),
  /** What a sync could not merge or mark, until a side is chosen. Each has a warning under its first path. */
  conflicts: z.array(z.object({ paths: z.array(z.string()) })),
})
export type Changes = z.infer<typeof Changes>

/** `mine` is the checkout's. */
export const ConflictSide = z.enum(['mine', 'agent'])
export type ConflictSide = z.infer<typeof ConflictSide>

export const Hunk = z.object({
  id: z.string(),
  header: z.string(),
  old_start: z.number(),
  new_start: z.number(),
  /** As in a patch: each starts with a space, `+`, `-` or `\`. */
  lines: z.array(z.string()),
})
export type Hunk = z.infer<typeof Hunk>

export const FileDiff = ChangedFile.extend({ revision: z.string(), too_large: z.boolean(), hunks: z.array(Hunk) })
export type FileDiff = z.infer<typeof FileDiff>

export const CheckoutStatus = z.object({
  /** The branch that the chat started from, and the one that the checkout is on; null when detached. */
  branch: z.string().nullable(),
  checkout_branch: z.string().nullable(),
  /** Commits in the checkout that the chat has not seen. */
  behind: z.number(),
  /** Staged files that another chat has also changed. */
  overlaps: z.array(z.object({ path: z.string(), chat_id: Id, title: z.string() })),
})
export type CheckoutStatus = z.infer<typeof CheckoutStatus>

/** With neither `paths` nor `hunk_ids`, everything; with both, their union. */
export const Selection = z.object({
  revision: z.string().max(200),
  paths: z.array(FilePath).optional(),
  hunk_ids: z.array(Name).optional(),
  /** Later edits of a selected file are no refusal: an apply or a branch leaves them staged, and a discard takes them. */
  allow_newer: z.boolean().optional(),
})
export type Selection = z.infer<typeof Selection>

export const Apply = z.object({
  id: Id,
  chat_id: Id,
  paths: z.array(z.string()),
  status: z.enum(['applied', 'undone']),
  created_at: Timestamp,
})
export type Apply = z.infer<typeof Apply>

export const Discard = z.object({
  id: Id,
  chat_id: Id,
  paths: z.array(z.string()),
  status: z.enum(['discarded', 'restored']),
  created_at: Timestamp,
})
export type Discard = z.infer<typeof Discard>

export const NewComment = z.object({
  path: FilePath.min(1),
  side: z.enum(['old', 'new']).default('new'),
  line: z.int32().min(1),
  text: z.string().min(1).max(20_000),
})
export type NewComment = z.infer<typeof NewComment>

/** `path` and `line` say where the line is now. Once it is gone, the comment is `outdated`. */
export const Comment = NewComment.extend({
  id: Id,
  chat_id: Id,
  quote: z.string(),
  outdated: z.boolean(),
  created_at: Timestamp,
})
export type Comment = z.infer<typeof Comment>

/** With `task_id`, what that one turn changed in place of what is staged. */
const Scope = z.object({ task_id: Id.optional() })
const Paths = z.array(z.string())

export const changeRoutes = defineRoutes({
  getChanges: {
    method: 'GET',
    path: '/api/chats/:id/changes',
    needs: 'read chat',
    summary: "List the staged changes, or one turn's",
    input: Scope,
    output: Changes,
  },
  getFileDiff: {
    method: 'GET',
    path: '/api/chats/:id/changes/file',
    needs: 'read chat',
    summary: "Read one file's hunks",
    input: Scope.extend({ path: FilePath }),
    output: FileDiff,
  },
  getFileContent: {
    method: 'GET',
    path: '/api/chats/:id/changes/content',
    needs: 'read chat',
    summary: 'Download one side of a changed file',
    input: Scope.extend({ path: FilePath, side: z.enum(['old', 'new']) }),
    output: 'bytes',
  },
  getPatch: {
    method: 'GET',
    path: '/api/chats/:id/changes/patch',
    needs: 'read chat',
    summary: 'Download the changes as a patch that `git apply` takes, or with `path` one file of them',
    input: Scope.extend({ path: FilePath.optional() }),
    output: 'bytes',
  },
  getCheckoutStatus: {
    method: 'GET',
    path: '/api/chats/:id/checkout',
    needs: 'read chat',
    summary: 'See how far the checkout has moved on from a chat',
    output: CheckoutStatus,
  },
  applyChanges: {
    method: 'POST',
    path: '/api/chats/:id/changes/apply',
    needs: 'write chat',
    summary: 'Merge staged changes into the checkout, all or nothing',
    input: Selection.extend({ confirm_branch: z.boolean().optional() }),
    output: z.object({ apply_id: Id, paths: Paths }),
  },
  listApplies: {
    method: 'GET',
    path: '/api/applies',
    needs: 'read project',
    summary: 'List applies, the latest first',
    input: PageQuery.extend({ project_id: Id.optional(), chat_id: Id.optional() }),
    output: pageOf(Apply),
  },
  undoApply: {
    method: 'POST',
    path: '/api/applies/:id/undo',
    needs: 'write apply',
    summary: 'Take an apply back out of the checkout and stage it again',
    input: z.object({ confirm_branch: z.boolean().optional() }),
    output: Apply,
  },
  discardChanges: {
    method: 'POST',
    path: '/api/chats/:id/changes/discard',
    needs: 'write chat',
    summary: 'Drop staged changes from the worktree',
    input: Selection,
    output: z.object({ discard_id: Id, paths: Paths }),
  },
  listDiscards: {
    method: 'GET',
    path: '/api/chats/:id/discards',
    needs: 'read chat',
    summary: "List a chat's discards, the latest first",
    input: PageQuery,
    output: pageOf(Discard),
  },
  restoreDiscard: {
    method: 'POST',
    path: '/api/discards/:id/restore',
    needs: 'write discard',
    summary: 'Stage discarded changes again',
    output: Discard,
  },
  rewindChat: {
    method: 'POST',
    path: '/api/chats/:id/rewind',
    needs: 'write chat',
    summary: 'Set the worktree to how a turn left it; `dry_run` only reports the warning',
    input: z.object({ task_id: Id, dry_run: z.boolean().optional() }),
    output: z.object({ revision: z.string(), warning: z.string().nullable() }),
  },
  forkChat: {
    method: 'POST',
    path: '/api/chats/:id/fork',
    needs: 'write chat',
    summary: 'Start a new chat from a turn, by default the latest',
    status: 201,
    input: z.object({ task_id: Id.optional(), title: z.string().trim().min(1).max(200).optional() }),
    output: Chat,
  },
  syncChat: {
    method: 'POST',
    path: '/api/chats/:id/sync',
    needs: 'write chat',
    summary: "Bring the checkout's newer work into a chat; with `resolve`, the agent is asked to settle any conflict",
    input: z.object({ resolve: z.boolean().optional(), ...TurnChoice.shape }),
    output: z.object({ revision: z.string(), paths: Paths, conflicts: Paths, task_id: Id.nullable() }),
  },
  chooseSide: {
    method: 'POST',
    path: '/api/chats/:id/changes/resolve',
    needs: 'write chat',
    summary: 'Settle conflicts that have no markers by taking one side; with no `paths`, all of them',
    input: z.object({ side: ConflictSide, paths: z.array(FilePath).optional() }),
    output: z.object({ revision: z.string(), paths: Paths }),
  },
  listComments: {
    method: 'GET',
    path: '/api/chats/:id/comments',
    needs: 'read chat',
    summary: 'List the line comments that are not sent yet',
    input: PageQuery,
    output: pageOf(Comment),
  },
  addComment: {
    method: 'POST',
    path: '/api/chats/:id/comments',
    needs: 'write chat',
    summary: 'Comment on a line of the diff',
    status: 201,
    input: NewComment,
    output: Comment,
  },
  deleteComment: {
    method: 'DELETE',
    path: '/api/comments/:id',
    needs: 'write comment',
    summary: 'Delete a line comment',
    output: Done,
  },
  sendComments: {
    method: 'POST',
    path: '/api/chats/:id/comments/send',
    needs: 'write chat',
    summary: 'Send the line comments to the agent as one message',
    status: 202,
    input: z.object({ text: z.string().max(100_000).optional(), ...TurnChoice.shape }),
    output: QueuedTask,
  },
})
