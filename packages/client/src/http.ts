import {
  ErrorBody,
  type ErrorCode,
  type Route,
  type RouteAddress,
  type RouteOutput,
  type RouteRequest,
  type Routes,
  routeAddresses,
  TenutoError,
} from '@tenuto/contracts'

export interface Endpoint {
  url: string
  token: string
}

export interface CallOptions {
  signal?: AbortSignal
}

type Call<R extends Route> =
  Record<string, never> extends RouteRequest<R>
    ? (request?: RouteRequest<R>, options?: CallOptions) => Promise<RouteOutput<R>>
    : (request: RouteRequest<R>, options?: CallOptions) => Promise<RouteOutput<R>>

/** One function for each route. A refusal rejects with a `TenutoError`, and a download resolves to a `Blob`. */
export type Api = { [Name in keyof Routes]: Call<Routes[Name]> }

type Fields = Record<string, unknown>

/** As much of a `Response` as a call needs. `location` comes from a transport that follows no redirect. */
type Reply = Pick<Response, 'url' | 'status' | 'json' | 'blob'> & { body: unknown; location?: string }

/** As much of `fetch` as a call needs. */
export type Transport = (
  url: string,
  init: { method: string; headers: Record<string, string>; body?: string; signal?: AbortSignal },
) => Promise<Reply>

export function createApi(endpoint: Endpoint, transport: Transport = (url, init) => fetch(url, init)): Api {
  const calls = Object.entries<RouteAddress>(routeAddresses).map(([name, route]) => [
    name,
    (request: Fields = {}, options: CallOptions = {}): Promise<unknown> =>
      send({ endpoint, transport }, route, request, options, (reply) =>
        route.isDownload ? reply.blob() : reply.json(),
      ),
  ])
  return Object.fromEntries(calls) as Api
}

/** One call, whose answer `read` takes in. */
export async function send<Answer>(
  { endpoint, transport }: { endpoint: Endpoint; transport: Transport },
  route: RouteAddress,
  request: Fields,
  options: CallOptions,
  read: (reply: Reply) => Promise<Answer>,
): Promise<Answer> {
  const { url, body } = encode(endpoint.url, route, request)
  const headers = { authorization: `Bearer ${endpoint.token}`, ...(body && { 'content-type': 'application/json' }) }
  try {
    const response = await transport(url, { method: route.method, headers, body, signal: options.signal })
    if (response.status >= 300) throw await refusalOf(response)
    return await read(response)
  } catch (cause) {
    if (cause instanceof TenutoError) throw cause
    options.signal?.throwIfAborted()
    throw new TenutoError('daemon_unreachable', `Tenuto does not answer at ${endpoint.url}. Is it running?`, { cause })
  }
}

function encode(base: string, route: RouteAddress, request: Fields): { url: string; body?: string } {
  const fields = { ...request }
  const path = route.path.replace(/:(\w+)/g, (_, name: string) => {
    delete fields[name]
    return encodeURIComponent(String(request[name]))
  })
  const url = base.replace(/\/+$/, '') + path
  if (route.method === 'POST' || route.method === 'PATCH') return { url, body: JSON.stringify(fields) }
  const given = Object.entries(fields).filter(([, value]) => value !== undefined)
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString()
  return { url: query ? `${url}?${query}` : url }
}

async function refusalOf(response: Reply): Promise<TenutoError> {
  const body = ErrorBody.safeParse(await response.json().catch(() => null))
  if (body.success) return new TenutoError(body.data.code as ErrorCode, body.data.message, body.data)
  if (response.location) {
    const advice = "Use the address that leads straight to Tenuto, with no proxy's sign-in before it."
    return new TenutoError('daemon_unreachable', `${response.url} redirects to ${response.location}. ${advice}`)
  }
  return new TenutoError('daemon_unreachable', `${response.url} answered ${response.status}, and not as Tenuto does.`)
}
