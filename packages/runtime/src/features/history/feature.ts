import { TenutoError } from '@tenuto/contracts'
import { ProjectHistory } from '@tenuto/worktrees'
import { z } from 'zod'
import type { Caller } from '../../engine/agent-tools.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Feature, Kernel } from '../feature.ts'

const Path = z
  .string()
  .max(1000)
  .regex(/^[^\0]*$/)
  .describe("From the project's top folder")
const Line = z.number().int().min(1)

/** Git's history for read-only tasks, many of which have no shell. */
export const historyFeature: Feature<void> = {
  create(kernel) {
    const { tools } = kernel
    const forReaders = { readOnly: true, offeredTo: ({ access }: Caller) => access === 'read_only' }
    tools.add({
      ...forReaders,
      name: 'git_log',
      needs: 'read project',
      description: "List the repository's commits, the newest first, as id, date, author and subject.",
      input: z.object({
        path: Path.optional(),
        search: Path.optional().describe('Only commits that added or removed this text'),
        limit: Line.max(500).default(30),
        skip: z.number().int().min(0).default(0),
      }),
      run: async (query, caller) => (await (await historyOf(kernel, caller)).log(query)) || 'No commit fits.',
    })
    tools.add({
      ...forReaders,
      name: 'git_show',
      needs: 'read project',
      description: "Read one commit's message and diff.",
      input: z.object({
        commit: z.string().trim().max(200).default('HEAD').describe('An id, or HEAD~N'),
        path: Path.optional(),
      }),
      run: async (query, caller) =>
        (await (await historyOf(kernel, caller)).show(query)) || 'It did not change that path.',
    })
    tools.add({
      ...forReaders,
      name: 'git_blame',
      needs: 'read project',
      description: 'See which commit last changed each line of a file.',
      input: z.object({ path: Path.min(1), from: Line.default(1), to: Line.optional() }),
      run: async (query, caller) => (await historyOf(kernel, caller)).blame(query),
    })
  },
}

async function historyOf(kernel: Kernel, caller: Caller): Promise<ProjectHistory> {
  const { commit, head } = await viewOf(kernel, caller)
  if (!head) throw new TenutoError('unknown_ref', 'This repo has no commits yet.')
  return ProjectHistory.open(kernel.layout.store(caller.projectId), head, commit)
}

/** What the caller reads: its group's snapshot, or in Ask mode its chat's files as they are now. */
async function viewOf(
  { sql, snapshots }: Kernel,
  { projectId, group, chatId, task }: Caller,
): Promise<{ commit: string; head: string | null }> {
  const [sharer] = await sql<{ snapshot: string | null }[]>`
    select snapshot from tasks where task_group = ${group} and state = 'running' limit 1`
  const commit = (task ?? sharer)?.snapshot
  const owner = group ?? chatId ?? projectId
  if (commit) return { commit, head: await snapshots.headOf(projectId, owner, commit) }
  return snapshots.take(
    await loadProject(sql, projectId),
    owner,
    chatId ? { kind: 'chat', chatId } : { kind: 'checkout' },
  )
}
