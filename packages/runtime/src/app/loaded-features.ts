import { Reconciler } from '../base/reconciler.ts'
import type { Feature, Kernel, Registry } from '../features/feature.ts'
import { endpointsOf } from '../services/handlers.ts'
import type { EventData, StoredEvent } from '../store/events.ts'

/** Creates each feature once, and keeps what they register. */
export class LoadedFeatures {
  /** What each `create` returned, by the feature's name. */
  readonly apis: Record<string, unknown> = {}
  readonly reconcilers: Reconciler[] = []
  readonly lifecycles: Parameters<Registry['lifecycle']>[0][] = []
  readonly #names: Map<Feature, string>

  constructor(
    private readonly kernel: Kernel,
    features: Record<string, Feature>,
  ) {
    this.#names = new Map(Object.entries(features).map(([name, feature]) => [feature, name]))
    for (const feature of this.#names.keys()) this.#load(feature)
  }

  #load<Api>(feature: Feature<Api>): Api {
    const name = this.#names.get(feature)
    if (name === undefined) throw new Error('A feature uses another that features/index.ts does not list.')
    if (!(name in this.apis)) this.apis[name] = feature.create(this.kernel, this.#registryFor(name))
    return this.apis[name] as Api
  }

  #registryFor(name: string): Registry {
    const { events, chats, input, router, logger, attempts } = this.kernel
    const handlers: ((event: StoredEvent) => unknown)[] = []
    const on: Registry['on'] = (type, handle) => {
      handlers.push((event) => event.type === type && handle(event.data as EventData[typeof type], event))
    }
    events.consume(name, async (event) => {
      for (const handle of handlers) await handle(event)
    })
    return {
      on,
      onTaskTerminal: (handle) => on('task.ended', handle),
      use: (other) => this.#load(other),
      routes: (table, routeHandlers) => router.add(endpointsOf(table, routeHandlers)),
      slashCommand: (command) => input.add(command),
      deleteWithChat: (remove) => chats.beforeDelete(remove),
      lifecycle: (part) => this.lifecycles.push(part),
      reconciler: (rows) => {
        const reconciler = new Reconciler(rows, logger, attempts)
        this.reconcilers.push(reconciler)
        return reconciler
      },
    }
  }
}
