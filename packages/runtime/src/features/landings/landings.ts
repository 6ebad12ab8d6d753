import { type Landing, type RouteInput, type Routes, TenutoError } from '@tenuto/contracts'
import { newId } from '../../base/ids.ts'
import type { Reconciler } from '../../base/reconciler.ts'
import type { ApplyRequest } from '../../services/changes/applies.ts'
import { loadChat } from '../../store/chat-row.ts'
import { loadProject } from '../../store/project-row.ts'
import { Slots } from '../../workspace/scratch/slots.ts'
import type { Kernel, Registry } from '../feature.ts'
import { landEntry } from './land-entry.ts'
import { loadLanding, readLanding } from './landing-rows.ts'

/** Each pass lands a landing's first waiting entry, so after a crash it goes on from there. */
export class Landings {
  readonly #reconciler: Reconciler
  /** Two landings of one project would keep moving the checkout under each other's checks. */
  readonly #projects = new Map<string, Slots>()

  constructor(
    private readonly kernel: Kernel,
    register: Registry,
  ) {
    this.#reconciler = register.reconciler({
      name: 'landings',
      open: () => kernel.sql`select id from landings where status = 'running'`,
      advance: (id, signal) => this.#advance(id, signal),
      giveUp: (id, reason) => this.#stop(id, reason.message),
    })
  }

  async start({
    project_id,
    entries,
    ...options
  }: RouteInput<Routes['startLanding']> & Pick<ApplyRequest, 'by'>): Promise<{ id: string }> {
    const { sql } = this.kernel
    await loadProject(sql, project_id)
    const named = new Set<string>()
    for (const { chat_id } of entries) {
      if ((await loadChat(sql, chat_id)).project_id !== project_id) {
        throw new TenutoError('invalid_request', `The chat ${chat_id} belongs to another project. Land it there.`)
      }
      if (named.has(chat_id)) throw new TenutoError('invalid_request', `The chat ${chat_id} is named twice.`)
      named.add(chat_id)
    }
    const id = newId()
    const rows = entries.map((entry, place) => ({ ...entry, place }))
    await sql`with landing as (
        insert into landings (id, project_id, options) values (${id}, ${project_id}, ${JSON.stringify(options)}::text::json)
      )
      insert into landing_entries (landing_id, chat_id, place, revision)
      select ${id}, chat_id, place, revision
      from json_populate_recordset(null::landing_entries, ${JSON.stringify(rows)}::text::json)`
    this.#reconciler.wake(id)
    return { id }
  }

  /** An apply that is under way ends first. */
  async cancel(id: string): Promise<Landing> {
    const { sql } = this.kernel
    await loadLanding(sql, id)
    const stopped = this.#reconciler.change(id, () => this.#stop(id, ''))
    this.#reconciler.interrupt(id)
    await stopped
    return readLanding(sql, id)
  }

  async #advance(id: string, signal: AbortSignal): Promise<number | null> {
    const { sql } = this.kernel
    const { project_id, status, entries, options } = await loadLanding(sql, id)
    if (status !== 'running') return null
    const entry = entries.find((each) => each.status === 'pending')
    if (!entry) {
      await sql`update landings set status = 'completed' where id = ${id}`
      return null
    }
    const slots = this.#projects.get(project_id) ?? new Slots(() => 1)
    this.#projects.set(project_id, slots)
    try {
      await slots.hold(signal, () => landEntry(this.kernel, { id, options, entry, signal }))
    } finally {
      if (slots.isIdle) this.#projects.delete(project_id)
    }
    return 0
  }

  async #stop(id: string, reason: string): Promise<void> {
    await this.kernel.sql`
      with stopped as (update landings set status = 'cancelled' where id = ${id} and status = 'running')
      update landing_entries set status = 'cancelled', output = ${reason} where landing_id = ${id} and status = 'pending'`
  }
}
