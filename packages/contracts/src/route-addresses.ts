import type { Route } from './route.ts'
import { type Routes, routes } from './routes.ts'

export type RouteAddress = Pick<Route, 'method' | 'path'> & { isDownload: boolean }

/** All that a client needs to call each route. A build stores this as data, so that no client makes every schema as it starts. */
export const routeAddresses = Object.fromEntries(
  Object.entries<Route>(routes).map(([name, { method, path, output }]) => [
    name,
    { method, path, isDownload: output === 'bytes' },
  ]),
) as Record<keyof Routes, RouteAddress>
