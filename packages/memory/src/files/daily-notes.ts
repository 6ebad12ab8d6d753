import fs from 'node:fs'
import path from 'node:path'
import type { MemoryPage } from '@tenuto/contracts'
import { removeDerived } from '../entries/forget.ts'
import { digestOf, putPage } from '../entries/page-row.ts'
import type { Memory } from '../memory.ts'
import { redactSecrets } from '../text/screen.ts'
import { readDiskFile, type Scan } from './scan.ts'

/** Makes the journal's notes say what the files of an OpenClaw workspace's `memory/` do. The files are only read. */
export async function indexDailyNotes(memory: Memory, folder: string, { stamps }: Scan): Promise<void> {
  const rows = await memory.sql<
    { id: string; digest: string }[]
  >`select id, digest from memory_pages where kind = 'note'`
  const stale = new Map(rows.map(({ id, digest }) => [id, digest]))
  for (const [name, stamp] of stamps) {
    const id = digestOf('note', name)
    const isCurrent = stale.get(id) === stamp
    const note = isCurrent ? null : readNote(folder, name)
    if (isCurrent || note) stale.delete(id)
    if (note) await memory.write(({ sql }) => sql.batch(putPage(sql, id, { ...note, id, digest: stamp })))
  }
  for (const id of stale.keys()) {
    await memory.write(async (writing) => {
      await writing.sql.batch(putPage(writing.sql, id, null))
      await removeDerived(writing, id)
    })
  }
}

/** Its date is the one in its name, or else that of its last change. */
function readNote(folder: string, name: string): Omit<MemoryPage, 'id' | 'digest'> | null {
  const file = path.join(folder, name)
  const text = readDiskFile(file)?.text.trim()
  if (!text) return null
  const named = Date.parse(/[12]\d{3}-\d\d-\d\d/.exec(name)?.[0] ?? '')
  return {
    project_id: null,
    source: 'journal',
    kind: 'note',
    title: name.replace(/\.\w+$/, ''),
    text: redactSecrets(text),
    superseded: [],
    source_ids: [],
    drawn_from: [],
    dated_at: new Date(Number.isNaN(named) ? fs.statSync(file).mtimeMs : named).toISOString(),
  }
}
