import type { Api } from '@tenuto/client'
import { excerpt, type RouteRequest, type Routes, type Skill, type SkillPreview, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, success, warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk, cancelledByUser, chooseMany, requireConsent } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { compact, dotted, indent } from '../terminal/words.ts'
import { originOf, show, sourceOf, stateOf } from './consent.ts'

interface Options {
  yes?: boolean
  files?: boolean
  from?: string
  all?: boolean
  skill?: string[]
  agent?: string[]
  allowHook?: string[]
}

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const items = await everyItem((page) => api.listSkills(page))
  report(
    invocation,
    { items, next_cursor: null },
    (shown) => shown.items.map(describe).join('\n\n') || 'No skills. `tenuto skill search WORDS` finds some.',
  )
}

export async function search(invocation: Invocation, words: string[]): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.searchSkills({ query: words.join(' ') }), ({ items }) => {
    if (items.length === 0) return 'No skill has those words.'
    const rows = items.map(({ id, installs }) => [id, compact(installs)])
    return `${table(rows, { head: ['ID', 'INSTALLS'], right: [1] })}\n\n${color.dim('`tenuto skill install ID` shows one, and asks.')}`
  })
}

export async function install(invocation: Invocation, typed: string, options: Options): Promise<void> {
  const { api } = await connect(invocation)
  const source = sourceOf(typed)
  const previews = usable(await previewsOf(invocation, api, source, options))
  const allowed = allowedIn(previews, options)
  for (const preview of previews) show(invocation, preview, options.files)
  const names = previews.map(({ name }) => name).join(', ')
  await requireConsent(invocation, options, `This installs ${names} for ${options.agent?.join(', ') ?? 'every agent'}.`)
  const skills = previews.map(({ name, digest, hooks }) => ({
    name,
    digest,
    allowed_hooks: hooks.filter((hook) => allowed.includes(hook)),
  }))
  const installed = await api.installSkills({ source, commit: previews[0]?.commit, skills, agents: options.agent })
  report(invocation, installed, ({ items }) => items.map(describe).join('\n\n'))
}

export async function update(invocation: Invocation, name: string, options: Options): Promise<void> {
  const { api } = await connect(invocation)
  const source = options.from && sourceOf(options.from)
  for (const preview of usable((await api.previewSkills({ name, source })).items)) {
    if (preview.is_current && !source) return report(invocation, preview, (shown) => `${shown.name} is up to date.`)
    const allowed_hooks = allowedIn([preview], options)
    show(invocation, preview, true)
    const hooks = preview.hooks.length > 0 ? ` Of its hooks, ${allowed_hooks.join(', ') || 'none'} will run.` : ''
    await requireConsent(invocation, options, `This updates ${preview.name}.${hooks}`)
    const { digest, commit } = preview
    report(invocation, await api.updateSkill({ name, source, digest, commit, allowed_hooks }), describe)
  }
}

export function enable(invocation: Invocation, name: string): Promise<void> {
  return change(invocation, { name, enabled: true })
}

export function disable(invocation: Invocation, name: string): Promise<void> {
  return change(invocation, { name, enabled: false })
}

export function agents(invocation: Invocation, name: string, names: string[]): Promise<void> {
  return change(invocation, { name, agents: names.length > 0 ? names : null })
}

export function share(invocation: Invocation, name: string): Promise<void> {
  return change(invocation, { name, project_id: null })
}

export function allow(invocation: Invocation, name: string, allowed_hooks: string[]): Promise<void> {
  return change(invocation, { name, allowed_hooks })
}

export async function remove(invocation: Invocation, name: string, options: Options): Promise<void> {
  const { api } = await connect(invocation)
  await requireConsent(invocation, options, `This removes ${name}.`)
  report(invocation, await api.removeSkill({ name }), () => success('Removed.'))
}

async function change(invocation: Invocation, changes: RouteRequest<Routes['changeSkill']>): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.changeSkill(changes), describe)
}

async function previewsOf(invocation: Invocation, api: Api, source: string, options: Options): Promise<SkillPreview[]> {
  const { available, items } = await api.previewSkills({ source, names: options.skill })
  if (items.length > 0) return items
  const all = available.map(({ name }) => name)
  if (!options.all && (options.yes || !canAsk(invocation)))
    throw new UsageError(`That source has several skills. Give --all, or --skill with one of: ${all.join(', ')}.`)
  const choices = available.map(({ name, description }) => ({
    value: name,
    label: name,
    hint: printableLine(excerpt(description, 80)),
  }))
  const names = options.all ? all : await chooseMany('Which skills?', choices)
  if (!names?.length) throw cancelledByUser()
  return (await api.previewSkills({ source, names })).items
}

/** One that cannot be installed does not keep out the others, but the command fails. */
function usable(previews: SkillPreview[]): SkillPreview[] {
  const problems = previews.flatMap(({ name, problem }) => (problem ? `${name}: ${problem}` : []))
  if (problems.length === previews.length) throw new TenutoError('invalid_request', problems.join('\n'))
  for (const problem of problems) warn(printableLine(problem))
  if (problems.length > 0) process.exitCode = 1
  return previews.filter(({ problem }) => !problem)
}

function allowedIn(previews: SkillPreview[], { allowHook = [] }: Options): string[] {
  const known = previews.flatMap(({ hooks }) => hooks)
  const stray = allowHook.find((name) => !known.includes(name))
  if (stray) throw new UsageError(`There is no hook "${stray}" to allow. There are: ${known.join(', ') || 'none'}.`)
  return allowHook
}

function describe(skill: Skill): string {
  const { name, description, origin, agents, project_id, hooks, problem } = skill
  const audience = `for ${agents?.join(', ') ?? 'every agent'}`
  const heading = dotted(color.bold(name), stateOf(skill), audience, project_id && `only in the project ${project_id}`)
  const lines = [
    excerpt(description, 200),
    color.dim(origin === 'extension' ? `the extension ${skill.source}` : originOf(skill)),
    ...hooks.map(
      (hook) =>
        `hook ${hook.name}, ${hook.allowed ? 'allowed' : 'not allowed'}, at ${hook.event}: ${printableLine(hook.command.join(' '))}`,
    ),
    problem && color.red(problem),
  ]
  return [heading, ...lines.flatMap((line) => (line ? indent(line) : []))].join('\n')
}
