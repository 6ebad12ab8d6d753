import { Models } from '@tenuto/agents'
import { clip, fairShare, MINUTE_MS, type Part, type ToolCall, withTimeout } from '@tenuto/contracts'
import { askForJson, type MemoryModel, redactSecrets, screen } from '@tenuto/memory'
import { z } from 'zod'
import { loadProject } from '../../store/project-row.ts'
import { recordMemoryCall, spentDayBudget } from '../budgets/spending.ts'
import { readUserBudget, spentUserBudget } from '../budgets/user-budget.ts'
import type { Kernel, Registry } from '../feature.ts'
import { textFiles } from '../installs/files.ts'
import { slugOf } from '../installs/source.ts'
import type { Proposals } from '../proposals/proposals.ts'
import INSTRUCTIONS from './draft.md?raw'
import { DRAFT, isIn, type Skills } from './skills.ts'
import { candidateOf, type SkillCandidate } from './sources.ts'

export const CALL_CHARACTERS = 24_000
const MESSAGE_CHARACTERS = 3000
/** A turn with fewer tool calls has too little to teach. */
const LEAST_CALLS = 15
const MOST_CALLS = 200
const MOST_A_DAY = 3
export const ANSWER_TOKENS = 4000
const TIMEOUT_MS = 5 * MINUTE_MS
const SECRET_NAME = /KEY|TOKEN|SECRET|PASS|CREDENTIAL|DATABASE_URL/i

const Answer = z.object({
  skill: z
    .object({ name: z.string(), description: z.string().trim().min(1), instructions: z.string().trim().min(1) })
    .nullish(),
})

interface Draft {
  name: string
  text: string
}

interface TurnRecord {
  chat_id: string
  project_id: string
  user_id: string
  request: string | null
  reply: string
  parts: Part[]
}

type Dependencies = Kernel & { skills: Skills; proposals: Proposals }

/** After a long turn, asks a model for a skill, and proposes what it writes. With no `skills.model`, it makes no query. */
export function addDrafts(deps: Dependencies, register: Registry): void {
  const { sql, config, logger, skills, proposals } = deps
  const propose = proposals.define<Draft>('skill_draft', (draft, { actor, projectId }) =>
    skills.add([{ candidate: candidateOfDraft(draft), agents: null, allowed_hooks: [], project_id: projectId }], actor),
  )

  async function proposeDraft(taskId: string, signal: AbortSignal): Promise<void> {
    const turn = await loadTurn(deps, taskId)
    const draft = turn && (await writeDraft(deps, turn, signal))
    if (!draft) return
    const { summary, problem, is_current } = await skills.previewOf(candidateOfDraft(draft))
    if (problem || is_current) return
    await propose({
      ...{ projectId: turn.project_id, chatId: turn.chat_id, agent: 'Tenuto', data: draft },
      title: `Keep the drafted skill "${draft.name}"`,
      reason: `A model wrote it from a turn of ${callsOf(turn).length} tool calls. Read it before you approve.`,
      preview: `This installs a skill for every agent, in this project alone.\n\n${summary}`,
    })
  }

  const drafting = register.reconciler({
    name: "a skill's draft",
    open: async () => (config.skills.model ? sql`select task_id as id from skill_drafts where not tried` : []),
    // Marked first, so that no failure or crash pays for a second call.
    async advance(taskId, signal) {
      const claimed =
        await sql`update skill_drafts set tried = true where task_id = ${taskId} and not tried returning 1`
      if (claimed.length > 0)
        await proposeDraft(taskId, signal).catch((err: unknown) => logger.warn({ err }, 'could not draft a skill'))
      return null
    },
  })
  register.onTaskTerminal(async ({ id, kind, state }) => {
    if (!config.skills.model || kind !== 'turn' || state !== 'completed') return
    const turn = await loadTurn(deps, id)
    if (!turn || callsOf(turn).length < LEAST_CALLS || (await isOverBudget(deps, turn))) return
    await sql`delete from skill_drafts where created_at < now() - interval '1 day'`
    await sql`insert into skill_drafts (task_id) select ${id} where (select count(*) from skill_drafts) < ${MOST_A_DAY}
      on conflict do nothing`
    drafting.wake(id)
  })
}

