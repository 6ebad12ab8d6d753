import type { MemoryChange, MemoryPage, Provenance } from '@tenuto/contracts'

const FENCE = /^\s*(```|~~~)/

/** The lines that say something, as they are compared. */
export function linesOf(text: string): string[] {
  return text.split('\n').flatMap((line) => line.trimEnd() || [])
}

export function linesNotIn(lines: string[], text: string): string[] {
  const present = new Set(linesOf(text))
  return lines.filter((line) => !present.has(line))
}

/** `text`, and after it those of `lines` that it lacks. */
export function withLines(text: string, lines: string[]): string {
  return `${text}\n\n${linesNotIn(lines, text).join('\n')}`.trim()
}

/** `text`, and after it the person's lines of `page` that it lacks, in their paragraphs and with their code fences. */
export function withOwnLines(text: string, page: MemoryPage): string {
  const own = new Set(page.own_lines)
  const present = new Set(linesOf(text))
  const paragraphs = page.text
    .split(/\n\s*\n/)
    .map((paragraph) => linesOf(paragraph).filter((line) => own.has(line)))
    .filter((lines) => lines.some((line) => !present.has(line)))
    .map((lines) => lines.filter((line) => !present.has(line) || FENCE.test(line)).join('\n'))
  return withLines([text, ...paragraphs].join('\n\n').trim(), [...own])
}

/** The person's lines of a page once `author` has given it this text. Null while no person has edited it. */
export function ownLinesAfter(old: MemoryPage | null, text: string, author: Provenance['author']): string[] | null {
  const isEdit = author === 'user' && text !== old?.text
  if (!isEdit && !old?.own_lines) return null
  const own = new Set([...(old?.own_lines ?? []), ...(isEdit ? linesNotIn(linesOf(text), old?.text ?? '') : [])])
  return linesOf(text).filter((line) => own.has(line))
}

/** An earlier version to go back to, with what a person has written since. */
export function keepingOwnLines(earlier: MemoryPage | null, current: MemoryPage | null): MemoryPage | null {
  if (!current?.own_lines?.length) return earlier
  const base = earlier ?? { ...current, text: '', superseded: [], source_ids: [], drawn_from: [] }
  const { title, own_lines, dated_at } = current
  const text = withOwnLines(base.text, current)
  return { ...base, title, text, own_lines, dated_at: nextVersion(dated_at, new Date(0)) }
}

/** A wiki page's date is its version, so no two edits share one. */
export function nextVersion(last: string | undefined, now: Date): string {
  return new Date(Math.max(now.getTime(), last ? Date.parse(last) + 1 : 0)).toISOString()
}

/**
 * What is left of a wiki page without `origin`: its last version from elsewhere, with the lines that a person wrote or
 * that came from a merged page. `history` is the decisions that drew on `origin`, oldest first.
 */
export function pageWithout(
  page: MemoryPage,
  origin: string,
  history: { changes: MemoryChange[]; provenance: Provenance }[],
  now: Date,
): MemoryPage | null {
  if (page.source !== 'wiki') return null
  const ofPage = history.filter(({ changes }) => changes.some(({ id }) => id === page.id))
  const clean = ofPage
    .flatMap(({ changes }) => changes.flatMap((change) => (change.kind === 'page' && change.before) || []))
    .filter(({ id, drawn_from }) => id !== origin && !drawn_from.includes(origin))
  const earlier = clean.findLast(({ id }) => id === page.id)
  const own = page.own_lines ?? []
  const allowed = new Set(['', ...own, ...clean.flatMap(({ text }) => linesOf(text))])
  const left = page.text.split('\n').filter((line) => allowed.has(line.trimEnd()))
  const isEditedSince =
    linesNotIn(own, earlier?.text ?? '').length > 0 ||
    (Boolean(page.own_lines) && ofPage.some(({ provenance }) => provenance.author === 'user'))
  const remainder = left.join('\n').replace(/\n{3,}/g, '\n\n')
  const text = isEditedSince ? remainder.trim() : withLines(earlier?.text ?? '', linesOf(remainder))
  if (!earlier && !text) return null
  return {
    ...page,
    kind: earlier?.kind ?? page.kind,
    text,
    superseded: earlier?.superseded ?? [],
    source_ids: earlier?.source_ids ?? [],
    drawn_from: text === earlier?.text ? earlier.drawn_from : page.drawn_from.filter((id) => id !== origin),
    own_lines: (isEditedSince ? page : earlier)?.own_lines ?? null,
    dated_at: nextVersion(page.dated_at, now),
  }
}
