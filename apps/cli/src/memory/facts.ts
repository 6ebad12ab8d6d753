import { dayEnd, dayStart, entityKey, type Fact, factStart, factWords, spanWords, writerOf } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { everyItem } from '../connection/pages.ts'
import { color, report, success } from '../terminal/output.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { shortId } from '../terminal/words.ts'
import { byPrefix, type InProject, inProject } from './find.ts'

const NONE = 'No facts. State one with `tenuto memory facts add SUBJECT PREDICATE OBJECT`.'

export async function list(
  invocation: Invocation,
  entity: string | undefined,
  { asOf, timeline, depth }: { asOf?: string; timeline?: boolean; depth: number },
): Promise<void> {
  const { api, project_id } = await inProject(invocation)
  const items = await everyItem((page) =>
    api.listFacts({ ...page, project_id, entity, as_of: dayEnd(asOf), timeline, depth }),
  )
  report(invocation, { items }, ({ items }) => {
    const rows = items.map((fact) => [shortId(fact.id), spanWords(fact), writerOf(fact.source), factWords(fact)])
    return rows.length > 0 ? table(rows, { head: ['ID', 'HOLDS', 'BY', 'FACT'] }) : NONE
  })
}

export async function add(
  invocation: Invocation,
  subject: string,
  predicate: string,
  object: string,
  { from, to }: { from?: string; to?: string },
): Promise<void> {
  const { api, project_id } = await inProject(invocation)
  const written = await api.addFact({
    project_id,
    subject,
    predicate,
    object,
    valid_from: factStart(from),
    valid_to: dayStart(to),
  })
  report(invocation, written, ({ id, outcome }) => {
    if (outcome === 'duplicate') return `Already known, as ${shortId(id)}.`
    return success(`Saved as ${shortId(id)}.${outcome === 'supersede' ? ' It ends the value before it.' : ''}`)
  })
}

export async function end(invocation: Invocation, typed: string, { at }: { at?: string }): Promise<void> {
  const here = await inProject(invocation)
  const { id } = await findFact(here, typed)
  report(invocation, await here.api.endFact({ id, at: factStart(at) }), () =>
    success('Ended. It stays in the timeline.'),
  )
}

export async function replace(invocation: Invocation, typed: string, object: string): Promise<void> {
  const here = await inProject(invocation)
  const { id } = await findFact(here, typed)
  report(invocation, await here.api.replaceFact({ id, object }), (written) =>
    success(`Replaced by ${shortId(written.id)}. The old value stays in the timeline.`),
  )
}

export async function forget(invocation: Invocation, typed: string, options: { yes?: boolean }): Promise<void> {
  const here = await inProject(invocation)
  const fact = await findFact(here, typed)
  await requireConsent(invocation, options, `This deletes "${factWords(fact)}", and cannot be reverted.`)
  report(invocation, await here.api.forgetFact({ id: fact.id }), () => success('Forgotten.'))
}

export async function graph(invocation: Invocation, entity: string | undefined): Promise<void> {
  const { api, project_id } = await inProject(invocation)
  const items = await everyItem((page) => api.listFacts({ ...page, project_id, entity, depth: 3 }))
  report(invocation, { items }, ({ items }) => {
    const left = new Set(items)
    const branches = (name: string, margin: string): string[] => {
      const own = [...left].filter(({ subject }) => entityKey(subject) === entityKey(name))
      for (const fact of own) left.delete(fact)
      return own.flatMap(({ predicate, object }, at) => {
        const [joint, below] = at === own.length - 1 ? ['└─', '   '] : ['├─', '│  ']
        return [`${color.dim(`${margin}${joint} ${predicate}`)} ${object}`, ...branches(object, margin + below)]
      })
    }
    const trees: string[] = []
    for (const { subject } of left) trees.push([color.bold(subject), ...branches(subject, '')].join('\n'))
    return trees.join('\n\n') || NONE
  })
}

async function findFact({ api, project_id }: InProject, typed: string): Promise<Fact> {
  const facts = await everyItem((page) => api.listFacts({ ...page, project_id, timeline: true }))
  return byPrefix(facts, typed, 'fact', 'tenuto memory facts --timeline')
}
