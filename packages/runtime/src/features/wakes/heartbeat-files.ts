import { existsSync } from 'node:fs'
import { type HeartbeatFile, type HeartbeatVersion, plainLines, TenutoError } from '@tenuto/contracts'
import { readOne, saveOne } from '@tenuto/memory'
import { found } from '../../base/ids.ts'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import { storable } from '../../base/storable.ts'
import type { Actor } from '../../store/actor.ts'
import type { Kernel } from '../feature.ts'
import { checkHeartbeat, heartbeatPath } from './heartbeat.ts'

export const VERSIONS_KEPT = 50
const NAME = 'HEARTBEAT.md'

type Save = Pick<HeartbeatFile, 'agent' | 'text' | 'digest'>

/** Edits heartbeat files. The file stays the truth, so what an editor wrote joins the history before it is replaced. */
export class HeartbeatFiles {
  readonly #saves = new KeyedQueue()

  constructor(
    private readonly deps: Pick<Kernel, 'home' | 'sql' | 'config'>,
    private readonly onSaved: () => Promise<void>,
  ) {}

  read(agent: string): HeartbeatFile {
    const file = heartbeatPath(agent, this.deps.home, this.deps.config)
    if (!existsSync(file)) return { agent, file, text: '', digest: null }
    const { text, digest, problem } = readOne(NAME, file)
    if (digest === 'unreadable') throw new TenutoError('invalid_state', `${file}: ${problem}`)
    return { agent, file, text, digest }
  }

  save({ agent, text, digest }: Save, actor: Actor): Promise<HeartbeatFile> {
    return this.#saves.run(agent.toLowerCase(), async () => {
      checkHeartbeat(plainLines(text), this.deps.config)
      const old = this.read(agent)
      if (old.digest !== null && old.digest === digest) await this.#keep(old, null)
      const saved = saveOne(NAME, old.file, { text, digest })
      await this.#keep({ agent, text: saved.text }, actor.name)
      await this.onSaved()
      return { agent, file: old.file, text: saved.text, digest: saved.digest }
    })
  }

  async rollBack(request: Omit<Save, 'text'> & { version_id: string }, actor: Actor): Promise<HeartbeatFile> {
    const named = (await this.versions(request.agent)).filter(({ id }) => id === request.version_id)
    return this.save({ ...request, text: found(named, 'version', request.version_id).text }, actor)
  }

  /** The latest first. */
  async versions(agent: string): Promise<HeartbeatVersion[]> {
    const rows = await this.deps.sql<(Omit<HeartbeatVersion, 'created_at'> & { created_at: Date })[]>`
      select id::text, text, saved_by, created_at from heartbeat_versions as version
      where agent = ${agent.toLowerCase()} order by version.id desc`
    return rows.map((row) => ({ ...row, created_at: row.created_at.toISOString() }))
  }

  async #keep(file: Omit<Save, 'digest'>, savedBy: string | null): Promise<void> {
    const { sql } = this.deps
    const [agent, text] = [file.agent.toLowerCase(), storable(file.text)]
    await sql.batch([
      sql`insert into heartbeat_versions (agent, text, saved_by) select ${agent}, ${text}, ${savedBy}
        where ${text} is distinct from (select text from heartbeat_versions where agent = ${agent} order by id desc limit 1)`,
      sql`delete from heartbeat_versions where id in (
        select id from heartbeat_versions where agent = ${agent} order by id desc offset ${VERSIONS_KEPT})`,
    ])
  }
}
