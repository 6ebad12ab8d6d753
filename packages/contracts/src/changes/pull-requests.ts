import { z } from 'zod'
import { type ChannelConfig, secretVariables } from '../channels/settings.ts'
import { defineRoutes, FilePath, Id, Name, QueryFlag, Timestamp } from '../route.ts'
import { QueuedTask } from '../tasks.ts'
import { ServiceUrl } from '../text/url.ts'
import { type Changes, Selection } from './changes.ts'

const BranchName = z.string().min(1).max(250)
const CommitId = z.string().max(64)
/** In a project of several repos, the folder of one. */
const InRepo = z.object({ repo: FilePath.optional() })
const Commit = z.object({ id: z.string(), subject: z.string() })

export const FollowUpRounds = z.int().min(0).max(20)

export const ForgeConfig = z.strictObject({
  api: z.enum(['github', 'gitlab', 'gitea']),
  /** Of its web pages. */
  url: ServiceUrl,
  token_env: z
    .string()
    .regex(/^(?!gh[pousr]_|github_pat_)[A-Za-z_]\w*$/, 'expected the name of a variable, not the token itself'),
  follow_up_rounds: FollowUpRounds.default(0),
})
export type ForgeConfig = z.infer<typeof ForgeConfig>

/** The variables that hold the tokens of forges and of bots. */
export function tokenVariables(config: {
  forges: Record<string, ForgeConfig>
  channels: Record<string, ChannelConfig>
}): string[] {
  const ofForges = Object.values(config.forges).map(({ token_env }) => token_env)
  return [...ofForges, ...Object.values(config.channels).flatMap(secretVariables)]
}

export const ForgeCheck = z.object({
  id: z.string(),
  name: z.string(),
  status: z.enum(['running', 'passed', 'failed']),
  summary: z.string(),
  url: z.string().nullable(),
})
export type ForgeCheck = z.infer<typeof ForgeCheck>

export const ForgeComment = z.object({
  id: z.string(),
  author: z.string(),
  text: z.string(),
  /** Null for a comment on the whole. */
  path: z.string().nullable(),
  line: z.number().nullable(),
  /** It needs no answer: it was resolved or dismissed, or is an approval. */
  resolved: z.boolean(),
  url: z.string().nullable(),
  created_at: Timestamp,
})
export type ForgeComment = z.infer<typeof ForgeComment>

export const PullRequest = z.object({
  chat_id: Id,
  /** The folder of its repo; empty where the project is that repo. */
  repo: z.string(),
  /** The chat's pull requests in the project's other repos. */
  others: z.array(
    z.object({ repo: z.string(), number: z.number(), url: z.string(), state: z.enum(['open', 'merged', 'closed']) }),
  ),
  number: z.number(),
  url: z.string(),
  title: z.string(),
  state: z.enum(['open', 'merged', 'closed']),
  draft: z.boolean(),
  branch: z.string(),
  base: z.string().nullable(),
  /** The commit that the checks are of. */
  head: z.string(),
  /** The revision of the chat's changes that was last pushed. */
  revision: z.string().nullable(),
  checks: z.array(ForgeCheck),
  /** `sent`: the agent has been given it. */
  comments: z.array(ForgeComment.extend({ sent: z.boolean() })),
  /** How many more times failures and comments go to the agent unasked. */
  follow_up_rounds: z.number(),
  /** Why the forge could not be read, the last time that it was tried. */
  error: z.string().nullable(),
})
export type PullRequest = z.infer<typeof PullRequest>

export const BranchPreview = z.object({
  /** In a plain project, the repos that the request is for. `parent` and the pull request's words are the first one's. */
  repos: z.array(z.string()),
  /** The commit that the new one goes on. */
  parent: z.string().nullable(),
  /** The files that the new commit changes. */
  paths: z.array(z.string()),
  /** Files with work that was applied earlier, and that the branch lacks because it is not committed. */
  left_out: z.array(z.string()),
  /** For a pull request: where it is pushed, and the user's own commits that are published with it. */
  remote: z.string().nullable(),
  commits: z.array(Commit),
})
export type BranchPreview = z.infer<typeof BranchPreview>

export const PullRequestDraft = BranchPreview.extend({
  /** Of the pull request that would be updated. */
  number: z.number().nullable(),
  branch: z.string(),
  /** Null leaves it to the repo's default branch. */
  base: z.string().nullable(),
  title: z.string(),
  body: z.string(),
  /** Of the commits that would be made, the oldest first. */
  subjects: z.array(z.string()),
})
export type PullRequestDraft = z.infer<typeof PullRequestDraft>

