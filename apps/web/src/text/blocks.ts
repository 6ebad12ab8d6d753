const FENCE = /^\s*(?:(?:[-*+]|\d+[.)]) +)?(`{3,}|~{3,})(.*)$/
/** A line that may carry on what came before a blank line: it is indented, or the next item of a list. */
const CARRIES_ON = /^(?:\s|[-*+](?:\s|$)|\d+(?:[.)](?:\s|$)|$))/
const DEFINITION = /^ {0,3}\[[^\]\n]+\]:/m

/** Cuts Markdown into pieces that read the same apart, so that a streaming reply parses only its last piece again. */
export function splitBlocks(text: string): string[] {
  if (DEFINITION.test(text)) return [text]
  const blocks: string[][] = []
  let fence: string | undefined
  let afterBlank = false
  for (const line of text.split(/\r?\n/)) {
    if (blocks.length === 0 || (afterBlank && !fence && line !== '' && !CARRIES_ON.test(line))) blocks.push([])
    blocks.at(-1)?.push(line)
    afterBlank = line.trim() === ''
    const [, marks, rest = ''] = FENCE.exec(line) ?? []
    if (!fence) fence = rest.includes('`') ? undefined : marks
    else if (marks?.startsWith(fence) && line.trim() === marks) fence = undefined
  }
  return blocks.map((lines) => lines.join('\n'))
}
