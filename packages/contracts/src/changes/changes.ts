import { z } from 'zod'
import { FilePath, Id, Name, Timestamp } from '../route.ts'
import { NamedUser } from '../team/roles.ts'
import { count } from '../text/text.ts'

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
  /** The files in which a sync's conflict markers still stand. Each has a warning too. */
  marked: z.array(z.string()),
})
export type Changes = z.infer<typeof Changes>

/** `mine` is the checkout's. */
export const ConflictSide = z.enum(['mine', 'agent'])
export type ConflictSide = z.infer<typeof ConflictSide>

/** A file with conflict markers. An edit names the `digest` that it started from. */
export const ConflictFile = z.object({ path: FilePath, text: z.string(), digest: z.string().max(200) })
export type ConflictFile = z.infer<typeof ConflictFile>

const MergeOutcome = z.object({ status: z.enum(['clean', 'conflict']), paths: z.array(z.string()) })

/** Against the checkout as it is now. `chats` are those that change the same files, each as if it were applied first. */
export const TrialMerge = MergeOutcome.extend({
  /** True if a sync can settle the conflict, and false if a file is in the way. */
  in_edits: z.boolean(),
  chats: z.array(MergeOutcome.extend({ chat_id: Id, title: z.string() })),
})
export type TrialMerge = z.infer<typeof TrialMerge>

/** The agent's commits are kept, unless `squash` is set. `message` is for the one commit then, and else for the rest. */
export const CommitOptions = z.object({
  message: z.string().trim().min(1).max(20_000).optional(),
  squash: z.boolean().optional(),
})
export type CommitOptions = z.infer<typeof CommitOptions>

export const CommitPreview = z.object({
  /** The checkout's, or null when that is detached. */
  branch: z.string().nullable(),
  /** In a plain project, the repos that get commits. A message that is given goes to each. */
  repos: z.array(z.object({ path: z.string(), branch: z.string().nullable() })),
  /** The messages of the agent's own commits, oldest first. */
  kept: z.array(z.string()),
  /** The drafted message for what the agent left uncommitted, if there is any. */
  rest: z.string().nullable(),
  /** The drafted message for one commit of everything. */
  squashed: z.string(),
})
export type CommitPreview = z.infer<typeof CommitPreview>

export const Hunk = z.object({
  id: z.string(),
  header: z.string(),
  old_start: z.number(),
  new_start: z.number(),
  /** As in a patch: each starts with a space, `+`, `-` or `\`. */
  lines: z.array(z.string()),
})
export type Hunk = z.infer<typeof Hunk>

/** An id for each added or removed line: the hunk's, a dot, and the line's place in `lines`. */
export function lineIds({ id, lines }: Pick<Hunk, 'id' | 'lines'>): string[] {
  return lines.flatMap((line, at) => (/^[+-]/.test(line) ? `${id}.${at}` : []))
}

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
  /** Hunks, or single lines as `lineIds` names them. */
  hunk_ids: z.array(Name).optional(),
  /** For chosen hunks: the lines to take in their place, as in a patch. The old side must be the same. */
  edited_hunks: z.array(z.object({ id: Name, lines: z.array(z.string().max(2 ** 20)) })).optional(),
  /** Later edits of a selected file are no refusal: an apply or a branch leaves them staged, and a discard takes them. */
  allow_newer: z.boolean().optional(),
})
export type Selection = z.infer<typeof Selection>

export const Apply = z.object({
  id: Id,
  chat_id: Id,
  paths: z.array(z.string()),
  status: z.enum(['applied', 'undone']),
  actor: NamedUser.optional(),
  /** Those that it made on the user's branch, oldest first. An undo that takes them off it leaves none here. */
  commits: z.array(z.string()),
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

/** Such as "1 file and 2 lines". Empty for everything. */
export function describeSelection({ paths = [], hunk_ids = [] }: Selection): string {
  const lines = hunk_ids.filter((id) => id.includes('.')).length
  return Object.entries({ file: paths.length, hunk: hunk_ids.length - lines, line: lines })
    .flatMap(([noun, amount]) => (amount > 0 ? count(amount, noun) : []))
    .join(' and ')
}
