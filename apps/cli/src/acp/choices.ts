import type * as acp from '@agentclientprotocol/sdk'
import type { Api } from '@tenuto/client'
import {
  type AgentInfo,
  guardWarning,
  isManager,
  isTroubled,
  MANAGER_DESCRIPTION,
  type Permissions,
  statusLabel,
  TenutoError,
  unguardedNotice,
  withManager,
} from '@tenuto/contracts'
import { everyItem } from '../connection/pages.ts'
import { dotted } from '../terminal/words.ts'

export interface Preference {
  agent?: string
  model?: string
}

/** Stands for the model of an agent that does not say which it uses. */
const OWN_MODEL = 'default'

const PERMISSIONS: Record<Permissions, string> = {
  edits: 'Allow edits',
  ask: 'Ask for everything',
  all: 'Allow everything',
}

/** The agent and model of a session's next turn. */
export class Choices {
  private constructor(
    private readonly agents: AgentInfo[],
    readonly agent: AgentInfo,
    readonly model: string | undefined,
  ) {}

  static async read(api: Api, project_id: string, { agent, model }: Preference): Promise<Choices> {
    const real = await everyItem((page) => api.listAgents({ project_id, ...page }))
    const all = withManager(real, { least: isManager(agent) ? 1 : 2 })
    const ready = all.filter(({ available }) => available)
    const listed = pick(all, ready, agent)
    const described = real.includes(listed) ? await api.getAgent({ name: listed.name, project_id }) : listed
    return new Choices(ready, described, model)
  }

  get agentNames(): string[] {
    return this.agents.map(({ name }) => name)
  }

  /** What the user should know before they write to the agent. */
  get warnings(): string[] {
    return [isTroubled(this.agent) && this.agent.reason, unguardedNotice(this.agent)].filter(
      (text) => typeof text === 'string',
    )
  }

  withModel(model: string): Choices {
    const known = this.#models().map(({ value }) => value)
    if (!known.includes(model)) {
      throw new TenutoError('unknown_model', `${this.agent.name} has no model "${model}". It has ${known.join(', ')}.`)
    }
    const isPlaceholder = model === OWN_MODEL && !this.agent.models.some(({ id }) => id === model)
    return new Choices(this.agents, this.agent, isPlaceholder ? undefined : model)
  }

  options(permissions: Permissions): acp.SessionConfigOption[] {
    const agents = this.agents.map((agent) => ({
      value: agent.name,
      name: agent.name,
      description:
        dotted(
          agent.scripted && 'scripted',
          isTroubled(agent) && statusLabel(agent),
          guardWarning(agent),
          agent.definition?.description ?? (isManager(agent.name) && MANAGER_DESCRIPTION),
        ) || undefined,
    }))
    const levels = Object.entries(PERMISSIONS).map(([value, name]) => ({ value, name }))
    const options = [
      { id: 'agent', name: 'Agent', currentValue: this.agent.name, options: agents },
      { id: 'model', name: 'Model', category: 'model', currentValue: this.#currentModel(), options: this.#models() },
      { id: 'permissions', name: 'Permissions', category: 'mode', currentValue: permissions, options: levels },
    ]
    return options.map((option) => ({ ...option, type: 'select' }))
  }

  #currentModel(): string {
    return this.model ?? this.agent.default_model ?? OWN_MODEL
  }

  #models(): acp.SessionConfigSelectOption[] {
    const models = this.agent.models.map(({ id, name, description }) => ({ value: id, name, description }))
    const current = this.#currentModel()
    return models.some(({ value }) => value === current) ? models : [{ value: current, name: current }, ...models]
  }
}

function pick(all: AgentInfo[], ready: AgentInfo[], name: string | undefined): AgentInfo {
  const agent =
    name === undefined
      ? (ready.find(({ is_default }) => is_default) ?? ready[0])
      : (all.find((each) => each.name === name) ?? all.find((each) => each.name.toLowerCase() === name.toLowerCase()))
  if (agent?.available) return agent
  const advice = '`tenuto agents` shows how to set one up.'
  if (agent) throw new TenutoError('agent_unavailable', `${agent.name} is not set up. ${advice}`)
  if (ready.length === 0) throw new TenutoError('agent_unavailable', `No agent is ready. ${advice}`)
  const names = ready.map((each) => each.name).join(', ')
  throw new TenutoError('unknown_agent', `There is no agent "${name}". Choose one of ${names}.`)
}
