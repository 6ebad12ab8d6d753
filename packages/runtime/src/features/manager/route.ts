import {
  findAgent,
  isManager,
  messageOf,
  type NewMessage,
  PLAN_MODE,
  type Routing,
  readSlash,
  TenutoError,
} from '@tenuto/contracts'
import type { Routed } from '../../engine/queue/routing.ts'
import type { ChatRow } from '../../store/chat-row.ts'
import type { Kernel } from '../feature.ts'
import { chooseByModel } from './by-model.ts'
import { type Candidate, readCandidates } from './candidates.ts'
import { chooseByRule, type Decision, readMentions } from './rules.ts'

/** Chooses for a message to `auto`. Null if an agent has that name, or if none is installed. */
export async function route(
  kernel: Kernel,
  chat: ChatRow,
  message: NewMessage,
  userId: string,
): Promise<Routed | null> {
  const agents = await kernel.pool.list(chat.project_id)
  if (agents.some(({ name }) => isManager(name))) return null
  if (message.model || (message.mode && message.mode.trim().toLowerCase() !== PLAN_MODE))
    throw new TenutoError(
      'invalid_request',
      'A model or a mode belongs to one agent. Name that agent in place of auto.',
    )
  const mentions = readMentions(message.text, agents)
  const [only] = mentions
  if (only && mentions.length === 1)
    return { agent: only.agent, text: only.prompt, routing: { by: 'mention', reason: 'you named it', parts: [] } }

  const candidates = await readCandidates(kernel, chat, agents, userId)
  // These speak to the session that is there.
  const staysPut = mentions.length > 0 || readSlash(message.text) !== null || message.delivery === 'steer'
  const byRule = chooseByRule(staysPut ? '' : message.text, candidates, chat.agent)
  if (!byRule) return null
  const mayWrite = chat.access === 'write' && !message.mode
  const routed = (by: Routing['by'], { agent, reason, parts }: Decision): Routed => {
    const held = parts.map((part) => ({ ...part, access: mayWrite ? part.access : 'read_only' }))
    return { agent, text: message.text, routing: { by, reason, parts: held } }
  }
  if (mentions.length > 0) {
    await checkParts(kernel, chat, mentions)
    const parts = mentions.map((part) => ({ ...part, access: 'write' as const }))
    return routed('mention', { ...byRule, reason: 'you named several agents', parts })
  }
  const byModel = staysPut ? null : await askModel(kernel, chat, message.text, candidates, userId)
  if (typeof byModel === 'string') return routed('rule', { ...byRule, reason: `${byRule.reason} (${byModel})` })
  return byModel ? routed('model', byModel) : routed('rule', byRule)
}

/** Gives its decision, or why the rule decides in its place. Null where there is no model, or no choice. */
async function askModel(
  kernel: Kernel,
  chat: ChatRow,
  text: string,
  candidates: Candidate[],
  userId: string,
): Promise<Decision | string | null> {
  const { config, logger } = kernel
  const usable = candidates.filter(({ obstacle }) => !obstacle)
  if (!config.manager.model || usable.length < 2) return null
  try {
    const decision = await chooseByModel(kernel, chat, text, usable, userId)
    if (!decision) return "the manager's model was too slow"
    const canSplit = decision.parts.length <= mostParts(kernel) && !findAgent(usable, decision.agent)?.onlyReads
    return canSplit ? decision : { ...decision, parts: [] }
  } catch (error) {
    logger.warn({ error: messageOf(error) }, "the manager's model failed, and the rule chose")
    return "the manager's model failed"
  }
}

async function checkParts(kernel: Kernel, chat: ChatRow, parts: { agent: string }[]): Promise<void> {
  const most = mostParts(kernel)
  if (parts.length > most)
    throw new TenutoError(
      'invalid_request',
      `A turn may have ${most} sub-agents. Name fewer, or see [subagents] in the settings.`,
    )
  for (const { agent } of parts) await kernel.pool.choose({ agent, access: chat.access, projectId: chat.project_id })
}

function mostParts({ config: { subagents } }: Kernel): number {
  return subagents.max_depth > 0 ? subagents.max_per_turn : 0
}
