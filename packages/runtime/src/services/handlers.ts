import type { Route, RouteInput, RouteOutput } from '@tenuto/contracts'
import type { Actor } from '../store/actor.ts'

/** The answer of a route whose output is `'bytes'`. */
export interface Download {
  /** What has no bound comes in pieces, which are made only as fast as the client reads. */
  body: Uint8Array | string | AsyncIterable<Uint8Array | string>
  mediaType: string
  fileName?: string
}

export interface Call {
  actor: Actor
  /** The caller's, to which every list must be kept. Null stands for all. */
  projects: string[] | null
  /** For the rare route that picks its own status. */
  status(code: number): void
}

export type Answer<R extends Route> = R['output'] extends 'bytes' ? Download : RouteOutput<R>

/** One function for each route of a table. */
export type Handlers<Table extends Record<string, Route>> = {
  [Name in keyof Table]: (
    input: RouteInput<Table[Name]>,
    call: Call,
  ) => Answer<Table[Name]> | Promise<Answer<Table[Name]>>
}

/** A route with its handler, once their types have been matched. */
export interface Endpoint {
  name: string
  route: Route
  handle(input: object, call: Call): unknown
}

export function endpointsOf<Table extends Record<string, Route>>(table: Table, handlers: Handlers<Table>): Endpoint[] {
  return Object.entries(table).map(([name, route]) => ({ name, route, handle: handlers[name] as Endpoint['handle'] }))
}
