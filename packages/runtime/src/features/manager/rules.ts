import { findAgent, type Routing } from '@tenuto/contracts'
import { findFences, spanAt } from '@tenuto/formats'
import { termsOf } from '@tenuto/memory'
import type { Candidate } from './candidates.ts'

/** How many of its description's own words a message must hold, for an agent to take over from the current one. */
const WORDS_TO_SWITCH = 2
const READ_LENGTH = 4000
const MENTION = /^\s*@([^\s:,]+)[:,]?\s+(?=\S)/

export type Decision = Omit<Routing, 'by'> & { agent: string }

/**
 * A message that starts with `@name` goes to that agent, without the name. If later lines start so too, each begins a
 * part for a sub-agent. Any other `@word`, such as a file's path or one in a fenced block, is left alone.
 */
export function readMentions(text: string, agents: { name: string }[]): { agent: string; prompt: string }[] {
  if (!MENTION.test(text)) return []
  const parts: { agent: string; prompt: string }[] = []
  const whole = text.trim().replace(MENTION, (mention) => `${mention.trim()} `)
  const fences = findFences(whole)
  let offset = 0
  for (const line of whole.split('\n')) {
    const [mention = '', name] = (!spanAt(fences, offset) && MENTION.exec(line)) || []
    const agent = name && findAgent(agents, name)?.name
    const last = parts.at(-1)
    if (agent) parts.push({ agent, prompt: line.slice(mention.length) })
    else if (last) last.prompt += `\n${line}`
    else return []
    offset += line.length + 1
  }
  return parts
}

/** Null if there is no agent at all. */
export function chooseByRule(text: string, candidates: Candidate[], currentName: string | null): Decision | null {
  const current = findAgent(candidates, currentName ?? undefined)
  const usual = candidates.find(({ isDefault }) => isDefault)
  const usable = candidates.filter(({ obstacle }) => !obstacle)
  const to = ({ name }: Candidate, reason: string): Decision => ({ agent: name, reason, parts: [] })
  const fits = fitsOf(text, usable)
  const [best, second] = fits
  const clear = best && best.words.length > (second?.words.length ?? 0) ? best : undefined
  const fitting = clear && `its description fits the message (${clear.words.slice(0, 4).join(', ')})`

  if (current && !current.obstacle) {
    const own = fits.find(({ candidate }) => candidate === current)?.words.length ?? 0
    const takesOver = clear && !clear.candidate.isBusy && clear.words.length - own >= WORDS_TO_SWITCH
    if (takesOver && fitting) return to(clear.candidate, fitting)
    // Nothing in a message says that it needs no edits, so only a fit keeps an agent that cannot make any.
    if (!current.onlyReads || own > 0 || !usable.some(({ onlyReads }) => !onlyReads))
      return to(current, 'it has the chat so far, and there is no reason to switch')
  }
  const passedOver = current ?? usual
  const because = passedOver && whyNot(passedOver)
  if (clear && fitting && !clear.candidate.isBusy)
    return to(clear.candidate, [because, fitting].filter(Boolean).join(', and '))
  const rank = (each: Candidate): number =>
    4 * Number(each.onlyReads) + 2 * Number(each.isBusy) + Number(!each.isDefault)
  const [next] = usable.toSorted((a, b) => rank(a) - rank(b) || (b.percentLeft ?? 100) - (a.percentLeft ?? 100))
  if (next)
    return to(next, (next !== passedOver && because) || (next.isDefault ? 'it is the default agent' : 'it is ready'))
  const last = passedOver ?? candidates[0]
  return last ? to(last, 'no agent is ready, so it is tried anyway') : null
}

function whyNot({ name, obstacle, isBusy, onlyReads }: Candidate): string | null {
  const why = obstacle ?? (onlyReads ? 'only reads' : isBusy ? 'is busy' : null)
  return why && `${name} ${why}`
}

/** The words of the message that each description holds and that not all do, the best fit first. */
function fitsOf(text: string, candidates: Candidate[]): { candidate: Candidate; words: string[] }[] {
  const spelled = new Map<string, string>()
  for (const word of text.slice(0, READ_LENGTH).split(/\s+/)) {
    for (const term of termsOf(word)) spelled.set(term, word.length > 20 ? term : word.replace(/^\p{P}+|\p{P}+$/gu, ''))
  }
  const described = candidates.map((candidate) => ({ candidate, terms: new Set(termsOf(candidate.description)) }))
  const telling = [...spelled].filter(([term]) => !described.every(({ terms }) => terms.has(term)))
  return described
    .map(({ candidate, terms }) => ({
      candidate,
      words: [...new Set(telling.flatMap(([term, word]) => (terms.has(term) ? word : [])))],
    }))
    .sort((a, b) => b.words.length - a.words.length)
}
