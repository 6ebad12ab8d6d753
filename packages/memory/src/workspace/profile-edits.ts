import type { Curation, ProfileEdit } from '@tenuto/contracts'
import { findFences, spanAt } from '@tenuto/formats'
import { folded } from '../text/terms.ts'

const HEADING = /^ {0,3}(#{1,6})[ \t]+(|.*?\S)(?:[ \t]+#+)?\s*$/
const BULLET = /^[-*+][ \t]+(.*?)\s*$/

type Edited = { text: string; removed?: Curation['removed'] } | { problem: string }

/** A file as lines that keep their endings, so that joining them gives back every byte. */
class Lines {
  readonly all: string[]
  /** The same, with front matter and fenced code blanked, since nothing in them is a heading or a bullet. */
  readonly prose: string[]
  readonly ending: string
  readonly isInFence: boolean

  constructor(text: string) {
    this.all = text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? []
    this.ending = /\r\n?|\n/.exec(text)?.[0] ?? '\n'
    const isRule = (line = ''): boolean => line.trim() === '---'
    const frontEnd = isRule(this.all[0]) ? this.all.findIndex((line, at) => at > 0 && isRule(line)) : -1
    const fences = findFences(text)
    let offset = 0
    this.prose = this.all.map((line, at) => {
      offset += line.length
      return at <= frontEnd || spanAt(fences, offset - line.length) ? '' : line
    })
    this.isInFence = fences.some(({ closed }) => !closed)
  }

  /** A `##` heading's line, and the line of the next heading of any depth, where its own part ends. */
  section(heading: string): { start: number; end: number } | null {
    const start = this.prose.findIndex((line) => {
      const [, marks, title = ''] = HEADING.exec(line) ?? []
      return marks === '##' && folded(title) === folded(heading)
    })
    const end = this.prose.findIndex((line, at) => at > start && HEADING.test(line))
    return start < 0 ? null : { start, end: end < 0 ? this.all.length : end }
  }

  bullets({ start, end }: { start: number; end: number }, text: string): number[] {
    const says = (line: string): boolean => folded(BULLET.exec(line)?.[1] ?? '') === folded(text)
    return this.prose.flatMap((line, at) => (at > start && at < end && says(line) ? at : []))
  }

  /** After a last line that has no ending, the new one has none either. */
  inserting(at: number, line: string): string {
    const head = this.all.slice(0, at).join('')
    const added = /[^\r\n]$/.test(head) ? this.ending + line : line + this.ending
    return head + added + this.all.slice(at).join('')
  }

  without(at: number): string {
    const text = this.all.toSpliced(at, 1).join('')
    return /[\r\n]$/.test(this.all[at] ?? '') ? text : text.replace(/\r\n$|[\r\n]$/, '')
  }
}

/** Adds or removes one line and keeps every other byte, or says why not. Doing an edit twice is refused. */
export function editProfile(text: string, edit: ProfileEdit): Edited {
  const lines = new Lines(text)
  if (lines.isInFence) return { problem: 'USER.md has a code block that never ends.' }
  const heading = bare(edit.heading)
  const section = lines.section(heading)
  if (edit.op === 'add_heading') {
    if (section || !heading) return { problem: 'USER.md already has that heading.' }
    return { text: lines.inserting(lines.all.length, `## ${heading}`) }
  }
  if (!section) return { problem: 'USER.md has no such `##` heading.' }
  const words = unmarked(edit.text)
  const [found, another] = lines.bullets(section, words)
  if (edit.op === 'append') {
    if (found !== undefined) return { problem: 'USER.md already says this.' }
    const last = lines.all.findLastIndex((line, at) => at < section.end && line.trim() !== '')
    return { text: lines.inserting(last + 1, `- ${words}`) }
  }
  if (found === undefined || another !== undefined) return { problem: 'It does not name exactly one bullet.' }
  const next = lines.all.slice(found + 1, section.end).find((line) => line.trim() !== '')
  if (/^[ \t]/.test(next ?? '')) return { problem: 'That bullet has lines of its own below it.' }
  const line = (lines.all[found] ?? '').replace(/(?<![\r\n])[\r\n]+$/, '')
  return { text: lines.without(found), removed: { line, offset: found - section.start } }
}

/** Takes an edit back, as far as the file still allows. */
export function undoProfileEdit(text: string, { edit, removed }: Pick<Curation, 'edit' | 'removed'>): string {
  const lines = new Lines(text)
  const section = lines.section(bare(edit.heading))
  if (!section) return text
  if (edit.op === 'add_heading') {
    const isEmpty = lines.all.slice(section.start + 1).every((line) => line.trim() === '')
    return isEmpty ? lines.without(section.start) : text
  }
  const [found] = lines.bullets(section, unmarked(edit.text))
  if (edit.op === 'append') return found === undefined ? text : lines.without(found)
  if (found !== undefined || !removed) return text
  return lines.inserting(Math.min(section.start + removed.offset, section.end), removed.line)
}

function bare(heading: string): string {
  return heading.replace(/^##\s+|(?<!\s)\s+#+$/g, '')
}

function unmarked(text: string): string {
  return BULLET.exec(text)?.[1] ?? text
}
