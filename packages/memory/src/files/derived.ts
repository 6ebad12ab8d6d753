import {
  type Dream,
  entityKey,
  factWords,
  type MemoryFile,
  type MemoryPage,
  readWikiLink,
  spanWords,
  writerOf,
} from '@tenuto/contracts'
import { replaceLinks } from '@tenuto/formats'
import { stringify } from 'yaml'
import { readDreams, withoutPersonal } from '../dreams/dream-row.ts'
import { readPages } from '../entries/page-row.ts'
import { readFacts } from '../graph/facts.ts'
import { updateDays } from '../journal/days.ts'
import type { Memory } from '../memory.ts'
import type { Reader } from '../readers.ts'
import { GENERATED, slugOf } from './markdown.ts'

/** A project's wiki, journal, facts and dreams, for people to read. Each is marked so that an import passes over it. */
export async function exportDerived(memory: Memory, projectId: string, reader: Reader = {}): Promise<MemoryFile[]> {
  const { sql } = memory
  await updateDays(memory, projectId)
  const pages = await readPages(sql, sql`project_id = ${projectId} order by dated_at, id`)
  const dreams = await readDreams(sql, sql`project_id = ${projectId} and status <> 'running' order by position`)
  const facts = (await readFacts(memory, projectId)).map(
    (fact) => `- ${factWords(fact)} (${spanWords(fact)}; confidence ${fact.confidence}; by ${writerOf(fact.source)})`,
  )
  return [
    ...pageFiles(pages),
    ...(facts.length > 0 ? [file('facts.md', {}, ['# Facts', facts.join('\n')])] : []),
    ...(await withoutPersonal(sql, reader, dreams)).map(dreamFile),
  ]
}

function pageFiles(pages: MemoryPage[]): MemoryFile[] {
  const paths = new Map<string, string>()
  const taken = new Set<string>()
  for (const { id, source, kind, title, dated_at } of pages) {
    const stem = source === 'wiki' ? `wiki/${slugOf(title)}` : `journal/${kind}-${dated_at.slice(0, 10)}`
    paths.set(id, taken.has(stem) ? `${stem}-${id}.md` : `${stem}.md`)
    taken.add(stem)
  }
  const wiki = new Map(pages.filter(({ source }) => source === 'wiki').map(({ id, title }) => [entityKey(title), id]))
  const link = (words: string, id = ''): string => (paths.has(id) ? `[${words}](../${paths.get(id)})` : words)
  const section = (heading: string, lines: string[]): string[] =>
    lines.length > 0 ? [`## ${heading}`, lines.map((line) => `- ${line}`).join('\n')] : []
  return pages.map(({ id, kind, title, text, superseded, source_ids, dated_at }) =>
    file(paths.get(id) ?? '', { id, kind, date: dated_at }, [
      `# ${title}`,
      replaceLinks(text, (inside) => {
        const { title, words } = readWikiLink(inside)
        return link(words, wiki.get(entityKey(title)))
      }),
      ...section('Superseded', superseded),
      ...section('Sources', kind === 'day' ? [] : source_ids.map((source) => link(source, source))),
    ]),
  )
}

function dreamFile({ id, status, dry_run, diary, changes, error, started_at, reverted_at }: Dream): MemoryFile {
  const day = started_at.slice(0, 10)
  const lines = changes.map(({ outcome, name, text }) => `- ${outcome}, ${name}: ${text}`)
  const fields = { id, status, dry_run, reverted: reverted_at !== null }
  return file(`dreams/${day}-${id}.md`, fields, [`# Dream of ${day}`, diary, error ?? '', lines.join('\n')])
}

function file(path: string, fields: object, blocks: string[]): MemoryFile {
  const front = Object.keys(fields).length > 0 ? stringify(fields) : ''
  return { path, text: `---\n${GENERATED}\n${front}---\n\n${blocks.filter(Boolean).join('\n\n')}\n` }
}
