import {
  FactFields,
  FactFilter,
  factWords,
  NoteText,
  OWNER_ID,
  type Provenance,
  spanWords,
  TenutoError,
} from '@tenuto/contracts'
import { accepted, asData, type Memory, proposeFact, readFacts, selectFacts, writeDiary } from '@tenuto/memory'
import { z } from 'zod'
import type { AgentTools, Caller } from '../../engine/agent-tools.ts'

export const MOST_FACTS = 100

/** The tools for the graph, the diary and the first conversation. */
export function addKnowledgeTools(tools: AgentTools, memory: Memory): void {
  const writes = ({ access }: Caller): boolean => access === 'write'
  tools.add({
    name: 'memory_facts',
    needs: 'read project',
    personal: true,
    readOnly: true,
    description:
      "Read this project's knowledge graph: the facts about an entity now, `as_of` a date, or as a `timeline`. `depth` 2 adds its neighbours.",
    input: FactFilter.extend({ timeline: z.boolean().optional() }),
    run: async (filter, { projectId }) => {
      const facts = selectFacts(await readFacts(memory, projectId), filter, memory.now())
      const lines = facts.slice(-MOST_FACTS).map((fact) => `- ${factWords(fact)} (${spanWords(fact)})`)
      const more = facts.length > MOST_FACTS ? `\nThese are the latest of ${facts.length}. Name an entity.` : ''
      return lines.length > 0 ? asData(lines.join('\n')) + more : 'No facts were found.'
    },
  })
  tools.add({
    name: 'memory_state_fact',
    needs: 'write project',
    personal: true,
    description:
      'Add a lasting relation to the knowledge graph, such as billing uses postgres. `valid_to` makes it temporary; `ends` says that it has stopped being true; `replaces` names the old object, which then ends.',
    detailsFor: async () => `A new value of ${memory.singleValued.join(', ') || 'no predicate'} ends the old one.`,
    input: FactFields.extend({ ends: z.boolean().optional(), replaces: FactFields.shape.object.optional() }),
    offeredTo: writes,
    run: async (fact, caller) => {
      const proposal = { ...fact, project_id: caller.projectId, source: writerOf(caller) }
      const decided = await memory.write((writing) => proposeFact(writing, proposal))
      return `Saved (${accepted(decided).outcome}). ${decided.reason}`
    },
  })
  tools.add({
    name: 'memory_diary',
    needs: 'write project',
    personal: true,
    description: "Add a note to this project's journal: what you tried, learned or left open, for whoever comes next.",
    input: z.object({ text: NoteText }),
    offeredTo: writes,
    run: async ({ text }, caller) => {
      const by = writerOf(caller)
      return `Noted (id ${accepted(await memory.write((writing) => writeDiary(writing, caller.projectId, text, by))).id}).`
    },
  })
  tools.add({
    name: 'memory_bootstrap',
    needs: 'write project',
    personal: true,
    description:
      'End the first conversation that BOOTSTRAP.md guides. `profile` is what you learned of the user, as Markdown bullets under ## headings. It goes into USER.md.',
    input: z.object({ profile: NoteText }),
    offeredTo: (caller) =>
      writes(caller) && !caller.conversationId && Boolean(memory.workspace?.file('BOOTSTRAP.md').digest),
    run: async ({ profile }, caller) => {
      writerOf(caller)
      if (caller.task?.actor.id !== OWNER_ID && memory.audienceOf(caller.projectId).userId === null)
        throw new TenutoError(
          'forbidden',
          "The first conversation is the first admin's. This user writes their own USER.md.",
        )
      memory.workspace?.finishBootstrap(profile, memory.now())
      return 'USER.md is filled in, and BOOTSTRAP.md is archived.'
    },
  })
}

/** Throws for a caller that may not write. */
export function writerOf({ access, agent, chatId, task }: Caller): Provenance {
  if (access !== 'write') throw new TenutoError('forbidden', 'A read-only task cannot write to memory.')
  return { author: 'agent', agent, chat_id: chatId, task_id: task?.id ?? null }
}
