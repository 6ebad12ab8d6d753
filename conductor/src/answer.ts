import type { Part } from '@tenuto/contracts'

const LONGEST_REMARK = 300

/**
 * A step's output: the text of its reply, with a break wherever a tool call came between. If the reply ends in a
 * document, the one-line remarks that led up to it, such as "Let me check the callers.", stay in the step's chat.
 */
export function answerIn(parts: Part[]): string {
  const stretches = ['']
  for (const part of parts) {
    if (part.type === 'tool') stretches.push('')
    if (part.type === 'text') stretches.push(`${stretches.pop()}${part.text}`)
  }
  const said = stretches.filter((text) => text.trim())
  const kept = /^\s*#{1,6} /.test(said.at(-1) ?? '') ? said.filter((text) => !isRemark(text)) : said
  return said.length === 1 ? said.join('') : kept.map((text) => text.trim()).join('\n\n')
}

/** A line that cites something is a finding. */
function isRemark(text: string): boolean {
  return text.length <= LONGEST_REMARK && !/\n|^#|:\d/.test(text.trim())
}
