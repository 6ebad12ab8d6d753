import { clip, type MemoryAnswer, messageOf, TenutoError } from '@tenuto/contracts'
import { withholdRecalled } from '../entries/withhold.ts'
import type { MemoryModel } from '../extraction/model.ts'
import { asData } from '../layers/assemble.ts'
import { describe } from '../layers/built-in.ts'
import type { Memory } from '../memory.ts'
import type { Hit } from '../recall/recall.ts'
import { withWork } from '../recall/work.ts'
import { groupBy } from '../rows.ts'
import { redactSecrets } from '../text/screen.ts'
import INSTRUCTIONS from './instructions.md?raw'

const EXCERPT_LENGTH = 1500
/** Not an index into a list, as in `rows[1]`. */
const CITATION = /(?<![A-Za-z_])\[(\d{1,3}(?:, ?\d{1,3})*)\]/g

interface Question {
  question: string
  hits: Hit[]
  /** Whose spending the call counts as. */
  projectId: string
}

/** Has the model answer from the hits alone. With none, it is not asked. */
export async function answerFrom(memory: Memory, model: MemoryModel, asked: Question): Promise<MemoryAnswer> {
  const { question, projectId } = asked
  const hits = await withWork(memory.sql, await forModel(memory, asked.hits))
  if (hits.length === 0) return { text: 'Memory holds nothing about that.', sources: [] }
  const excerpts = hits.map((hit, at) => `[${at + 1}] ${describe(hit)}\n${clip(hit.text, EXCERPT_LENGTH)}`)
  const prompt = `${asData(excerpts.join('\n\n'))}\n\nQuestion: ${redactSecrets(question)}`
  const request = { projectId, system: INSTRUCTIONS, prompt, signal: memory.stopped }
  const answer = await model(request).catch((cause: unknown) => {
    throw new TenutoError('agent_error', `The model gave no answer: ${redactSecrets(messageOf(cause))}`, { cause })
  })
  return withSources(answer.replace(/^[\s\S]*<\/think>/, '').trim(), hits)
}

async function forModel(memory: Memory, hits: Hit[]): Promise<Hit[]> {
  const shown = new Map<string, Hit>()
  for (const [projectId, group] of groupBy(hits, (hit) => hit.project_id)) {
    for (const hit of await withholdRecalled(memory.sql, await memory.retractions(projectId), group))
      shown.set(hit.id, hit)
  }
  return hits.flatMap(({ id }) => shown.get(id) ?? [])
}

/** Numbers the sources as they are first cited, and drops a citation of what the model was never given. */
function withSources(answer: string, hits: Hit[]): MemoryAnswer {
  const sources: Hit[] = []
  const cite = (number: string): string => {
    const hit = hits[Number(number) - 1]
    if (!hit) return ''
    return `[${sources.indexOf(hit) + 1 || sources.push(hit)}]`
  }
  const text = answer.replace(CITATION, (whole, list: string) => {
    const numbers = list.split(',')
    // Several numbers of which none is a source are the answer's own list, such as of ports.
    return numbers.map(cite).join('') || (numbers.length > 1 ? whole : '')
  })
  return { text, sources }
}
