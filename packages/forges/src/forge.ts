import type { ForgeCheck, ForgeComment, ForgeReview, MergeMethod, PullRequest } from '@tenuto/contracts'

export interface Issue {
  number: number
  url: string
  title: string
  body: string
  comments: Pick<ForgeComment, 'author' | 'text'>[]
}

export interface Pull extends Pick<PullRequest, 'number' | 'url' | 'title' | 'state' | 'draft' | 'branch' | 'head'> {
  body: string
  base: string
  /** The repo that holds its branch. Null once a fork has been deleted. */
  headRepo: string | null
  /** The ref at which the base's repo offers its commits. */
  ref: string
}

/** An issue as it was opened, or a comment on an issue or a pull request. */
export interface Post {
  id: string
  /** Of the issue or the pull request. */
  number: number
  url: string
  author: string
  text: string
  created_at: string
  /** Only an issue has these. */
  title?: string
  labels?: string[]
}

export interface Source {
  headRepo: string
  branch: string
}

export type PullFields = Pick<Pull, 'title' | 'body' | 'base' | 'draft'>

/**
 * One repo of a forge. Lists are whole, however many pages they take. A failure is a `TenutoError`: `not_found`,
 * `forge_refused`, `rate_limited` or `forge_failed`.
 */
export interface Forge {
  defaultBranch(): Promise<string>
  issue(number: number): Promise<Issue>
  /** All that were made from `since` on, in no order, and maybe some older ones. */
  issuesSince(since: Date): Promise<Post[]>
  /** The same for the comments in the conversations of issues and pull requests. */
  commentsSince(since: Date): Promise<Post[]>
  pull(number: number): Promise<Pull>
  findOpen(source: Source): Promise<Pull | null>
  open(request: Source & PullFields): Promise<Pull>
  edit(pull: Pull, fields: Partial<PullFields>): Promise<Pull>
  /** The latest run of each check of its head. */
  checks(pull: Pull): Promise<ForgeCheck[]>
  /** What a check printed; empty where the forge does not keep that. */
  log(pull: Pull, check: ForgeCheck): Promise<string>
  comments(pull: Pull): Promise<ForgeComment[]>
  /** It neither approves nor blocks. */
  review(pull: Pull, review: ForgeReview): Promise<void>
  /** Refused if the branch has moved on from `pull.head`. With no method, the repo's usual one. */
  merge(pull: Pull, method?: MergeMethod): Promise<void>
  canPush(user: string): Promise<boolean>
}
