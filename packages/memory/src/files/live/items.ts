import { entityKey, type MemoryEntry, type MemoryPage } from '@tenuto/contracts'
import { applyDecision, BY_USER, type Writing } from '../../entries/decisions.ts'
import { type EntryRow, findEntry, toEntry } from '../../entries/entry-row.ts'
import { digestOf, findPage, readPages } from '../../entries/page-row.ts'
import { type Decided, propose, revise } from '../../entries/write-path.ts'
import type { Memory } from '../../memory.ts'
import { createWikiPage, editWikiPage } from '../../pages/edit-wiki.ts'
import { folded } from '../../text/terms.ts'
import { entryText, pageText, slugOf } from '../markdown.ts'
import type { Placed } from '../transfer.ts'

/** An active entry or a written wiki page, as the folder has it. */
export interface Item {
  id: string
  value: MemoryEntry | MemoryPage
  /** What no other item shares. */
  identity: string
  /** Its usual path in its project's folder, with no ending. */
  stem: string
  text: string
  digest: string
}

export async function readItems({ sql, now }: Memory): Promise<Map<string, Item>> {
  const rows = await sql<EntryRow[]>`
    select * from memory_entries where status = 'active' and conversation_id is null and user_id is null order by created_at, id`
  const pages = await readPages(sql, sql`source = 'wiki' and text <> '' order by id`)
  return new Map([...rows.map((row) => toEntry(row, now())), ...pages].map((value) => [value.id, itemOf(value)]))
}

export async function findItem({ sql, now }: Writing, id: string): Promise<Item | null> {
  const value = (await findEntry(sql, id, now)) ?? (await findPage(sql, id))
  return value && itemOf(value)
}

function itemOf(value: Item['value']): Item {
  const [stem, text] =
    'title' in value
      ? [`wiki/${slugOf(value.title)}`, pageText(value)]
      : [`${value.scope}/${slugOf(value.name)}`, entryText(value)]
  return {
    id: value.id,
    value,
    identity: identityOf(value),
    stem,
    text,
    digest: digestOf(text, value.project_id ?? ''),
  }
}

export function identityOf(thing: Item['value'] | Placed): string {
  const key = 'title' in thing ? [entityKey(thing.title)] : [thing.agent?.toLowerCase(), thing.type, folded(thing.name)]
  return JSON.stringify([thing.project_id, ...key])
}

/** Whether taking the file in would change nothing. A number or a kind that it leaves out stays as it is. */
export function saysSame(file: Placed, { value }: Item): boolean {
  if (identityOf(file) !== identityOf(value)) return false
  if ('title' in file || 'title' in value) {
    const arePages = 'title' in file && 'title' in value
    return (
      arePages && file.title === value.title && file.text === value.text && (file.kind ?? value.kind) === value.kind
    )
  }
  const {
    name,
    content,
    description = '',
    topic = '',
    importance = value.importance,
    confidence = value.confidence,
  } = file
  const said = [name, content, description, folded(topic), importance, confidence].map(plainly)
  const held = [value.name, value.content, value.description, value.topic ?? '', value.importance, value.confidence]
  return held.map(plainly).every((field, at) => field === said[at])
}

/** A file's text has plain line endings, whatever an entry was given. */
function plainly(field: string | number): string {
  return String(field).replace(/\r\n?/g, '\n')
}

/** Whether a file can be the item's next version. A page stays a page, in its project. */
export function canBecome(file: Placed, { value }: Item): boolean {
  return 'title' in file ? 'title' in value && file.project_id === value.project_id : !('title' in value)
}

/** The user's edit of `item`, or with none a new one. It fails with `conflict` if the item has changed since it was read. */
export function takeIn(writing: Writing, file: Placed, item: Item | null): Promise<Decided> {
  const seenAt = item ? ('title' in item.value ? item.value.dated_at : item.value.updated_at) : undefined
  if ('title' in file)
    return item
      ? editWikiPage(writing, item.id, file, BY_USER, seenAt)
      : createWikiPage(writing, file.project_id, file, BY_USER)
  if (item) return revise(writing, item.id, { description: '', topic: '', ...file }, seenAt)
  return propose(writing, { ...file, provenance: BY_USER })
}

/** Takes an item out of use by a decision, whose id it gives. Null if the item has changed since it was read. */
export async function shelve(writing: Writing, { id, digest }: Item): Promise<string | null> {
  const before = (await findEntry(writing.sql, id, writing.now)) ?? (await findPage(writing.sql, id))
  if (!before || itemOf(before).digest !== digest) return null
  const [name, change] =
    'title' in before
      ? ([before.title, { kind: 'page', id, before, after: null }] as const)
      : ([before.name, { kind: 'entry', id, before, after: { ...before, status: 'archived' } }] as const)
  const draft = { outcome: 'archive', reason: 'Its file was deleted.', provenance: BY_USER } as const
  return (await applyDecision(writing, { ...draft, project_id: before.project_id, name, changes: [change] })).id
}
