import {
  type Dream,
  excerpt,
  FactFields,
  MemoryFields,
  ProfileEdit,
  type Provenance,
  textsOf,
  WikiKind,
} from '@tenuto/contracts'
import { z } from 'zod'
import { isFromGroup, mayWriteEverywhere } from '../entries/conversations.ts'
import { listDecisions, type Writing } from '../entries/decisions.ts'
import { readScope } from '../entries/entry-row.ts'
import { allRemain } from '../entries/forget.ts'
import { propose } from '../entries/write-path.ts'
import { proposeFact } from '../graph/facts.ts'
import { flagContradiction, quarantine } from '../journal/flags.ts'
import { reviseWiki, union } from '../pages/wiki.ts'
import { holdsSecret, screen } from '../text/screen.ts'
import { proposeCuration } from '../workspace/curation.ts'
import type { DreamInput, Source } from './gather.ts'

const Ids = z.array(z.string()).max(50).default([])
const cited = { sources: Ids }
const Words = z.string().trim().min(1)

export const Analysis = z.object({
  diary: Words.max(4000),
  entries: z
    .array(MemoryFields.extend({ ...cited, replaces: Ids }))
    .max(30)
    .default([]),
  facts: z
    .array(FactFields.extend({ ...cited, ends: z.boolean().optional() }))
    .max(50)
    .default([]),
  pages: z
    .array(
      z.object({
        ...cited,
        kind: WikiKind,
        title: MemoryFields.shape.name,
        text: Words.max(8000),
        superseded: z.array(Words.max(500)).max(20).default([]),
      }),
    )
    .max(15)
    .default([]),
  contradictions: z
    .array(z.object({ ...cited, text: Words.max(1000) }))
    .max(20)
    .default([]),
  profile: z
    .array(ProfileEdit.and(z.object(cited)))
    .max(5)
    .default([]),
})
type Analysis = z.infer<typeof Analysis>

export interface Consolidated extends Pick<Dream, 'diary' | 'changes'> {
  /** The sources that became entries. */
  promoted: string[]
}

interface Support {
  ids: string[]
  provenance: Provenance & { drawn_from: string[] }
  at: Date
}

/** Sends what the model found down the write path. `profile` is `USER.md`, or null if it may not be changed. */
export class Consolidation {
  readonly #notes: Dream['changes'] = []
  readonly #promoted: string[] = []

  constructor(
    private readonly writing: Writing,
    private readonly projectId: string,
    private readonly material: DreamInput,
  ) {}

