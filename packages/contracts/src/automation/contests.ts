import { z } from 'zod'
import { Usage } from '../parts.ts'
import { defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import { TaskError, TaskState } from '../tasks.ts'
import { CheckResult, ChecksStatus } from './checks.ts'

export const MOST_ENTRANTS = 8

/** One agent's attempt, in a fork of its own. */
export const ContestEntry = z.object({
  chat_id: Id,
  /** Its latest turn, whose agent, state, error and reply follow. */
  task_id: Id,
  agent: z.string(),
  model: z.string().nullable(),
  state: TaskState,
  needs_you: z.boolean(),
  error: TaskError.nullable(),
  output: z.string(),
  /** Of its chat's changes. */
  revision: z.string(),
  /** The turn whose diff shows `files`; null once they are to be read from the chat's changes. */
  diff_task_id: Id.nullable(),
  /** What has changed since the fork. */
  files: z.array(z.object({ path: z.string(), additions: z.number(), deletions: z.number() })),
  /** Null while a turn, a review or the checks are under way. */
  checks: z.array(CheckResult).nullable(),
  checks_status: ChecksStatus,
  /** Of all its turns, reviewers and sub-agents. */
  usage: Usage.nullable(),
  started_at: Timestamp.nullable(),
  ended_at: Timestamp.nullable(),
})
export type ContestEntry = z.infer<typeof ContestEntry>

export const ContestSummary = z.object({
  id: Id,
  project_id: Id,
  /** The chat that the entries were forked from. */
  chat_id: Id.nullable(),
  text: z.string(),
  kept_chat_id: Id.nullable(),
  created_at: Timestamp,
})
export type ContestSummary = z.infer<typeof ContestSummary>

export const Contest = ContestSummary.extend({ entries: z.array(ContestEntry) })
export type Contest = z.infer<typeof Contest>

export const NewContest = z.object({
  text: z.string().min(1),
  entrants: z
    .array(z.object({ agent: z.string().min(1).max(200), model: z.string().min(1).max(500).optional() }))
    .min(2, 'expected at least two agents or models')
    .max(MOST_ENTRANTS),
  unattended: z.boolean().optional(),
})
export type NewContest = z.infer<typeof NewContest>

export const contestRoutes = defineRoutes({
  startContest: {
    method: 'POST',
    path: '/api/chats/:id/contests',
    needs: 'write chat',
    summary: 'Best of N: send one prompt to several agents or models, each in a fork of this chat',
    status: 202,
    input: NewContest,
    output: Contest,
  },
  listContests: {
    method: 'GET',
    path: '/api/contests',
    needs: 'read project',
    summary: 'List contests, the latest first',
    input: PageQuery.extend({ project_id: Id.optional() }),
    output: pageOf(ContestSummary),
  },
  getContest: {
    method: 'GET',
    path: '/api/contests/:id',
    needs: 'read contest',
    summary: "Read a contest with each entry's changes, checks and cost",
    output: Contest,
  },
  keepEntry: {
    method: 'POST',
    path: '/api/contests/:id/keep',
    needs: 'write contest',
    summary: 'Keep one entry, and stop and archive the others',
    input: z.object({
      chat_id: Id,
      /** The entry's, as it was compared. If it has another now, the answer is `stale_revision`. */
      revision: z.string().max(100).optional(),
      /** Without it, `chat_in_use` is the answer if somebody has worked in one of the others. */
      force: z.boolean().optional(),
    }),
    output: Contest,
  },
})
