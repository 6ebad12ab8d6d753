import fs from 'node:fs'
import path from 'node:path'
import { projectRoot } from './scratch.ts'

/** The README and every page of the docs, from the repo's root. */
export const pages: string[] = [
  'README.md',
  ...fs
    .readdirSync(path.join(projectRoot, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

/** The text of the page with this file name, whichever folder it is in. */
export function textOf(page: string): string {
  const found = pages.find((file) => path.basename(file) === path.basename(page))
  if (!found) throw new Error(`The docs have no page ${page}.`)
  return fs.readFileSync(path.join(projectRoot, found), 'utf8')
}

/** The first block of code in a page of the docs that holds `words`, which may be its language. */
export function example(page: string, words: string): string {
  const text = textOf(page)
  const block = [...text.matchAll(/^```\w+\n(.*?)^```/gms)].find(([whole]) => whole.includes(words))?.[1]
  if (!block) throw new Error(`${page} has no example with "${words}".`)
  return block
}

/** The arguments of each `tenuto` command in a block. */
export function commandsOf(block: string): string[][] {
  const wordsOf = (line: string) => [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word)
  return block
    .trim()
    .split('\n')
    .map((line) => wordsOf(line).slice(1))
}
