// The build writes api.d.ts beside this file, from the schemas of the routes.
import type { Api, ErrorCode, Message, Task } from './api.js'

export type * from './api.js'

export interface FollowOptions {
  /** Gets the whole reply each time that it changes, and last as it ended. */
  onReply?(reply: Message): void
  /** Stops following. The task goes on. */
  signal?: AbortSignal
}

export interface Client {
  /** One function for each route. It takes the path's parameters and the other fields in one object. */
  api: Api
  /** Resolves when a turn or command has ended, however it ended. */
  follow(taskId: string, options?: FollowOptions): Promise<Task>
}

/** Reaches a running daemon: by default the one that `TENUTO_URL` names, or else that of the usual home. */
export function connect(place?: { url: string; token: string } | { home?: string }): Promise<Client>

/** What every refusal rejects with. Branch on `code`; `message` is for people. */
export class TenutoError extends Error {
  private constructor()
  readonly code: ErrorCode
  readonly details: Record<string, unknown>
}
