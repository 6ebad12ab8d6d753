import type { AgentOffer, Notice } from '@tenuto/contracts'
import { findChoice } from './choices.ts'
import type { AgentDefinition } from './definitions.ts'

/** The offered model that a definition's `model` stands for. Null if it names none, or none that is offered. */
export function modelOfProfile(
  agent: AgentDefinition,
  offer: Pick<AgentOffer, 'models' | 'default_model'>,
  checkModel?: (model: string) => void,
): string | null {
  const wanted = agent.profile?.model
  if (!wanted) return null
  // Claude Code marks a larger window so.
  const name = wanted.toLowerCase().replace(/\[\w+\]$/, '')
  const exact = findChoice(offer.models, wanted) ?? findChoice(offer.models, name)
  if (exact) return exact.id
  const ids = offer.models.map(({ id }) => id)
  // A gateway takes a listed model with a suffix that it does not list, such as `:nitro`.
  if (ids.some((id) => name.startsWith(`${id.toLowerCase()}:`))) return wanted
  // A provider that lists no model cannot be known to lack this one.
  if (!ids.some((id) => providerOf(id) === providerOf(wanted)) && passes(wanted, checkModel)) return wanted
  const usual = providerOf(agent.model ?? offer.default_model ?? '')
  const rank = (id: string): number =>
    Number(providerOf(id) === providerOf(name)) * 2 + Number(providerOf(id) === usual)
  const fitting = ids.filter((id) => standsFor(name, id.toLowerCase()))
  return fitting.toSorted((a, b) => rank(b) - rank(a) || versionOf(b) - versionOf(a))[0] ?? null
}

/** What a session's first turn is told of all in its definition that is not followed. */
export function profileNotice({ name, profile }: AgentDefinition, chosenModel: string | null): Notice | null {
  const lacksModel = profile?.model !== undefined && chosenModel === null
  const model = lacksModel ? [`No provider offers its model "${profile?.model}", so the default model answers.`] : []
  const notes = [...model, ...(profile?.notes ?? [])]
  if (notes.length === 0) return null
  const text = `${name} is defined in ${profile?.file}. ${notes.join(' ')}`
  return { level: lacksModel ? 'warning' : 'info', code: 'agent_definition', text }
}

/** A word such as `sonnet` stands for its family, and a model's name for that model under any provider or date. */
function standsFor(name: string, id: string): boolean {
  if (/^[a-z]+$/.test(name))
    return id
      .split(/[^a-z]+/)
      .slice(id.includes('/') ? 1 : 0)
      .includes(name)
  const bare = (text: string): string =>
    text
      .replace(/^.*\//, '')
      .replace(/-\d{8}$|[-:]latest$/, '')
      .replaceAll('.', '-')
  return bare(id) === bare(name)
}

function passes(model: string, checkModel: ((model: string) => void) | undefined): boolean {
  try {
    checkModel?.(model)
    return checkModel !== undefined
  } catch {
    return false
  }
}

function providerOf(id: string): string {
  return id.split('/')[0] ?? ''
}

/** 4.5 for `claude-sonnet-4-5-20250929`, and for `claude-sonnet-4.5`. */
function versionOf(id: string): number {
  const [, major = '0', minor = '0'] = /(?<!\d)(\d\d?)(?:[.-](\d\d?))?(?!\d)/.exec(id.replace(/^.*\//, '')) ?? []
  return Number(major) + Number(minor) / 100
}
