import { isInEveryList, parseToolList, type TurnLimits } from '@tenuto/agents'
import { Access, type Config, escapeClosingTags, type Permissions, PLAN_MODE, TenutoError } from '@tenuto/contracts'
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
  prompt: z.string().trim().min(1).max(100_000).describe('The whole task. The sub-agent sees nothing of your chat'),
  agent: z.string().max(200).optional().describe('By default, the agent that you are'),
  model: z.string().max(500).optional(),
  access: Access.default('read_only').describe('With "write" it works in its own copy of your files'),
  context: z.string().max(200_000).optional().describe('Background for it to read: findings, excerpts, decisions'),
  system: z.string().max(100_000).optional().describe('Standing instructions, such as its role'),
  tools: z
    .array(z.string().max(200))
    .max(100)
    .optional()
    .describe('Only these of: read, grep, glob, edit, write, shell, web_fetch, delegate, mcp__SERVER__TOOL'),
  max_turns: z.number().int().min(1).optional().describe('The most rounds of tool calls'),
  timeout_seconds: z
    .number()
    .positive()
    .optional()
    .describe('Counted from its start; it can only shorten the usual limit'),
})
export type Assignment = z.infer<typeof Assignment>

/** Where a parent stands under the user's turn. */
interface Family {
  turnId: string
  lineage: number[]
  /** How many sub-agents the turn has had. */
  size: number
  /** The lists of tools that it was held to, which hold for its children too. */
  tools: TurnLimits['tools']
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

type Checked = Assignment & { agent: string; restraints: string[]; limits: TurnLimits }

/** With none but these, a sub-agent is held to reading by all the means that a read-only task is. */
const READING_TOOLS = ['read', 'grep', 'glob', 'plan', 'question', 'skill', 'notify']

/** Checks every assignment before it starts any. Gives the children's task ids. One call at a time for a turn. */
export async function spawnChildren(deps: Kernel, task: TaskRow, given: Assignment[]): Promise<string[]> {
  const family = await familyOf(deps.sql, task)
  checkLimits(deps.config, family, given.length)
  const files = await deps.stages.read(task.chat_id)
  const assignments: Checked[] = []
  for (const assignment of given) assignments.push(await check(deps, task, files.project.id, assignment, family))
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
  const [own] = await sql<{ turn_id: string; lineage: number[]; limits: TurnLimits | null }[]>`
    select turn_id, to_json(lineage) as lineage, limits from subagents where task_id = ${task.id}`
  const turnId = own?.turn_id ?? task.id
  const members = await sql`select from subagents where turn_id = ${turnId}`
  return { turnId, lineage: own?.lineage ?? [], size: members.length, tools: own?.limits?.tools ?? [] }
}

function checkLimits({ subagents }: Config, { lineage, size, tools }: Family, more: number): void {
  if (!isInEveryList(tools, { name: 'delegate' }))
    throw new TenutoError('forbidden', 'You were not given the tool delegate. Do this work yourself.')
  if (lineage.length >= subagents.max_depth) {
    throw new TenutoError('forbidden', `Sub-agents may nest only ${subagents.max_depth} deep. Do this work yourself.`)
  }
  if (size + more > subagents.max_per_turn) {
    const message = `A turn may have ${subagents.max_per_turn} sub-agents, and this one has had ${size}. Ask for fewer, or do the work yourself.`
    throw new TenutoError('forbidden', message)
  }
}

async function check(
  { pool, hooks }: Kernel,
  task: TaskRow,
  projectId: string,
  given: Assignment,
  family: Family,
): Promise<Checked> {
  if (given.access === 'write' && (task.access !== 'write' || task.mode === PLAN_MODE)) {
    throw new TenutoError('forbidden', 'You can only read, so your sub-agents can only read too.')
  }
  const {
    name: agent,
    definition,
    restraints,
  } = await pool.choose({ ...given, agent: given.agent ?? task.agent, projectId })
  const tools = [...family.tools, ...(given.tools ? [parseToolList(given.tools)] : [])]
  const onlyReads = tools.some((list) => list.every((name) => READING_TOOLS.includes(name)))
  const access = definition?.permissions === 'read_only' || onlyReads ? 'read_only' : given.access
  if (access !== given.access) await pool.choose({ agent, access, projectId })
  const asked = { ...scopeOf(task, projectId), child_agent: agent, access, prompt: withContext(given) }
  const { prompt } = await hooks.fire('spawn.pre_create', asked)
  return {
    ...given,
    limits: { tools, steps: given.max_turns ?? null },
    agent,
    restraints,
    access,
    prompt,
    model: given.model ?? ((agent === task.agent && task.model) || undefined),
  }
}

/** Hooks see the two as one text. The task comes first, since the sub-agent's title is its first line. */
function withContext({ prompt, context }: Assignment): string {
  return context?.trim() ? `${prompt}\n\n<context>\n${escapeClosingTags(context, 'context')}\n</context>` : prompt
}

/** With the edits of the running turn. Those on a worker are out of reach, so there it is the stage as the turn began. */
async function currentStage({ chat, stage, worktree }: ChatFiles): Promise<Stage | null> {
  if (!stage || chat.holder !== null) return stage
  const { commit } = await worktree.duringTurn((aside) => aside.checkpoint(stage.checkpoint, stage.copied))
  return { ...stage, checkpoint: commit }
}

async function spawn(deps: Kernel, parent: Parent, assignment: Checked, place: number): Promise<string> {
  const { task, files, permissions } = parent
  const { agent, model, access, prompt, limits, timeout_seconds } = assignment
  const seconds = timeout_seconds ? Math.ceil(Math.min(timeout_seconds, deps.config.subagents.timeout / 1000)) : null
  const id = newId()
  const lineage = `{${[...parent.lineage, place].join(',')}}`
  const chat = {
    id: newId(),
    projectId: files.project.id,
    ownerId: files.chat.owner_id ?? files.chat.id,
    folder: files.chat.folder,
  }
  const data = { ...scopeOf(task, files.project.id), child_agent: agent, access, child_task_id: id }
  return deps.childRuns.start({ ...chat, title: titleFrom(prompt), access, permissions }, async () => ({
    id,
    actor: through('agent', task.actor),
    kind: 'subagent',
    agent,
    model,
    text: `${CHILD.trim()}\n\n${prompt}`,
    systemPrompt: assignment.system?.trim() || undefined,
    parentId: task.id,
    unattended: task.unattended,
    ...(await giveFiles(deps, parent, chat.id, access)),
    alongside: {
      announce: [{ type: 'spawn.created', data }],
      statements: (sql) => [
        sql`insert into subagents (task_id, turn_id, lineage, needs_leave, limits, timeout_seconds)
          values (${id}, ${parent.turnId}, ${lineage}::text::integer[], ${leaveNeeded(parent, assignment)},
            ${JSON.stringify(limits)}::text::json, ${seconds})`,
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
