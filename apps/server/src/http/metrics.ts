import { countOpenTasks, loadTask, type Runtime } from '@tenuto/runtime'
import type { FastifyInstance } from 'fastify'
import { Counter, type CounterConfiguration, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client'

type Description = Pick<CounterConfiguration<string>, 'name' | 'help' | 'labelNames' | 'registers'>

/** `/metrics` for Prometheus. Counters start at zero with each daemon. */
export function serveMetrics(app: FastifyInstance, { sql, events, pool }: Runtime): void {
  const registry = new Registry()
  const metric = (name: string, help: string, ...labelNames: string[]): Description => ({
    name: `tenuto_${name}`,
    help,
    labelNames,
    registers: [registry],
  })
  const ended = new Counter(metric('tasks_ended_total', 'Tasks that ended', 'agent', 'state'))
  const seconds = new Histogram({
    ...metric('task_duration_seconds', 'Time from the start of a task to its end', 'agent'),
    buckets: [0.1, 1, 5, 15, 60, 300, 1200],
  })
  const tokens = new Counter(metric('tokens_total', 'Tokens that agents reported', 'agent', 'kind'))
  const cost = new Counter(metric('cost_usd_total', 'Cost that agents reported', 'agent'))
  const open = new Gauge(metric('tasks', 'Tasks that have not ended', 'state'))
  const warm = new Gauge(metric('warm_sessions', 'Agent sessions that are warm', 'agent'))
  const requests = new Counter(metric('http_requests_total', 'Requests that were answered', 'route', 'status'))
  let collectsDefaults = false

  // A task that was deleted at once, or that the database cannot give just now, is counted without its figures.
  events.onTaskTerminal(async ({ id, agent, state }) => {
    const { usage, started_at, ended_at } = (await loadTask(sql, id).catch(() => null)) ?? {}
    const counted = (figure = 0): number => Math.max(figure, 0)
    ended.inc({ agent, state })
    if (started_at && ended_at) seconds.observe({ agent }, (ended_at.getTime() - started_at.getTime()) / 1000)
    for (const kind of ['input', 'output', 'cached'] as const)
      tokens.inc({ agent, kind }, counted(usage?.[`${kind}_tokens`]))
    cost.inc({ agent }, counted(usage?.cost_usd))
  })
  app.addHook('onResponse', async (request, reply) => {
    const route = request.routeOptions.url
    if (route?.startsWith('/api/')) requests.inc({ route, status: reply.statusCode })
  })
  app.get('/metrics', async (_, reply) => {
    // The process's own metrics sample the event loop on a timer, so a daemon that nobody scrapes does without them.
    if (!collectsDefaults) collectDefaultMetrics({ register: registry })
    collectsDefaults = true
    for (const [state, count] of Object.entries(await countOpenTasks(sql))) open.set({ state }, count)
    for (const agent of await pool.list()) warm.set({ agent: agent.name }, agent.warm_sessions)
    return reply.type(registry.contentType).send(await registry.metrics())
  })
}
