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

export function createApi(endpoint: Endpoint): Api {
  const calls = Object.entries(routeAddresses).map(([name, route]) => [
    name,
    (request: Fields = {}, options: CallOptions = {}): Promise<unknown> => call(endpoint, route, request, options),
  ])
  return Object.fromEntries(calls) as Api
}

/** A download as it arrives, for one that is too large to hold in memory. */
export function streamDownload(
  endpoint: Endpoint,
  route: RouteAddress,
  request: Fields = {},
): Promise<ReadableStream<Uint8Array>> {
  return send(endpoint, route, request, {}, async (response) => response.body ?? new Blob().stream())
}

function call(endpoint: Endpoint, route: RouteAddress, request: Fields, options: CallOptions): Promise<unknown> {
  return send(endpoint, route, request, options, (response) => (route.isDownload ? response.blob() : response.json()))
}

async function send<Answer>(
  endpoint: Endpoint,
  route: RouteAddress,
  request: Fields,
  options: CallOptions,
  read: (response: Response) => Promise<Answer>,
): Promise<Answer> {
  const { url, body } = encode(endpoint.url, route, request)
  const headers = { authorization: `Bearer ${endpoint.token}`, ...(body && { 'content-type': 'application/json' }) }
  try {
    const response = await fetch(url, { method: route.method, headers, body, signal: options.signal })
    if (!response.ok) throw await refusalOf(response)
    return await read(response)
  } catch (cause) {
    if (cause instanceof TenutoError || options.signal?.aborted) throw cause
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

async function refusalOf(response: Response): Promise<TenutoError> {
  const body = ErrorBody.safeParse(await response.json().catch(() => null))
  if (body.success) return new TenutoError(body.data.code as ErrorCode, body.data.message, body.data)
  return new TenutoError('daemon_unreachable', `${response.url} answered ${response.status}, and not as Tenuto does.`)
}
