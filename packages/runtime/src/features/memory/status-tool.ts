import { type Dream, dreamWords, Id, type MemoryDecision, type MemoryHealth } from '@tenuto/contracts'
import { asData, listDecisions, listDreams, type Memory, readDreamState, readRecalled } from '@tenuto/memory'
import { z } from 'zod'
import type { AgentTools, Caller } from '../../engine/agent-tools.ts'

const MOST_LISTED = 20

/** Lets an agent see how memory is doing. The history holds words that were since corrected, so it quotes none. */
export function addStatusTool(
  tools: AgentTools,
  memory: Memory,
  healthOf: (projectId: string) => Promise<MemoryHealth>,
): void {
  tools.add({
    name: 'memory_status',
    needs: 'read project',
    personal: true,
    readOnly: true,
    description:
      "Read the `health` of this project's memory, its latest `decisions` on what to save (those of one dream, with `dream_id`), or its `dreams`, the runs that consolidate it.",
    input: z.object({ view: z.enum(['health', 'decisions', 'dreams']).default('health'), dream_id: Id.optional() }),
    run: async ({ view, dream_id }, caller) => {
      if (view === 'decisions') return asData(await decisions(memory, caller, dream_id))
      if (view === 'dreams') return asData(await dreams(memory, caller.projectId))
      const { extraction, ...health } = await healthOf(caller.projectId)
      return asData(JSON.stringify({ ...health, extraction: { ...extraction, failures: extraction.failures.length } }))
    },
  })
}

async function decisions(memory: Memory, { projectId, agent }: Caller, batch_id: string | undefined): Promise<string> {
  const { sql } = memory
  const audience = memory.audienceOf(projectId)
  const { items } = await listDecisions(sql, { ...audience, project_id: projectId, batch_id, limit: MOST_LISTED })
  const ids = items.flatMap(({ changes }) => changes.map(({ id }) => id))
  const inUse = await readRecalled(sql, { ...audience, projectId, agent }, [...new Set(ids)])
  const line = ({ created_at, outcome, provenance, reason, changes, reverted_at }: MemoryDecision): string => {
    const subject = inUse.find(({ id }) => changes.some((change) => change.id === id))
    const what = subject ? ` "${subject.title}" (id ${subject.id})` : changes[0] ? ` (${changes[0].kind})` : ''
    const why = reason.replace(/".*"/s, 'another entry')
    return `- ${created_at} ${outcome}${what}, by ${provenance.agent ?? provenance.author}${reverted_at ? ', reverted' : ''}: ${why}`
  }
  return items.map(line).join('\n') || 'No decisions yet.'
}

async function dreams(memory: Memory, project_id: string): Promise<string> {
  const { gates, flags } = await readDreamState(memory, project_id)
  const { items } = await listDreams(memory.sql, { ...memory.audienceOf(project_id), project_id, limit: MOST_LISTED })
  const line = (dream: Dream): string => {
    const outcomes = dream.changes.map(({ outcome }) => outcome)
    const counts = [...new Set(outcomes)].map((name) => `${outcomes.filter((each) => each === name).length} ${name}`)
    return `- ${dream.started_at} ${dreamWords(dream)} (id ${dream.id}): ${dream.error ?? (counts.join(', ') || 'no changes')}`
  }
  return [
    ...gates.map(({ name, open, detail }) => `Gate ${name} is ${open ? 'open' : 'closed'}: ${detail}`),
    `Flags that wait for the user: ${flags.length}`,
    items.map(line).join('\n') || 'No dreams yet.',
  ].join('\n')
}
