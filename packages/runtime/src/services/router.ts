import { type RouteInput, type RouteRequest, type Routes, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { storable } from '../base/storable.ts'
import type { Access } from '../store/access.ts'
import { type Actor, atHookDepth } from '../store/actor.ts'
import type { Answer, Call, Endpoint } from './handlers.ts'

type Wrapper<Input, Output> = (input: Input, call: Call, next: () => Promise<Output>) => Promise<Output>

/** Every route's handler, behind the check of what the route needs. HTTP and features both come through here. */
export class Router {
  readonly #endpoints = new Map<string, Endpoint>()
  readonly #wrappers = new Map<string, Wrapper<object, unknown>[]>()

  constructor(private readonly access: Access) {}

  get endpoints(): Endpoint[] {
    return [...this.#endpoints.values()]
  }

  add(endpoints: Endpoint[]): void {
    for (const endpoint of endpoints) this.#endpoints.set(endpoint.name, endpoint)
  }

  /** Runs around a route's handler, whoever serves it, once access has been granted. */
  wrap<Name extends keyof Routes>(name: Name, wrapper: Wrapper<RouteInput<Routes[Name]>, Answer<Routes[Name]>>): void {
    this.#wrappers.set(name, [...(this.#wrappers.get(name) ?? []), wrapper as Wrapper<object, unknown>])
  }

  /** Calls a route by its name, as a client with the token of `actor` would. */
  async call<Name extends keyof Routes>(
    name: Name,
    request: RouteRequest<Routes[Name]>,
    actor: Actor,
  ): Promise<Answer<Routes[Name]>> {
    const endpoint = this.#endpoints.get(name)
    if (!endpoint) throw new TenutoError('not_found', `There is no route "${name}".`)
    const { path, input = z.object({}) } = endpoint.route
    const parameters = z.object(Object.fromEntries([...path.matchAll(/:(\w+)/g)].map(([, key]) => [key, z.string()])))
    const [named, fields] = [parameters.safeParse(request), input.safeParse(withoutKeys(request, parameters.shape))]
    const error = named.error ?? fields.error
    if (error) throw new TenutoError('invalid_request', `The request is not valid. ${z.prettifyError(error)}`)
    const answer = await this.dispatch(endpoint, { ...fields.data, ...named.data }, { actor, status: () => {} })
    return answer as Answer<Routes[Name]>
  }

  /** For an input that has been validated. */
  async dispatch({ name, route, handle }: Endpoint, given: object, asked: Omit<Call, 'projects'>): Promise<unknown> {
    const input: { hook_depth?: number } = storable(given)
    await this.access.check(asked.actor, route.needs, input, route)
    const actor = atHookDepth(input.hook_depth, this.access.current(asked.actor) ?? asked.actor)
    const call = { ...asked, actor, projects: this.access.projectsOf(actor) }
    const run = async ([wrapper, ...inner]: Wrapper<object, unknown>[]): Promise<unknown> =>
      wrapper ? wrapper(input, call, () => run(inner)) : handle(input, call)
    return run(this.#wrappers.get(name) ?? [])
  }
}

function withoutKeys(request: unknown, keys: object): object {
  return Object.fromEntries(Object.entries(request ?? {}).filter(([key]) => !Object.hasOwn(keys, key)))
}
