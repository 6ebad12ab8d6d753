import { z } from 'zod'
import { TenutoError } from './errors.ts'
import { boundWords } from './text/bounds.ts'

z.config({ customError: boundWords })

/**
 * What a route's id, or else its `project_id`, names, and so whose project the caller must have. `any` is for what belongs
 * to no project; a list with no `project_id` covers the caller's own.
 */
export type Subject =
  | 'any'
  | 'project'
  | 'chat'
  | 'task'
  | 'request'
  | 'grant'
  | 'attachment'
  | 'tool_call'
  | 'summary'
  | 'apply'
  | 'discard'
  | 'comment'
  | 'run'
  | 'finding'
  | 'terminal'
  | 'artifact'
  | 'review'
  | 'contest'
  | 'landing'
  | 'schedule'
  | 'notification'
  | 'memory'

/**
 * The permission that a route, a socket's message or an agent's tool needs, and on what. A viewer may `read` and a
 * member may also `write`, in their own projects. `self` is for what is each user's own, whatever their role.
 * `invitation` takes an invitation's code in place of a token.
 */
export type Need = 'nothing' | 'invitation' | 'self' | 'admin' | `${'read' | 'write'} ${Subject}`

/** One HTTP route. The server, the client and the OpenAPI document are all derived from these. */
export interface Route {
  method: 'GET' | 'POST' | 'PATCH' | 'DELETE'
  /** Segments such as `:id` are parameters. */
  path: string
  summary: string
  needs: Need
  /** The fields of its input that only an admin may give. */
  adminFields?: readonly string[]
  /** Its words run with the rights of whoever started the task that it names, so only they and admins may call it. */
  startersOnly?: true
  /** The status of success; 200 when absent. */
  status?: 200 | 201 | 202
  /** The query of a GET or DELETE, and the JSON body of the rest. */
  input?: z.ZodObject
  /** `'bytes'` is a download, not JSON. */
  output: z.ZodType | 'bytes'
}

type PathParameters<Path extends string> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? { [Key in Name]: string } & PathParameters<Rest>
  : Path extends `${string}:${infer Name}`
    ? { [Key in Name]: string }
    : unknown

/** What a caller passes: the path's parameters and the input's fields, in one object. */
export type RouteRequest<R extends Route> = PathParameters<R['path']> &
  (R['input'] extends z.ZodObject ? z.input<R['input']> : unknown)

/** What a handler receives: the same, validated and with defaults filled in. */
export type RouteInput<R extends Route> = PathParameters<R['path']> &
  (R['input'] extends z.ZodObject ? z.output<R['input']> : unknown)

export type RouteOutput<R extends Route> = R['output'] extends z.ZodType ? z.output<R['output']> : Blob

/** Keeps the literal types of a table of routes. */
export function defineRoutes<const Table extends Record<string, Route>>(table: Table): Table {
  return table
}

export const Id = z.string().min(1).max(200)
/** Of an agent, a mode, a step or an option. */
export const Name = z.string().max(200)
export const FilePath = z.string().max(4096)
/** An ISO 8601 instant. */
export const Timestamp = z.string()
export const Done = z.object({ ok: z.literal(true) })
export const done = { ok: true } as const

/** A boolean in a query string. */
export const QueryFlag = z.union([z.boolean(), z.stringbool()])

export const PageQuery = z.object({
  limit: z.coerce.number<number>().int().min(1).max(500).default(100),
  cursor: z.string().max(200).optional(),
})
export type PageQuery = z.infer<typeof PageQuery>

export interface Page<Item> {
  items: Item[]
  next_cursor: string | null
}

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; next_cursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), next_cursor: z.string().nullable() })
}

/** A page from a query that asked for one row more than `limit`. */
export function pageOfRows<Row>(
  rows: readonly Row[],
  limit: number,
  cursorOf: (last: Row) => string | number,
): Page<Row> {
  const items = rows.slice(0, limit)
  const last = items.at(-1)
  return { items, next_cursor: rows.length > limit && last ? String(cursorOf(last)) : null }
}

export function numberCursor(cursor: string | undefined): number | null {
  if (cursor === undefined) return null
  if (!/^\d{1,15}$/.test(cursor)) throw badCursor()
  return Number(cursor)
}

export function badCursor(): TenutoError {
  return new TenutoError('invalid_request', 'That cursor is not valid. Pass the `next_cursor` of the previous page.')
}
