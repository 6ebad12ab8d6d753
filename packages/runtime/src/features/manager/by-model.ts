import { Models } from '@tenuto/agents'
import { Access, excerpt, findAgent, shorten, within } from '@tenuto/contracts'
import { askForJson, redactSecrets } from '@tenuto/memory'
import { z } from 'zod'
import type { ChatRow } from '../../store/chat-row.ts'
import { recordManagerCall } from '../budgets/spending.ts'
import { requireBudget } from '../budgets/user-budget.ts'
import type { Kernel } from '../feature.ts'
import type { Candidate } from './candidates.ts'
import CHOOSE from './choose.md?raw'
import type { Decision } from './rules.ts'

const RECENT = 6
const LENGTHS = { earlier: 400, message: 4000, description: 300, reason: 200 }

const Answer = z.object({
  agent: z.string(),
  reason: z.string().default(''),
  parts: z
    .array(
      z.object({
        agent: z.string(),
        prompt: z.string().trim().min(1).max(100_000),
        access: Access.default('read_only'),
      }),
    )
    .default([]),
})

/** Null if the model is not done within `manager.timeout`. It throws if it fails, or names an agent that it was not offered. */
export async function chooseByModel(
  kernel: Kernel,
  chat: ChatRow,
  text: string,
  usable: Candidate[],
  userId: string,
): Promise<Decision | null> {
  const late = new AbortController()
  return within(kernel.config.manager.timeout, ask(kernel, chat, text, usable, userId, late.signal), () => {
    late.abort()
    return null
  })
}

async function ask(
  kernel: Kernel,
  chat: ChatRow,
  text: string,
  usable: Candidate[],
  userId: string,
  signal: AbortSignal,
): Promise<Decision> {
  const { sql, config } = kernel
  const model = config.manager.model ?? ''
  const request = {
    projectId: chat.project_id,
    system: CHOOSE,
    prompt: await promptFor(kernel, chat, text, usable),
    signal,
  }
  const call = async ({ system, prompt }: typeof request): Promise<string> => {
    await requireBudget(kernel, userId)
    const reply = await new Models(config).text({ model, system, prompt, signal, retries: 0 })
    await recordManagerCall(sql, { chatId: chat.id, userId }, model, reply.usage)
    return reply.text
  }
  const { agent, reason, parts } = await askForJson(call, request, Answer)
  const named = (name: string): string => {
    const candidate = findAgent(usable, name)
    if (!candidate) throw new Error('The model chose an agent that it was not offered.')
    return candidate.name
  }
  return {
    agent: named(agent),
    reason: excerpt(reason, LENGTHS.reason).replace(/\.$/, '') || 'the model gave no reason',
    parts: parts.length > 1 ? parts.map((part) => ({ ...part, agent: named(part.agent) })) : [],
  }
}

async function promptFor({ sql }: Kernel, chat: ChatRow, text: string, usable: Candidate[]): Promise<string> {
  const recent = await sql<{ from: string; text: string }[]>`
    select case role when 'user' then 'user' else agent end as "from", left(text, ${4 * LENGTHS.earlier}) as text
    from messages join tasks on tasks.id = task_id
    where messages.chat_id = ${chat.id} and text <> '' order by messages.position desc limit ${RECENT}`
  const cut = (words: string, length: number): string => shorten(redactSecrets(words.slice(0, 4 * length)), length)
  return JSON.stringify({
    agents: usable.map(({ name, description, isDefault, onlyReads, isBusy, percentLeft }) => ({
      name,
      description: excerpt(description, LENGTHS.description),
      default: isDefault,
      only_reads: onlyReads,
      busy: isBusy,
      percent_left: percentLeft,
    })),
    current: findAgent(usable, chat.agent ?? undefined)?.name ?? null,
    chat: recent.reverse().map((said) => ({ ...said, text: cut(said.text, LENGTHS.earlier) })),
    message: cut(text, LENGTHS.message),
  })
}
