import { clip, excerpt, explainScore, type MemoryEntry, type Recalled } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { type EntryRow, toEntry } from '../entries/entry-row.ts'
import type { Hit } from '../recall/recall.ts'
import { seesEntry } from '../recall/visibility.ts'
import type { Work } from '../recall/work.ts'
import { ROUTINE_WORDS } from '../text/english.ts'
import { folded, termsOf } from '../text/terms.ts'
import { type Layer, type LayerContext, type LayerItem, SESSION_TIMEOUT_MS, SLOTS } from './layer.ts'

const ESSENTIAL_IMPORTANCE = 0.7
const ITEM_LENGTH = 700
const INDEX_LENGTH = 120
/** A hit this far below the best is not worth its tokens. */
const LEAST_SHARE = 0.35

interface Dependencies {
  sql: Queryable
  /** The total, which the layers share. */
  tokens: number
  timeoutMs: number
  recallFor(context: LayerContext): Promise<Hit[]>
}

export function builtInLayers({ sql, tokens, timeoutMs, recallFor }: Dependencies): Layer[] {
  const reads = new WeakMap<LayerContext, Promise<MemoryEntry[]>>()
  const entriesFor = (context: LayerContext): Promise<MemoryEntry[]> => {
    const read = reads.get(context) ?? readVisible(sql, context)
    reads.set(context, read)
    return read
  }
  const ofEntries = (
    name: 'profile' | 'essentials' | 'index',
    heading: string,
    share: number,
    toItem: (entry: MemoryEntry) => LayerItem | null,
  ): Layer => ({
    name,
    slot: SLOTS[name],
    scope: 'session',
    forGroups: true,
    tokens: Math.floor(share * tokens),
    timeoutMs: SESSION_TIMEOUT_MS,
    heading,
    gather: async (context) => (await entriesFor(context)).flatMap((entry) => toItem(entry) ?? []),
  })
  return [
    ofEntries('profile', 'The user', 0.25, (entry) => (entry.type === 'user' ? whole(entry, 'about the user') : null)),
    ofEntries('essentials', 'Essentials', 0.5, essential),
    ofEntries('index', 'Other entries', 0.25, (entry) =>
      entry.type === 'user' || essential(entry) ? null : indexLine(entry),
    ),
    {
      name: 'relevant',
      slot: SLOTS.relevant,
      scope: 'turn',
      forGroups: true,
      tokens: Math.floor(0.6 * tokens),
      timeoutMs,
      heading: 'Perhaps relevant to this message',
      gather: async (context) => {
        if (isRoutine(context.text)) return []
        const hits = (await recallFor(context)).filter(({ source }) => !(context.isFromFlow && source === 'report'))
        const said = [context.text, ...hits.map((hit) => hit.text)].map((text) => folded(clip(text, ITEM_LENGTH)))
        const fresh = hits.filter((hit, at) => hit.source === 'memory' || said.indexOf(said[at + 1] ?? '') === at + 1)
        return fresh.filter((hit) => hit.score >= LEAST_SHARE * (fresh[0]?.score ?? 0)).map(relevantItem)
      },
    },
  ]
}

const ROUTINE = new Set(termsOf(ROUTINE_WORDS))
const ASKS = /\b(?:how|when|where|which|who|why)\b/i

/** Such a message matches every chat that said the same, and none of them bears on it. "How do we ship?" is not one. */
export function isRoutine(text: string): boolean {
  return text.length < 80 && !ASKS.test(text) && termsOf(text).every((term) => ROUTINE.has(term))
}

async function readVisible(sql: Queryable, { now, ...viewer }: LayerContext): Promise<MemoryEntry[]> {
  const rows = await sql<EntryRow[]>`select * from memory_entries as entry where ${seesEntry(sql, viewer)}`
  const worth = (entry: MemoryEntry): number => entry.current_importance * entry.confidence
  return rows
    .map((row) => toEntry(row, now))
    .sort((a, b) => worth(b) - worth(a) || b.updated_at.localeCompare(a.updated_at))
}

function essential(entry: MemoryEntry): LayerItem | null {
  if (entry.type === 'feedback') return whole(entry, 'feedback on how to work')
  // What the user marked as important stays so, although being sent at every start does not count as use.
  const importance = entry.provenance.author === 'user' ? entry.importance : entry.current_importance
  return importance >= ESSENTIAL_IMPORTANCE ? whole(entry, `importance ${importance}`) : null
}

function whole({ id, name, content, updated_at }: MemoryEntry, why: string): LayerItem {
  const text = `- ${name}: ${excerpt(content, ITEM_LENGTH)}${content.length > ITEM_LENGTH ? ` (id ${id})` : ''}`
  return { source: 'memory', id, version: updated_at, text, why }
}

/** A short entry is its own index line, and then need not be sent again. */
function indexLine(entry: MemoryEntry): LayerItem {
  const { id, name, description, content } = entry
  if (content.length <= INDEX_LENGTH) return whole(entry, 'in the index')
  const text = `- ${name}: ${excerpt(description || content, INDEX_LENGTH)} (id ${id})`
  return { source: 'memory', id, version: 'index', text, why: 'in the index' }
}

function relevantItem(hit: Hit): LayerItem {
  const { source, id, created_at, work, score } = hit
  const version = created_at + (work ?? '')
  const text = `- ${describe(hit)} ${excerpt(hit.text, ITEM_LENGTH)}`
  const why = explainScore(hit.explanation)
  // Such a result has no row or time of its own, and its id is a digest of its text.
  if (hit.external) return { source: 'provider', id, version: '', text, score, why }
  return { source, id, version, text, score, why, signal: hit }
}

/** Says what a text is and where it is from, ahead of the text. A chat's title is left out: it is another message's words. */
export function describe({
  source,
  id,
  title,
  speaker,
  created_at,
  work,
  external,
}: Recalled & Work & Pick<Hit, 'external'>): string {
  if (external) return `[memory "${excerpt(title, 120)}", from a memory server]`
  const what =
    source === 'message' ? `${excerpt(speaker ?? 'someone', 60)} in a chat` : `${source} "${excerpt(title, 120)}"`
  return `[${what}, ${created_at.slice(0, 10)}, id ${id}${work ? `; that turn's changes are ${work}` : ''}]`
}