  async run(analysis: Analysis, profile: string | null): Promise<Consolidated> {
    const writing = this.writing
    const project_id = this.projectId
    await this.#each(analysis.entries, (entry, support) => this.#entry(entry, support))
    await this.#each(analysis.facts, (fact, { provenance, at }) =>
      proposeFact(writing, { ...fact, saidAt: at, project_id, source: provenance }),
    )
    await this.#each(analysis.pages, (page, support) => this.#page(page, support))
    await this.#each(analysis.contradictions, ({ text }, { ids, provenance }) =>
      this.#flag('A contradiction', text, ids, provenance.drawn_from),
    )
    let curated = profile
    await this.#each(profile === null ? [] : analysis.profile, async ({ sources: _, ...edit }, { provenance }) => {
      if (!(await mayWriteEverywhere(writing.sql, provenance.drawn_from))) return
      curated = await proposeCuration(writing, curated ?? '', edit, { project_id, provenance })
    })
    const isClean = !holdsSecret(analysis.diary)
    if (!isClean) await this.#quarantine([])
    return {
      diary: isClean ? analysis.diary : 'Its diary held a secret, and was not stored.',
      changes: [...(await this.#decided()), ...this.#notes],
      promoted: this.#promoted,
    }
  }

  /** An item is written only if it holds no secret, and if it cites sources that were shown and are all still there. */
  async #each<Item extends { sources: string[]; replaces?: string[] }>(
    items: Item[],
    write: (item: Item, support: Support) => Promise<unknown>,
  ): Promise<void> {
    for (const item of items) {
      const named = [...new Set(item.sources.length > 0 ? item.sources : item.replaces)]
      const sources = named.flatMap((id) => this.material.sources.get(id) ?? [])
      const support = supportOf(sources, item.replaces)
      const words = Object.values(item).flat()
      if (holdsSecret(words.join('\n')) || holdsSecret(words.join(': '))) await this.#quarantine(sources)
      else if (sources.length > 0 && (await allRemain(this.writing.sql, support.provenance.drawn_from)))
        await write(item, support)
      else this.#notes.push({ outcome: 'reject', name: 'A suggestion', text: 'It cites nothing that memory holds.' })
    }
  }

  async #entry({ sources: _, replaces, ...fields }: Analysis['entries'][number], support: Support): Promise<void> {
    if (fields.type === 'user' && (await isFromGroup(this.writing.sql, support.provenance.drawn_from))) {
      this.#notes.push({ outcome: 'reject', name: 'A user entry', text: 'What a group says of a person stays there.' })
      return
    }
    const place = { project_id: this.projectId, agent: null }
    const scope = await readScope(this.writing.sql, place, this.writing.now)
    // One that was edited while the model thought is no longer what the model judged.
    const isAsShown = (id: string): boolean =>
      scope.some(
        (entry) =>
          entry.id === id &&
          entry.status === 'active' &&
          Date.parse(entry.updated_at) === this.material.sources.get(id)?.at.getTime(),
      )
    const [supersedes, ...merges] = replaces.filter(isAsShown)
    const { id } = await propose(this.writing, {
      ...fields,
      ...place,
      supersedes,
      merges,
      provenance: support.provenance,
    })
    if (id) this.#promoted.push(...support.ids)
  }

  async #page({ sources: _, ...page }: Analysis['pages'][number], { ids, provenance }: Support): Promise<void> {
    const revision = { ...page, project_id: this.projectId, source_ids: ids, provenance, read: this.material.sources }
    const edited = await reviseWiki(this.writing, revision)
    if (!edited) return
    const text = `You have edited the page "${edited.title}", so it was left as it is. A dream would have it say: ${page.text}`
    await this.#flag(edited.title, text, union([edited.id], ids), [
      edited.id,
      ...edited.drawn_from,
      ...provenance.drawn_from,
    ])
  }

  async #flag(name: string, text: string, sourceIds: string[], drawnFrom: string[]): Promise<void> {
    const flag = { projectId: this.projectId, text, sourceIds, drawnFrom }
    if (!screen(text) && (await flagContradiction(this.writing, flag)))
      this.#notes.push({ outcome: 'flag', name, text })
  }

  /** With no sources named, it could have come from any turn. */
  async #quarantine(named: Source[]): Promise<void> {
    const sources = named.length > 0 ? named : [...this.material.sources.values()].filter(({ turn }) => turn)
    await quarantine(this.writing, this.projectId, "A dream's output held a secret", sources)
    this.#notes.push({ outcome: 'flag', name: 'A secret', text: 'It was not stored, and its sources are quarantined.' })
  }

  async #decided(): Promise<Dream['changes']> {
    const { sql, batchId, by = { userId: null } } = this.writing
    const { items } = await listDecisions(sql, { ...by, batch_id: batchId ?? '', limit: 500 })
    return items.reverse().map(({ outcome, name, reason, changes }) => {
      const last = changes.at(-1)
      return { outcome, name, text: excerpt((last && textsOf(last).after) || reason, 300) }
    })
  }
}

/** A successor with a turn of its own behind it does not depend on what it replaces; a merged entry does. */
function supportOf(sources: Source[], replaces: string[] = []): Support {
  const inOrder = sources.toSorted((a, b) => a.at.getTime() - b.at.getTime())
  const turn = inOrder.findLast((source) => source.turn)?.turn
  const own = sources.filter(({ id }) => !turn || !replaces.includes(id))
  const drawn_from = [...new Set(own.flatMap((source) => source.drawnFrom))]
  return {
    ids: sources.map(({ id }) => id),
    provenance: { author: 'dream', agent: null, chat_id: null, task_id: null, ...turn, drawn_from },
    at: inOrder.at(-1)?.at ?? new Date(0),
  }
}