export const NewPullRequest = Selection.extend({
  /** With none, each repo that has some of the changes gets a pull request. */
  repo: InRepo.shape.repo,
  /** Another than that of the chat's open pull request opens a new one. */
  branch: BranchName.optional(),
  base: BranchName.optional(),
  title: z.string().trim().min(1).max(250).optional(),
  body: z.string().max(60_000).optional(),
  draft: z.boolean().optional(),
  /** One commit in place of the agent's own. A `message` implies it. */
  squash: z.boolean().optional(),
  message: z.string().min(1).max(20_000).optional(),
  /** A preview's, so that nothing is published that it did not list. */
  parent: CommitId.nullable().optional(),
})
export type NewPullRequest = z.infer<typeof NewPullRequest>

export const ForgeReview = z.object({
  body: z.string().trim().min(1).max(60_000),
  /** Lines are those of the pull request's latest commit. One that its diff lacks is named in the body instead. */
  comments: z
    .array(z.object({ path: FilePath.min(1), line: z.int32().min(1), text: z.string().min(1).max(20_000) }))
    .max(100)
    .default([]),
})
export type ForgeReview = z.infer<typeof ForgeReview>

export const MergeMethod = z.enum(['merge', 'squash', 'rebase'])
export type MergeMethod = z.infer<typeof MergeMethod>

/** What to tell a person before a merge, or null if there is no cause to ask. */
export function mergeWarning({ state, checks, revision }: PullRequest, changes: Changes): string | null {
  const named = (wanted: ForgeCheck['status']): string =>
    checks.flatMap(({ name, status }) => (status === wanted ? name : [])).join(', ')
  const warnings = [
    named('failed') && `These checks failed: ${named('failed')}.`,
    named('running') && `These are still running: ${named('running')}.`,
    changes.files.length > 0 && changes.revision !== revision && 'The chat has changes that are not pushed.',
  ]
  return (state === 'open' && warnings.filter(Boolean).join(' ')) || null
}

export const pullRequestRoutes = defineRoutes({
  previewBranch: {
    method: 'POST',
    path: '/api/chats/:id/changes/branch/preview',
    needs: 'read chat',
    summary: 'See what a new branch would hold and lack, and what a pull request would publish',
    input: Selection.extend({ ...InRepo.shape, branch: BranchName.optional(), pull_request: z.boolean().optional() }),
    output: BranchPreview,
  },
  saveBranch: {
    method: 'POST',
    path: '/api/chats/:id/changes/branch',
    needs: 'write chat',
    summary: 'Commit the changes on a new branch; with `pull_request`, push it and open one',
    status: 201,
    input: NewPullRequest.pick({ repo: true, message: true, parent: true }).extend({
      ...Selection.shape,
      branch: BranchName,
      pull_request: z.boolean().optional(),
    }),
    output: BranchPreview.extend({ branch: z.string(), commit: z.string(), pull_request_url: z.string().nullable() }),
  },
  draftPullRequest: {
    method: 'POST',
    path: '/api/chats/:id/pull-request/preview',
    needs: 'write chat',
    summary: 'See what would be pushed, with a drafted title and body',
    input: NewPullRequest,
    output: PullRequestDraft,
  },
  publishPullRequest: {
    method: 'POST',
    path: '/api/chats/:id/pull-request',
    needs: 'write chat',
    summary: 'Push the changes, and open a pull request or update the open one',
    input: NewPullRequest,
    output: PullRequest,
  },
  getPullRequest: {
    method: 'GET',
    path: '/api/chats/:id/pull-request',
    needs: 'read chat',
    summary: "Read the chat's pull request, with its checks and comments; `refresh` asks the forge first",
    input: InRepo.extend({ refresh: QueryFlag.optional() }),
    output: PullRequest,
  },
  updatePullRequest: {
    method: 'PATCH',
    path: '/api/chats/:id/pull-request',
    needs: 'write chat',
    summary: 'Mark a draft as ready, or set how often failures and comments go to the agent unasked',
    input: InRepo.extend({ draft: z.boolean().optional(), follow_up_rounds: FollowUpRounds.optional() }),
    output: PullRequest,
  },
  followUpPullRequest: {
    method: 'POST',
    path: '/api/chats/:id/pull-request/follow-up',
    needs: 'write chat',
    summary: 'Send failed checks and open comments to the agent; with `again`, also comments that it has had',
    status: 202,
    input: InRepo.extend({
      text: z.string().max(100_000).optional(),
      agent: Name.optional(),
      again: z.boolean().optional(),
    }),
    output: QueuedTask,
  },
  reviewPullRequest: {
    method: 'POST',
    path: '/api/chats/:id/pull-request/review',
    needs: 'write chat',
    summary: 'Post a review, with comments at lines',
    input: ForgeReview.extend(InRepo.shape),
    output: PullRequest,
  },
  mergePullRequest: {
    method: 'POST',
    path: '/api/chats/:id/pull-request/merge',
    needs: 'write chat',
    summary: 'Merge it, unless its branch has moved on from `head`',
    input: InRepo.extend({ method: MergeMethod.optional(), head: CommitId.optional() }),
    output: PullRequest,
  },
})
