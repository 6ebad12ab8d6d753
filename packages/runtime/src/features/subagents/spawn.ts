import { Access, type Config, type Permissions, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { z } from 'zod'
import { newId } from '../../base/ids.ts'
import { narrowest } from '../../engine/permissions/rules.ts'
import { titleFrom } from '../../engine/tasks.ts'
import { through } from '../../store/actor.ts'
import { scopeOf } from '../../store/hooks.ts'
import type { TaskRow } from '../../store/task-row.ts'
import { type Stage, stageWrite } from '../../workspace/stage.ts'
import type { ChatFiles } from '../../workspace/stages.ts'
import type { Kernel } from '../feature.ts'
import CHILD from './child.md?raw'

export const Assignment = z.object({
  prompt: z.string().trim().min(1).max(100_000).describe('The whole task. The sub-agent knows nothing else'),
  agent: z.string().max(200).optional().describe('By default, the agent that you are'),
  model: z.string().max(500).optional(),
  access: Access.default('read_only').describe('With "write" it works in its own copy of your files'),
})
export type Assignment = z.infer<typeof Assignment>

/** Where a parent stands under the user's turn. */
interface Family {
  turnId: string
  lineage: number[]
  /** How many sub-agents the turn has had. */
  size: number
}

interface Parent extends Family {
  task: TaskRow
  files: ChatFiles
  /** Its files as they are now; null if it cannot write. */
  stage: Stage | null
  /** Its chat's, or its definition's where that is narrower. */
  permissions: Permissions
  restraints: string[]
}

type Checked = Assignment & { agent: string; restraints: string[] }

/** Checks every assignment before it starts any. Gives the children's task ids. One call at a time for a turn. */
export async function spawnChildren(deps: Kernel, task: TaskRow, given: Assignment[]): Promise<string[]> {
  const family = await familyOf(deps.sql, task)
  checkLimits(deps.config, family, given.length)
  const files = await deps.stages.read(task.chat_id)
  const assignments: Checked[] = []
  for (const assignment of given) assignments.push(await check(deps, task, files.project.id, assignment))
  const own = (await deps.pool.list(files.project.id)).find(({ name }) => name === task.agent)
  if (!own) throw new TenutoError('unknown_agent', `${task.agent} is no longer defined, so it cannot delegate.`)
  const stage = task.access === 'write' ? await currentStage(files) : null
  const defined = own.definition?.permissions ?? 'all'
  const permissions = narrowest(files.chat.permissions, defined === 'read_only' ? 'all' : defined)
  const parent = { ...family, task, files, stage, permissions, restraints: own.restraints }
  const ids: string[] = []
  for (const assignment of assignments) ids.push(await spawn(deps, parent, assignment, family.size + ids.length))
  return ids
}

export async function familyOf(sql: Sql, task: TaskRow): Promise<Family> {
  const [own] = await sql<{ turn_id: string; lineage: number[] }[]>`
    select turn_id, to_json(lineage) as lineage from subagents where task_id = ${task.id}`
  const turnId = own?.turn_id ?? task.id
  const members = await sql`select from subagents where turn_id = ${turnId}`
  return { turnId, lineage: own?.lineage ?? [], size: members.length }
}

function checkLimits({ subagents }: Config, { lineage, size }: Family, more: number): void {
  if (lineage.length >= subagents.max_depth) {
    throw new TenutoError('forbidden', `Sub-agents may nest only ${subagents.max_depth} deep. Do this work yourself.`)
  }
  if (size + more > subagents.max_per_turn) {
    const message = `A turn may have ${subagents.max_per_turn} sub-agents, and this one has had ${size}. Ask for fewer, or do the work yourself.`
    throw new TenutoError('forbidden', message)
  }
}

async function check({ pool, hooks }: Kernel, task: TaskRow, projectId: string, given: Assignment): Promise<Checked> {
  if (given.access === 'write' && task.access !== 'write') {
    throw new TenutoError('forbidden', 'You can only read, so your sub-agents can only read too.')
  }
  const {
    name: agent,
    definition,
    restraints,
  } = await pool.choose({ ...given, agent: given.agent ?? task.agent, projectId })
  const access = definition?.permissions === 'read_only' ? 'read_only' : given.access
  const asked = { ...scopeOf(task, projectId), child_agent: agent, access, prompt: given.prompt }
  const { prompt } = await hooks.fire('spawn.pre_create', asked)
  return {
    agent,
    restraints,
    access,
    prompt,
    model: given.model ?? ((agent === task.agent && task.model) || undefined),
  }
}

/** With the edits of the running turn. Those on a worker are out of reach, so there it is the stage as the turn began. */
async function currentStage({ chat, stage, worktree }: ChatFiles): Promise<Stage | null> {
  if (!stage || chat.holder !== null) return stage
  const { commit } = await worktree.duringTurn((aside) => aside.checkpoint(stage.checkpoint, stage.copied))
  return { ...stage, checkpoint: commit }
}

async function spawn(deps: Kernel, parent: Parent, assignment: Checked, place: number): Promise<string> {
  const { task, files, permissions } = parent
  const { agent, model, access, prompt } = assignment
  const id = newId()
  const lineage = `{${[...parent.lineage, place].join(',')}}`
  const chat = { id: newId(), projectId: files.project.id, ownerId: files.chat.owner_id ?? files.chat.id }
  const data = { ...scopeOf(task, files.project.id), child_agent: agent, access, child_task_id: id }
  return deps.childRuns.start({ ...chat, title: titleFrom(prompt), access, permissions }, async () => ({
    id,
    actor: through('agent', task.actor),
    kind: 'subagent',
    agent,
    model,
    text: `${CHILD.trim()}\n\n${prompt}`,
    parentId: task.id,
    unattended: task.unattended,
    ...(await giveFiles(deps, parent, chat.id, access)),
    alongside: {
      announce: [{ type: 'spawn.created', data }],
      statements: (sql) => [
        sql`insert into subagents (task_id, turn_id, lineage, needs_leave)
          values (${id}, ${parent.turnId}, ${lineage}::text::integer[], ${leaveNeeded(parent, assignment)})`,
      ],
    },
  }))
}

/** An agent must not shed its sandbox, tool list or hooks by handing its work to one that has none. */
function leaveNeeded({ task, restraints }: Parent, child: Checked): string | null {
  const shed = restraints.filter((restraint) => !child.restraints.includes(restraint))
  if (shed.length === 0) return null
  const work = child.access === 'write' ? 'Work' : 'Read'
  return `${work} for ${task.agent} as ${child.agent}, without ${new Intl.ListFormat('en', { type: 'disjunction' }).format(shed)}`
}

/** A writer gets a fork. A reader gets a snapshot in a group of its own, by which its calls are known. */
async function giveFiles(
  { log, snapshots }: Kernel,
  { task, files, stage }: Parent,
  chatId: string,
  access: Access,
): Promise<{ snapshot?: string; group?: string }> {
  if (access === 'write') {
    if (stage)
      await log.write(chatId, (await stageWrite(files.store, { ...stage, chat_id: chatId, unreadable: [] })).write)
    return {}
  }
  const source = stage ? ({ kind: 'stage', stage } as const) : ({ kind: 'chat', chatId: task.chat_id } as const)
  return { snapshot: task.snapshot ?? (await snapshots.take(files.project, chatId, source)).commit, group: chatId }
}
