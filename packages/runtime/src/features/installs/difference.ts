import { exactText } from '@tenuto/formats'
import type { Files } from './files.ts'

/** In characters. */
export const LONGEST_DIFFERENCE = 1_000_000
/** Bounds the time of a comparison. Past it, a file is shown as removed and added whole. */
const MOST_EDITS = 2000
const LEADING = /(^|\/)(extension\.toml|skill\.md)$/i

/** A unified diff. Every file that differs is named, even where its text cannot be shown. */
export async function differenceOf(before: Files, after: Files, longest = LONGEST_DIFFERENCE): Promise<string> {
  const { structuredPatch } = await import('diff')
  const names = [...new Set([...before.keys(), ...after.keys()])].sort()
  const sections: string[] = []
  let room = longest
  for (const name of names.toSorted((a, b) => Number(LEADING.test(b)) - Number(LEADING.test(a)))) {
    const [old, next] = [before.get(name), after.get(name)]
    const isSameData = old && next && old.data.equals(next.data)
    if (isSameData && old.executable === next.executable) continue
    const [from, to] = [textOf(old?.data), textOf(next?.data)]
    let lines: string[] | null = null
    if (from !== null && to !== null && from.length + to.length <= 2 * room) {
      const patch = from && to ? structuredPatch('', '', from, to, '', '', { maxEditLength: MOST_EDITS }) : undefined
      const hunks = patch?.hunks.flatMap((hunk) => [`@@ line ${hunk.newStart} @@`, ...hunk.lines])
      lines = hunks ?? [...marked('-', from), ...marked('+', to)]
    }
    const body = lines?.join('\n') ?? null
    const isShown = body !== null && body.length <= room
    room -= isShown ? body.length : 0
    const change = old ? (next ? 'changed' : 'removed') : 'new'
    const facts = [
      change,
      next?.executable && 'executable',
      !isShown && `not shown: ${(next ?? old)?.data.length} bytes`,
    ]
    sections.push(
      `=== ${JSON.stringify(name)} (${facts.filter(Boolean).join(', ')})${isShown && body ? `\n${body}` : ''}`,
    )
  }
  return sections.join('\n')
}

function textOf(data: Buffer | undefined): string | null {
  return data ? (exactText(data)?.replaceAll('\r\n', '\n') ?? null) : ''
}

function marked(mark: string, text: string): string[] {
  return text === ''
    ? []
    : text
        .replace(/\n$/, '')
        .split('\n')
        .map((line) => mark + line)
}
