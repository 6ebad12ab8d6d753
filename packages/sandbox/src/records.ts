import fs from 'node:fs'
import path from 'node:path'
import type { Logger } from '@tenuto/contracts'
import { z } from 'zod'
import { endFamily, type Family } from './process-family.ts'
import { startOf } from './process-table.ts'

const Identity = z.object({ pid: z.number().int().min(1), started: z.string().nullable() })
const ProcessRecord = Identity.extend({ id: z.uuid(), guarded: z.boolean(), owner: Identity })

/** One file for each live process, from which the next daemon ends what a killed one left. */
export class ProcessRecords {
  readonly #folder: string
  readonly #owner = { pid: process.pid, started: startOf(process.pid) }

  constructor(
    home: string,
    private readonly logger: Logger,
  ) {
    this.#folder = path.join(home, 'run', 'processes')
  }

  add(family: Family): void {
    try {
      fs.mkdirSync(this.#folder, { recursive: true, mode: 0o700 })
      fs.writeFileSync(this.#fileOf(family), JSON.stringify({ ...family, owner: this.#owner }))
    } catch (err) {
      this.logger.warn({ err, pid: family.pid }, 'could not record a process, so it may outlive a crash')
    }
  }

  remove(family: Family): Promise<void> {
    return fs.promises.rm(this.#fileOf(family), { force: true })
  }

  async endOrphans(): Promise<void> {
    const names = fs.existsSync(this.#folder) ? await fs.promises.readdir(this.#folder) : []
    await Promise.all(names.map((name) => this.#endIfOrphaned(path.join(this.#folder, name))))
  }

  async #endIfOrphaned(file: string): Promise<void> {
    const record = this.#read(file)
    if (record?.owner.started && startOf(record.owner.pid) === record.owner.started) return
    const survivors = record ? await endFamily(record) : []
    if (survivors.length > 0) this.logger.warn({ survivors }, 'could not end processes left by an earlier daemon')
    else await fs.promises.rm(file, { force: true })
  }

  #read(file: string): z.infer<typeof ProcessRecord> | null {
    try {
      return ProcessRecord.parse(JSON.parse(fs.readFileSync(file, 'utf8')))
    } catch (err) {
      this.logger.warn({ err, file }, 'dropped a process record that cannot be read')
      return null
    }
  }

  #fileOf(family: Family): string {
    return path.join(this.#folder, `${family.id}.json`)
  }
}
