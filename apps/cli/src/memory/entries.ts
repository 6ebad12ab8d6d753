import {
  FORGETTING,
  hasCode,
  type MemoryEntry,
  type MemoryFields,
  type MemoryPlace,
  type MemoryQuery,
  type MemoryScope,
  type MemoryWritten,
  type Removed,
  removedBy,
  scopeWords,
  writerOf,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { everyItem } from '../connection/pages.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, success } from '../terminal/output.ts'
import { requireConsent, textFrom } from '../terminal/prompts.ts'
import { fields, table } from '../terminal/table.ts'
import { ago, count, dotted, shortId } from '../terminal/words.ts'
import { currentTarget, exactlyOne, findEntry, isIdPrefix, type MemoryTarget } from './find.ts'

type FieldOptions = Partial<Pick<MemoryFields, 'type' | 'name' | 'description' | 'topic' | 'importance'>>

interface PlaceOptions {
  scope?: MemoryScope
  agent?: string
  allProjects?: boolean
}

export async function list(
  invocation: Invocation,
  { all, ...filter }: Pick<MemoryQuery, 'scope' | 'type' | 'status' | 'topic'> & { all?: boolean },
): Promise<void> {
  const { api, project_id } = await currentTarget(invocation)
  const items = await everyItem((page) =>
    api.listMemory({ ...page, ...filter, project_id: all ? undefined : project_id }),
  )
  report(invocation, { items }, ({ items }) => {
    if (items.length === 0) return 'No entries. Add one with `tenuto memory write NAME TEXT`, or /remember in a chat.'
    const rows = items.map((entry) => [
      shortId(entry.id),
      scopeWords(entry),
      entry.type,
      nameOf(entry),
      color.dim(firstLine(entry)),
    ])
    const waiting = items.filter(({ status }) => status === 'pending').length
    const advice =
      waiting > 0 ? `\n\n${waiting} waiting for you: \`tenuto memory approve ID\`, or \`tenuto memory forget ID\`.` : ''
    return table(rows, { head: ['ID', 'SCOPE', 'TYPE', 'NAME', 'TEXT'], elastic: 4 }) + advice
  })
}

export async function show(invocation: Invocation, typed: string): Promise<void> {
  report(invocation, await findEntry(await currentTarget(invocation), typed), (entry) => {
    const { chat_id } = entry.provenance
    const facts = fields({
      Id: entry.id,
      Kind: dotted(scopeWords(entry), entry.type, entry.status, entry.topic),
      About: entry.description,
      Weight: dotted(`importance ${entry.current_importance}`, `confidence ${entry.confidence}`),
      Written: dotted(
        `by ${writerOf(entry.provenance)}`,
        chat_id && `in chat ${shortId(chat_id)}`,
        ago(entry.updated_at),
      ),
      Recalled: dotted(count(entry.access_count, 'time'), entry.last_used_at && ago(entry.last_used_at)),
      Supersedes: entry.supersedes,
    })
    return `${color.bold(entry.name)}\n\n${entry.content}\n\n${facts}`
  })
}

export async function write(
  invocation: Invocation,
  name: string,
  words: string[],
  options: FieldOptions & PlaceOptions & { supersedes?: string },
): Promise<void> {
  const content = await textFrom(words, 'the text to remember')
  const at = await currentTarget(invocation)
  const { type = 'project', description, topic, importance } = options
  const supersedes = options.supersedes && (await findEntry(at, options.supersedes)).id
  const place = placeOf(options, 'project', at.project_id)
  tell(
    invocation,
    await at.api.writeMemory({ ...place, type, name, content, description, topic, importance, supersedes }),
  )
}

export async function edit(
  invocation: Invocation,
  typed: string,
  words: string[],
  options: FieldOptions,
): Promise<void> {
  if (words.length + Object.keys(options).length === 0)
    throw new UsageError('Give the new text, or an option such as --name.')
  const content = words.length > 0 ? await textFrom(words, 'the new text') : undefined
  const at = await currentTarget(invocation)
  tell(invocation, await at.api.editMemory({ id: (await findEntry(at, typed)).id, ...options, content }))
}

export async function promote(invocation: Invocation, typed: string, options: PlaceOptions): Promise<void> {
  const at = await currentTarget(invocation)
  const { id, project_id } = await findEntry(at, typed)
  tell(
    invocation,
    await at.api.promoteMemory({ id, ...placeOf(options, 'global', at.project_id ?? project_id ?? undefined) }),
  )
}

export async function approve(invocation: Invocation, typed: string): Promise<void> {
  const at = await currentTarget(invocation)
  tell(invocation, await at.api.approveMemory({ id: (await findEntry(at, typed)).id }))
}

export async function forget(invocation: Invocation, typed: string, options: { yes?: boolean }): Promise<void> {
  const at = await currentTarget(invocation)
  const { id, name, kind } = await findEntry(at, typed).then(
    (entry): Removed => ({ ...entry, kind: 'entry' }),
    async (error: unknown) => (hasCode(error, 'not_found') && (await findRemoved(at, typed))) || Promise.reject(error),
  )
  const route = FORGETTING[kind]
  await requireConsent(invocation, options, `This deletes "${name}" and its history, and cannot be reverted.`)
  report(invocation, await at.api[route]({ id }), () => success('Forgotten.'))
}

/** What a revert took away is in no list but that of the decisions. It goes by its name, its id or such a decision's. */
async function findRemoved({ api, project_id }: MemoryTarget, typed: string): Promise<Removed | undefined> {
  const decisions = await everyItem((page) => api.listMemoryDecisions({ ...page, project_id }))
  const wanted = typed.trim().toLowerCase()
  const found = decisions.flatMap((decision) => {
    const removed = removedBy(decision)
    if (!removed) return []
    const isById = isIdPrefix(wanted) && [decision.id, removed.id].some((id) => id.startsWith(wanted))
    return isById || removed.name.toLowerCase() === wanted ? removed : []
  })
  return (
    found[0] &&
    exactlyOne([...new Map(found.map((each) => [each.id, each])).values()], `"${typed}"`, 'tenuto memory decisions')
  )
}

function placeOf(
  { scope: given, agent, allProjects }: PlaceOptions,
  usual: MemoryScope,
  project_id: string | undefined,
): MemoryPlace {
  const scope = given ?? (agent ? 'agent' : usual)
  if ((scope === 'agent') !== (agent !== undefined)) throw new UsageError('--agent and the agent scope go together.')
  if (allProjects && !agent) throw new UsageError('--all-projects needs --agent. For every agent, use --scope global.')
  if (scope === 'global' || allProjects) return { scope, agent }
  if (!project_id) throw new UsageError('This folder is not in a repo. Go to one, or pass --scope global.')
  return { scope, agent, project_id }
}

function tell(invocation: Invocation, written: MemoryWritten): void {
  report(invocation, written, ({ id, decision_id, outcome }) => {
    if (outcome === 'duplicate') return `Already remembered, as ${shortId(id)}.`
    const undo = color.dim(`\`tenuto memory revert ${shortId(decision_id)}\` takes it back.`)
    return `${success(`${outcome === 'add' ? 'Remembered' : 'Saved'} as ${shortId(id)}.`)} ${undo}`
  })
}

function nameOf({ name, status }: MemoryEntry): string {
  return status === 'active' ? name : `${name} ${color.yellow(`(${status})`)}`
}

function firstLine({ description, content }: MemoryEntry): string {
  return (description || content).replace(/\n.*/s, '…')
}
