import { type AgentInfo, isManager, isSameAgent, MANAGER, preferenceRoutes } from '@tenuto/contracts'
import type { Addition, PromptingTurn } from '../../engine/preamble.ts'
import { namedUser, preferencesOf } from '../../store/access/people.ts'
import type { Actor } from '../../store/actor.ts'
import type { Feature, Kernel } from '../feature.ts'
import SPEAKER from './speaker.md?raw'

/** Each user's preferences, and telling agents whom they work for. */
export const personalFeature: Feature<void> = {
  create(kernel, register) {
    const { sql, access, pool, router, preamble } = kernel
    const withDefault = (actor: Actor, agents: AgentInfo[]): AgentInfo[] => {
      const wanted = preferencesOf(access, actor.id).default_agent ?? undefined
      if (!agents.some(({ name }) => isSameAgent(name, wanted))) return agents
      return agents.map((agent) => ({ ...agent, is_default: isSameAgent(agent.name, wanted) }))
    }
    router.wrap('listAgents', async (_, { actor }, next) => {
      const page = await next()
      return { ...page, items: withDefault(actor, page.items) }
    })
    preamble.add(async (turn) => introduce(kernel, turn))
    register.on('user.removed', ({ id }) => sql`update users set preferences = '{}', webhooks = '{}' where id = ${id}`)
    register.routes(preferenceRoutes, {
      getPreferences: (_, { actor }) => preferencesOf(access, actor.id),
      async setPreferences(patch, { actor }) {
        const { default_agent: agent } = patch
        const name = agent && (isManager(agent) ? MANAGER : (await pool.choose({ agent, access: 'write' })).name)
        const given = JSON.stringify({ ...patch, default_agent: name })
        await sql`update users set preferences = preferences || ${given}::text::jsonb where id = ${actor.id}`
        await access.reload()
        return preferencesOf(access, actor.id)
      },
    })
  },
}

/** A session is one user's, and is told once. Only a group's has several, and it is told nothing but the name. */
function introduce({ access }: Kernel, { chat, task, isNewSession }: PromptingTurn): Addition | null {
  if (!(isNewSession || chat.in_group) || task.kind === 'memory') return null
  const user = !chat.hidden && namedUser(access, task.actor)
  const zone = !chat.in_group && preferencesOf(access, task.actor.id).time_zone
  const sentences = [
    user && SPEAKER.trim().replace('{{name}}', () => JSON.stringify(user.name)),
    zone && `The user's time zone is ${zone}.`,
  ]
  return { text: sentences.filter(Boolean).join(' ') }
}
