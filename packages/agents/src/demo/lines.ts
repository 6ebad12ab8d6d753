import fs from 'node:fs'
import path from 'node:path'
import chat from './lines/chat.md?raw'
import flows from './lines/flows.md?raw'

/** `{{path|text}}` cites the first line of that file which holds the text. A last `$` ties it to the line's end. */
const CITATION = /\{\{([^|}]+)\|([^}]+)\}\}/g

const SECTIONS = new Map(
  [chat, flows]
    .flatMap((file) => file.split(/^## /m).slice(1))
    .flatMap((section) => {
      const [heading = '', ...body] = section.split(/\r?\n/)
      return heading.split(', ').map((name) => [name, body.join('\n').trim()] as const)
    }),
)

/** A section of the script. A line that cites code which is no longer there is left out, so each citation is real. */
export function lines(name: string, cwd: string): string {
  const kept = (SECTIONS.get(name) ?? '').split('\n').flatMap((line) => {
    let holds = true
    const cited = line.replace(CITATION, (_, file: string, text: string) => {
      const number = lineOf(readFile(cwd, file) ?? '', text)
      holds &&= number > 0
      return `\`${file}:${number}\``
    })
    return holds ? [cited] : []
  })
  return kept
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim()
}

export function readFile(cwd: string, file: string): string | null {
  const place = path.join(cwd, file)
  return fs.existsSync(place) ? fs.readFileSync(place, 'utf8') : null
}

function lineOf(content: string, text: string): number {
  const fits = (line: string): boolean => (text.endsWith('$') ? line.endsWith(text.slice(0, -1)) : line.includes(text))
  return content.split(/\r?\n/).findIndex(fits) + 1
}
