import type { Api } from '@tenuto/client'
import {
  type AgentInfo,
  guardWarning,
  isTroubled,
  statusLabel,
  type UsageQuery,
  type UsageRow,
  unguardedNotice,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { currentProject } from '../lookup/project.ts'
import { color, note, report, warn } from '../terminal/output.ts'
import { printable, printableData } from '../terminal/printable.ts'
import { fields, table } from '../terminal/table.ts'
import { compact, count, dollars, dotted, indent } from '../terminal/words.ts'

const READ_ONLY = { os: 'enforced by the sandbox', tools: 'by its own tool rules only', unavailable: 'not available' }

export async function agents(invocation: Invocation, name: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  // Listing agents is no reason to add a project, so only one that is known counts.
  const around = (await everyItem(api.listProjects)).filter(({ path }) => `${process.cwd()}/`.startsWith(`${path}/`))
  const project_id = around.toSorted((a, b) => b.path.length - a.path.length)[0]?.id
  if (name !== undefined) return report(invocation, await api.getAgent({ name, project_id }), detailsOf)
  const items = await triedAgents(api, project_id)
  report(invocation, { items }, (shown) => {
    const reasons = new Set(shown.items.filter(isTroubled).map(({ reason }) => color.yellow(reason ?? '')))
    return [table(shown.items.map(rowOf)), ...reasons].join('\n\n')
  })
}

/** Reading one agent starts it briefly, which shows whether it works. One that a file defines fares as its base does. */
export async function triedAgents(api: Api, project_id?: string): Promise<AgentInfo[]> {
  const list = (): Promise<AgentInfo[]> => everyItem((page) => api.listAgents({ ...page, project_id }))
  const installed = (await list()).filter(({ available, definition }) => available && !definition)
  await Promise.all(installed.map(({ name }) => api.getAgent({ name })))
  return list()
}

function rowOf(agent: AgentInfo): string[] {
  const { name, status, warning, install, untested } = agent
  if (!agent.available)
    return [color.dim('○'), name, color.dim(dotted(statusLabel(agent), untested && 'untested', install ?? warning))]
  const mark = isTroubled(agent) ? color.red('✗') : status === 'ready' ? color.green('✓') : color.dim('?')
  return [mark, color.bold(name), dotted(traitsOf(agent), warning && !isTroubled(agent) && color.yellow(warning))]
}

export function traitsOf(agent: AgentInfo): string {
  const { is_default, scripted, version, warm_sessions, definition } = agent
  const warm = warm_sessions > 0 && count(warm_sessions, 'warm session')
  return dotted(
    statusLabel(agent),
    is_default && 'default',
    agent.untested && 'untested',
    scripted && 'scripted',
    guardWarning(agent) ?? 'guarded',
    version,
    warm,
    definition?.description,
  )
}

function detailsOf(agent: AgentInfo): string {
  const facts = fields({
    Agent: `${color.bold(agent.name)} (${agent.backend})`,
    State: agent.available ? traitsOf(agent) : statusLabel(agent),
    Reason: agent.available ? agent.reason : null,
    Unguarded: agent.available ? agent.unguarded_reason : null,
    'Defined in': agent.definition?.file,
    'Read-only': READ_ONLY[agent.read_only],
    Warning: agent.warning === agent.reason ? null : agent.warning,
    Install: agent.available ? null : agent.install,
    'Sign in': agent.sign_in,
  })
  const lists = {
    'Ways to sign in': agent.sign_in_methods.map(({ id, name }) => [id, name]),
    Models: agent.models.map(({ id, name }) => [
      id,
      dotted(name !== id && name, id === agent.default_model && 'default'),
    ]),
    Modes: agent.modes.map(({ id, name, description }) => [id, description ?? (name === id ? '' : name)]),
    Commands: agent.commands.map(({ name, description }) => [`/${name}`, description]),
  }
  const sections = Object.entries(lists).filter(([, rows]) => rows.length > 0)
  return [
    facts,
    ...sections.map(([title, rows]) => `${color.dim(title)}\n${indent(table(rows, { elastic: 1 }))}`),
  ].join('\n\n')
}

export async function usage(
  invocation: Invocation,
  { by, days, here }: Pick<UsageQuery, 'by' | 'days'> & { here?: boolean },
): Promise<void> {
  const { api } = await connect(invocation)
  const project_id = here ? (await currentProject(api, invocation)).id : undefined
  const query = { by, days, project_id, utc_offset: -new Date().getTimezoneOffset() }
  report(invocation, { items: await everyItem((page) => api.getUsage({ ...query, ...page })) }, ({ items }) => {
    if (items.length === 0) return `No turns in the last ${count(days, 'day')}.`
    const rows = [
      ...items.map((row) => [row.label, ...figuresOf([row])]),
      ['Total', ...figuresOf(items)].map(color.bold),
    ]
    return table(rows, {
      head: [by.toUpperCase(), 'TURNS', 'INPUT', 'CACHED', 'OUTPUT', 'COST'],
      right: [1, 2, 3, 4, 5],
      elastic: 0,
    })
  })
}

function figuresOf(rows: UsageRow[]): string[] {
  const sum = (key: Exclude<keyof UsageRow, 'key' | 'label' | 'is_run' | 'is_deleted'>): number =>
    rows.reduce((total, row) => total + row[key], 0)
  const tokens = [sum('input_tokens'), sum('cached_tokens'), sum('output_tokens')]
  return [String(sum('turns')), ...tokens.map(compact), dollars(sum('cost_usd'))]
}

/** What a person should know before they write to an agent. */
export function warnOf(agent: AgentInfo): void {
  for (const text of [isTroubled(agent) && agent.reason, unguardedNotice(agent)]) if (text) warn(printable(text))
}

/** Says how to get an agent, if none is installed, and else whether the guard cannot work. */
export function adviseOnFirstAgent(listed: AgentInfo[]): void {
  const agents = printableData(listed)
  const usable = agents.filter((agent) => agent.available)
  const usual = usable.find((agent) => agent.is_default) ?? usable[0]
  if (usual) warnOf(usual)
  else listWaysToInstall(agents)
}

function listWaysToInstall(agents: AgentInfo[]): void {
  const ways = agents.flatMap((agent) => (agent.install ? [[`  ${agent.name}`, color.dim(agent.install)]] : []))
  note(`\nNo coding agent is installed yet. Any one of these will do:\n${table(ways)}`)
  note(`Or look around first, with no account: ${color.cyan('tenuto demo')}`)
}
