import fs from 'node:fs'
import path from 'node:path'
import { projectRoot } from './scratch.ts'

/** The first block of code in a page of the docs that holds `words`, which may be its language. */
export function example(page: string, words: string): string {
  const text = fs.readFileSync(path.join(projectRoot, 'docs', page), 'utf8')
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
