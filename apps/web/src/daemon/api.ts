import {
  hashKey,
  QueryCache,
  QueryClient,
  type UseQueryOptions,
  type UseQueryResult,
  useQuery,
} from '@tanstack/react-query'
import { type Api, createApi, type Endpoint } from '@tenuto/client'
import { hasCode, type RouteOutput, type RouteRequest, type Routes, TenutoError } from '@tenuto/contracts'
import { sentenceOf } from '../kit/words.tsx'
import { signOut, useSession } from './token.ts'

export const endpoint: Endpoint = {
  url: location.origin,
  get token(): string {
    return useSession.getState().token ?? ''
  },
}

function reword(error: unknown): never {
  if (error instanceof TenutoError) error.message = sentenceOf(error)
  throw error
}

/** Its errors are in words for the person at the app. */
export const api = Object.fromEntries(
  Object.entries(createApi(endpoint) as Record<string, (...given: unknown[]) => Promise<unknown>>).map(
    ([name, call]) => [name, (...given: unknown[]) => call(...given).catch(reword)],
  ),
) as Api

export const queries = new QueryClient({
  queryCache: new QueryCache({
    onError: (error, { meta }) => {
      if (hasCode(error, 'unauthorized') && endpoint.token && !meta?.isInvitation) signOut(true)
    },
  }),
  // The daemon may be on this machine, so being offline says nothing. A reconnect refreshes everything.
  defaultOptions: {
    queries: { retry: false, networkMode: 'always', staleTime: 2000 },
    mutations: { networkMode: 'always' },
  },
})

type Name = keyof Routes
type Input<N extends Name> = RouteRequest<Routes[N]>
type Output<N extends Name> = RouteOutput<Routes[N]>
type Options<N extends Name> = Omit<UseQueryOptions<Output<N>>, 'queryKey' | 'queryFn'> & {
  /** Not sent: a new value makes it a new query. */
  version?: string
}

/** The most that one page of a list holds. */
export const ALL = { limit: 500 }

export function queryOf<N extends Name>(name: N, input: Input<N>, version?: string): UseQueryOptions<Output<N>> {
  const call = api[name] as (input: Input<N>) => Promise<Output<N>>
  return { queryKey: [name, input, version], queryFn: () => call(input) }
}

/** Reads any route, cached under its name and input. */
export function useApi<N extends Name>(name: N, input: Input<N>, options: Options<N> = {}): UseQueryResult<Output<N>> {
  return useQuery({ ...queryOf(name, input, options.version), ...options })
}

/** One change is often told several times at once: by its answer, and by frames that each pane hears. */
const GATHER_MS = 16
const gathering = new Map<string, Promise<void>>()

/** Reads again every query of a route whose input includes `input`. Calls that come together share the read. */
export async function refresh<N extends Name>(name: N, input?: Partial<Input<N>>): Promise<void> {
  const filter = { queryKey: input ? [name, input] : [name] }
  const key = hashKey(filter.queryKey)
  // A first read that is still on its way may be from before the change, and would otherwise be taken as the answer.
  await queries.cancelQueries(filter)
  const read =
    gathering.get(key) ??
    new Promise((resolve) => setTimeout(resolve, GATHER_MS)).then(() => {
      gathering.delete(key)
      return queries.invalidateQueries(filter)
    })
  gathering.set(key, read)
  await read
}

/** Changes cached answers in place, for news that already holds the new value. */
export function patch<N extends Name>(name: N, input: Partial<Input<N>>, change: (old: Output<N>) => Output<N>): void {
  queries.setQueriesData<Output<N>>({ queryKey: [name, input] }, (old) => old && change(old))
  const reading = queries.isFetching({ queryKey: [name, input] }) > 0
  if (reading) void refresh(name, input)
}
