import path from 'node:path'
import { readSkills } from '@tenuto/agents'
import {
  derived,
  findAgent,
  isSameAgent,
  type RouteInput,
  type RouteOutput,
  type Routes,
  type Skill,
  type SkillPreview,
  TenutoError,
} from '@tenuto/contracts'
import type { Hook } from '@tenuto/hooks'
import type { Actor } from '../../store/actor.ts'
import type { Audience, Bundle } from '../../store/bundles.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'
import { type Choices, type Install, requireShown, section, toInstalled } from '../installs/installs.ts'
import { readSkillFile, type SkillFile } from './skill-file.ts'
import { describeSkill, readSource, type SkillCandidate, type SourceDependencies } from './sources.ts'

/** The source of a skill that Tenuto drafted. */
export const DRAFT = 'a draft'

interface Entry {
  row: Install
  file: SkillFile
  folder: string
}

export class Skills {
  readonly #entries: () => Entry[]

  constructor(private readonly deps: SourceDependencies & Pick<Kernel, 'home' | 'sql' | 'pool' | 'settings'>) {
    const { installs } = deps
    this.#entries = derived(
      () => [installs.rows],
      () => installs.of('skill').map((row) => this.#entryOf(row)),
    )
  }

  bundlesOf(audience: Audience | null): Bundle[] {
    if (!audience) return []
    return this.#inForce(audience.projectId)
      .filter(({ row }) => row.agents?.some((each) => isSameAgent(each, audience.agent)) ?? true)
      .map(({ row }) => ({ folder: this.deps.installs.folderOf(row), mcpServers: {}, variables: [] }))
  }

