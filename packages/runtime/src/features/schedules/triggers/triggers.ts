import { DAY_MS, type Trigger } from '@tenuto/contracts'
import { periodic, type Reconciler } from '../../../base/reconciler.ts'
import type { Kernel, Registry } from '../../feature.ts'
import type { Forges } from '../../pull-requests/forges.ts'
import type { ScheduleRow } from '../schedule-row.ts'
import { ForgeWatch } from './forge-watch.ts'
import { hearOwnEvents, type Listener } from './own-events.ts'
import { IncomingWebhooks } from './webhook.ts'

export interface TriggerDependencies extends Pick<Kernel, 'sql' | 'now' | 'config' | 'endpoint'> {
  forges: Forges
}

/** The sources of the events that schedules fire on. Each stores what it hears, and wakes the schedule. */
export class Triggers {
  readonly webhooks: IncomingWebhooks
  readonly #forges: Reconciler
  /** The active schedules that fire on an event; null until they are next needed. */
  #listening: Promise<Listener[]> | null = null

  constructor(
    private readonly deps: TriggerDependencies,
    register: Registry,
    wake: (scheduleId: string) => void,
  ) {
    const { sql } = deps
    this.webhooks = new IncomingWebhooks({ ...deps, wake })
    this.#forges = register.reconciler(new ForgeWatch({ ...deps, wake }))
    hearOwnEvents({ sql, wake, listeners: (projectId, on) => this.#listeners(projectId, on) }, register)
    register.lifecycle({ start: async () => void (await this.#read()) })
    // A webhook's keys stay for as long as its secret, since a delivery could be sent again at any time.
    const trim = async (): Promise<unknown> => sql`delete from schedule_events
      where waiting is null and key not like 'webhook:%' and heard_at < now() - interval '30 days'`
    register.reconciler(periodic("schedules' old events", () => DAY_MS, trim))
  }

  afterSave({ id, definition }: ScheduleRow): void {
    this.#listening = null
    if (definition.on) this.#forges.wake(id)
  }

  async #listeners(projectId: string, on: Trigger): Promise<Listener[]> {
    return (await this.#read()).filter(({ project_id, definition }) => project_id === projectId && definition.on === on)
  }

  #read(): Promise<Listener[]> {
    this.#listening ??= this.deps.sql<Listener[]>`
      select schedules.*, after_event from schedules join schedule_triggers on schedule_id = id
      where status = 'active' and definition->>'on' is not null`.catch((error: unknown) => {
      this.#listening = null
      throw error
    })
    return this.#listening
  }
}