/** A chat gets one draft at a time. */
async function loadTurn({ sql }: Dependencies, taskId: string): Promise<TurnRecord | undefined> {
  const [turn] = await sql<TurnRecord[]>`
    select chat_id, project_id, text as reply, parts, (select actor->>'id' from tasks where id = ${taskId}) as user_id,
      (select text from messages where task_id = ${taskId} and role = 'user') as request
    from messages join chats on chats.id = chat_id
    where task_id = ${taskId} and role = 'assistant' and not hidden
      and not exists (select from proposals where chat_id = chats.id and kind = 'skill_draft' and status = 'pending')`
  return turn
}

async function isOverBudget({ sql, now }: Dependencies, { user_id }: TurnRecord): Promise<boolean> {
  const own = await spentUserBudget(await readUserBudget(sql, user_id), now())
  return (own ?? (await spentDayBudget(sql, now()))) !== null
}

function callsOf({ parts }: TurnRecord): ToolCall[] {
  return parts.filter((part) => part.type === 'tool')
}

async function writeDraft(deps: Dependencies, turn: TurnRecord, signal: AbortSignal): Promise<Draft | null> {
  const { sql, config, logger, settings, skills } = deps
  const { model } = config.skills
  if (!model) return null
  const hide = hiderOf(settings.read(await loadProject(sql, turn.project_id)).env ?? {})
  const all = await skills.list()
  const known = all.flatMap((skill) => (isIn(turn.project_id, skill) ? skill.name : []))
  const ask: MemoryModel = async ({ projectId, ...request }) => {
    const { text, usage } = await new Models(config).text({ ...request, model, maxTokens: ANSWER_TOKENS, retries: 0 })
    await recordMemoryCall(sql, { projectId, userId: turn.user_id }, model, usage)
    return text
  }
  const prompt = `Skills that exist: ${clip(known.join(', '), MESSAGE_CHARACTERS) || 'none'}\n\n${recordOf(turn, hide)}`
  const request = { projectId: turn.project_id, system: INSTRUCTIONS, prompt }
  const { skill } = await withTimeout(TIMEOUT_MS, (timeout) =>
    askForJson(ask, { ...request, signal: AbortSignal.any([signal, timeout]) }, Answer),
  )
  const wanted = slugOf(hide(skill?.name ?? ''))
  if (!skill || !wanted || known.includes(wanted)) return null
  // Another project may have a draft of this name.
  const name = all.some((other) => other.name === wanted)
    ? `${wanted.slice(0, 57)}-${turn.project_id.slice(-6)}`
    : wanted
  // The front matter is ours, so that a draft can have no hooks.
  const description = JSON.stringify(clip(hide(skill.description).replace(/\s+/g, ' '), 1000))
  const text = `---\nname: ${JSON.stringify(name)}\ndescription: ${description}\n---\n\n${hide(skill.instructions)}\n`
  const objection = screen(text)
  if (objection) logger.info({ objection }, "a skill's draft was dropped")
  return objection ? null : { name, text }
}

/** Outputs are left out: they are the bulk, and where secrets and a stranger's words mostly are. Hiding comes before cutting. */
function recordOf(turn: TurnRecord, hide: (text: string) => string): string {
  const calls = callsOf(turn)
    .slice(-MOST_CALLS)
    .map(({ status, title, input }) => hide(`${status}: ${title} ${wordsIn(input).join(' ')}`).replace(/\s+/g, ' '))
  const share = fairShare(
    calls.map(({ length }) => length),
    CALL_CHARACTERS,
  )
  return [
    `The request:\n${clip(hide(turn.request ?? ''), MESSAGE_CHARACTERS)}`,
    `The tool calls:\n${calls.map((call) => clip(call, share)).join('\n')}`,
    `The reply:\n${clip(hide(turn.reply), MESSAGE_CHARACTERS)}`,
  ].join('\n\n')
}

/** Not as JSON, whose escapes would keep a secret from being known. */
function wordsIn(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return value === undefined ? [] : [String(value)]
  return Object.entries(value).flatMap(([key, inner]) => [`${key}:`, ...wordsIn(inner)])
}

/** Hides what looks like a secret, and the values of the variables that are named like one. */
function hiderOf(projectEnv: Record<string, string>): (text: string) => string {
  const values = [...Object.entries(process.env), ...Object.entries(projectEnv)].flatMap(([name, value = '']) =>
    SECRET_NAME.test(name) && value.length >= 8 ? value : [],
  )
  return (text) => redactSecrets(values.reduce((rest, value) => rest.replaceAll(value, '[secret]'), text))
}

function candidateOfDraft({ name, text }: Draft): SkillCandidate {
  return candidateOf(textFiles([['SKILL.md', text]]), { name, source: DRAFT, commit: null })
}