  /** Those that have been allowed by name. They hear the skill's own agents. */
  hooks(projectId: string | null): Hook[] {
    return this.#inForce(projectId).flatMap(({ row, file, folder }) =>
      file.hooks
        .filter(({ name }) => row.allowed_hooks.includes(name))
        .flatMap((hook) =>
          (row.agents ?? [null]).map((agent) => ({ ...hook, source: 'skill', cwd: folder, agent, owner: row.name })),
        ),
    )
  }

  /** In the order in which they keep their names. */
  async list(): Promise<Skill[]> {
    const { home, settings, installs } = this.deps
    const nameOf = (folder: string): string =>
      installs.rows.find((row) => installs.folderOf(row) === folder)?.name ?? ''
    const brought = settings.bundles(null).map(({ folder }) => this.#skillsIn(folder, 'extension', nameOf(folder)))
    const own = await this.#skillsIn(home, 'home', path.join(home, 'skills'))
    const all = [...own, ...this.#entries().map(toSkill), ...(await Promise.all(brought)).flat()]
    const firsts = new Map<string, Skill>()
    return all.map((skill) => {
      const first = firsts.get(skill.name.toLowerCase())
      const isForAll = skill.enabled && !skill.agents && !skill.project_id && !skill.problem
      if (!first && isForAll) firsts.set(skill.name.toLowerCase(), skill)
      return first ? { ...skill, problem: `The skill of this name from ${first.source} is used in its place.` } : skill
    })
  }

  async preview({
    source,
    names,
    name,
  }: RouteInput<Routes['previewSkills']>): Promise<RouteOutput<Routes['previewSkills']>> {
    const isUpdate = name !== undefined
    if (!isUpdate && !source)
      throw new TenutoError('invalid_request', 'Give a source, or the name of a skill to update.')
    const { available, chosen } = isUpdate
      ? { available: [], chosen: [await this.#readUpdate({ name, source })] }
      : await readSource(this.deps, source ?? '', { names })
    const items: SkillPreview[] = []
    for (const candidate of chosen) items.push(await this.previewOf(candidate, { isUpdate }))
    return { available, items }
  }

  async previewOf(candidate: SkillCandidate, { isUpdate = false, longest = 200_000 } = {}): Promise<SkillPreview> {
    const { installs } = this.deps
    const problem = candidate.file.problem ?? (isUpdate ? null : installs.clashOf(candidate))
    const lines = [...describeSkill(candidate), ...section('It cannot be installed:', problem ? [problem] : [])]
    const preview = await installs.preview(candidate, { lines, problem, longest })
    return { ...preview, hooks: candidate.file.hooks.map(({ name }) => name) }
  }

  async install(
    { source, commit, skills, agents }: RouteInput<Routes['installSkills']>,
    actor: Actor,
  ): Promise<Skill[]> {
    const known = await this.#knownAgents(agents)
    const { chosen } = await readSource(this.deps, source, { commit, names: skills.map(({ name }) => name) })
    const items = chosen.map((candidate) => {
      const { digest = '', allowed_hooks = [] } = skills.find(({ name }) => name === candidate.name) ?? {}
      requireShown(candidate, digest)
      return { candidate, agents: known ?? null, allowed_hooks, project_id: null }
    })
    return this.add(items, actor)
  }

  /** To add a skill that is there already gives it to more agents, or to every project. */
  async add(items: (Omit<Choices, 'enabled'> & { candidate: SkillCandidate })[], actor: Actor): Promise<Skill[]> {
    const choosing = items.map(({ candidate, agents, allowed_hooks, project_id }) => {
      requireUsable(candidate, allowed_hooks)
      const choose = (old?: Install): Choices => ({
        enabled: true,
        agents: old ? old.agents && agents && union(old.agents, agents) : agents,
        allowed_hooks: union(old?.allowed_hooks ?? [], allowed_hooks),
        project_id: old && old.project_id !== project_id ? null : project_id,
      })
      return { ...candidate, choose }
    })
    await this.deps.installs.put(choosing, { actor, isUpdate: false })
    return this.#listed(choosing.map(({ name }) => name))
  }

  /** What its hooks run may have changed, so only those that are named again stay allowed. */
  async update({ digest, allowed_hooks, ...from }: RouteInput<Routes['updateSkill']>, actor: Actor): Promise<Skill> {
    const candidate = await this.#readUpdate(from)
    requireShown(candidate, digest)
    requireUsable(candidate, allowed_hooks)
    const choose = (old?: Install): Choices => ({
      enabled: old?.enabled ?? true,
      agents: old?.agents ?? null,
      allowed_hooks,
      project_id: old?.project_id ?? null,
    })
    await this.deps.installs.put([{ ...candidate, choose }], { actor, isUpdate: true })
    return this.#one(candidate.name)
  }

  async change(
    { name, enabled, allowed_hooks, project_id, ...given }: RouteInput<Routes['changeSkill']>,
    actor: Actor,
  ): Promise<Skill> {
    const agents = await this.#knownAgents(given.agents)
    if (project_id) await loadProject(this.deps.sql, project_id)
    const choose = (row: Install): Partial<Choices> => {
      requireHooks({ name: row.name, file: this.#entryOf(row).file }, allowed_hooks ?? [])
      return { enabled, agents, allowed_hooks, project_id }
    }
    await this.deps.installs.change('skill', name, choose, actor)
    return this.#one(name)
  }

  async #readUpdate(from: { name: string; source?: string; commit?: string | null }): Promise<SkillCandidate> {
    const { name, source } = this.deps.installs.get('skill', from.name)
    if (source === DRAFT && !from.source)
      throw new TenutoError('invalid_request', `${name} was drafted here. Give a source to update it from.`)
    const { chosen } = await readSource(this.deps, from.source ?? source, { commit: from.commit, names: [name] })
    if (chosen[0]?.name === name) return chosen[0]
    throw new TenutoError('conflict', `${name} is now named ${chosen[0]?.name}. Remove it, and install that.`)
  }

  async #knownAgents(names: string[] | null | undefined): Promise<string[] | null | undefined> {
    if (!names) return names
    const agents = await this.deps.pool.list()
    const spelt = names.map((name) => {
      const agent = findAgent(agents, name)
      if (agent) return agent.name
      throw new TenutoError('unknown_agent', `There is no agent "${name}". \`tenuto agents\` lists them.`)
    })
    return union(spelt, [])
  }

  #inForce(projectId: string | null): Entry[] {
    return this.#entries().filter(({ row, file }) => row.enabled && !file.problem && isIn(projectId, row))
  }

  #entryOf(row: Install): Entry {
    const folder = path.join(this.deps.installs.folderOf(row), 'skills', row.name)
    return { row, folder, file: readSkillFile(folder) }
  }

  async #listed(names: string[]): Promise<Skill[]> {
    return (await this.list()).filter(({ origin, name }) => origin === 'installed' && names.includes(name))
  }

  async #one(name: string): Promise<Skill> {
    const row = this.deps.installs.get('skill', name)
    return (await this.#listed([row.name]))[0] ?? toSkill(this.#entryOf(row))
  }

  async #skillsIn(root: string, origin: Skill['origin'], source: string): Promise<Skill[]> {
    const { skills } = await readSkills([{ path: path.join(root, 'skills') }], this.deps.home)
    const fixed = {
      commit: null,
      digest: null,
      enabled: true,
      problem: null,
      installed_at: null,
      agents: null,
      project_id: null,
    }
    return skills.map(({ name, description }) => ({ ...fixed, name, description, origin, source, hooks: [] }))
  }
}

export function isIn(projectId: string | null, { project_id }: Pick<Skill, 'project_id'>): boolean {
  return project_id === null || project_id === projectId
}

function toSkill({ row, file: { description, problem, hooks } }: Entry): Skill {
  const own = hooks.map(({ name, event, command, args }) => ({
    name,
    event,
    command: [command, ...args],
    allowed: row.allowed_hooks.includes(name),
  }))
  const { agents, project_id } = row
  return { ...toInstalled(row), description, problem, origin: 'installed', agents, project_id, hooks: own }
}

function requireUsable(candidate: SkillCandidate, allowedHooks: string[]): void {
  const { name, file } = candidate
  if (file.problem) throw new TenutoError('invalid_config', `${name} was not installed. ${file.problem}`)
  requireHooks(candidate, allowedHooks)
}

function requireHooks({ name, file }: Pick<SkillCandidate, 'name' | 'file'>, allowed: string[]): void {
  const own = file.hooks.map((hook) => hook.name)
  const stray = allowed.find((each) => !own.includes(each))
  if (stray)
    throw new TenutoError('invalid_request', `${name} has no hook "${stray}". It has ${own.join(', ') || 'none'}.`)
}

function union(one: string[], other: string[]): string[] {
  return [...new Set([...one, ...other])]
}
