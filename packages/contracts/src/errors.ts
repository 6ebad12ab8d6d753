import type { ErrorBody } from './error-body.ts'

/** Every error code, with the HTTP status that carries it. A released code never changes its meaning. */
export const errorStatuses = {
  invalid_request: 400,
  invalid_config: 400,
  not_a_git_repo: 400,
  unsupported_repo: 400,
  unknown_ref: 400,
  unknown_agent: 400,
  unknown_model: 400,
  unknown_mode: 400,
  agent_unavailable: 400,
  unsupported_attachment: 400,
  unknown_flow: 400,
  invalid_flow: 400,
  read_only_unavailable: 400,
  nothing_to_review: 400,
  memory_rejected: 400,
  unauthorized: 401,
  forbidden: 403,
  hook_denied: 403,
  not_found: 404,
  invalid_state: 409,
  already_answered: 409,
  chat_archived: 409,
  turn_running: 409,
  stale_revision: 409,
  branch_changed: 409,
  conflict: 409,
  commit_refused: 409,
  no_changes: 409,
  checks_failed: 409,
  budget_exceeded: 409,
  unapplied_changes: 409,
  chat_in_use: 409,
  unsafe_path: 409,
  untrusted_project: 409,
  project_moved: 409,
  daemon_running: 409,
  port_in_use: 409,
  database_too_new: 409,
  forge_refused: 409,
  too_large: 413,
  context_overflow: 413,
  rate_limited: 429,
  usage_limit: 429,
  internal: 500,
  git_failed: 500,
  command_failed: 500,
  read_only_violated: 500,
  step_failed: 500,
  hook_failed: 500,
  agent_auth_required: 502,
  agent_crashed: 502,
  agent_error: 502,
  forge_failed: 502,
  source_failed: 502,
  agent_timeout: 504,
  interrupted: 503,
  worker_lost: 503,
  shutting_down: 503,
  daemon_unreachable: 503,
  database_unavailable: 503,
  disk_full: 507,
} as const satisfies Record<string, number>

export type ErrorCode = keyof typeof errorStatuses

/** An error that a user may see: `message` says what went wrong and what to do about it. */
export class TenutoError extends Error {
  readonly code: ErrorCode
  readonly details: Record<string, unknown>

  constructor(code: ErrorCode, message: string, options: { details?: Record<string, unknown>; cause?: unknown } = {}) {
    super(message, { cause: options.cause })
    this.name = 'TenutoError'
    this.code = code
    this.details = options.details ?? {}
  }

  toJSON(): ErrorBody {
    return { code: this.code, message: this.message, details: this.details }
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is TenutoError {
  return error instanceof TenutoError && codes.includes(error.code)
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** For `catch`: an error with one of these codes becomes null, and any other is thrown on. */
export function nullOn(...codes: ErrorCode[]): (error: unknown) => null {
  return (error) => {
    if (hasCode(error, ...codes)) return null
    throw error
  }
}
