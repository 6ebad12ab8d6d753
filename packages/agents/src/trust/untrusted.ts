import fs from 'node:fs'
import path from 'node:path'
import { type Notice, TenutoError } from '@tenuto/contracts'
import { isWithin, type Sandbox } from '@tenuto/sandbox'
import type { AgentDefinition } from '../definitions.ts'
import type { SessionSpec } from '../session.ts'
import { foldersDownTo } from '../start-folder.ts'
import { findSettingsFiles, passiveNamesIn, type SettingsFile, skillFolderOf } from './repo-settings.ts'

interface Masks {
  hidden: string[]
  shown: string[]
}

const MOST_NAMED = 5
const HOW_TO_TRUST = 'Read and trust them with `tenuto project trust`.'

/** The files in `repo` that this agent would act on, if it started in `start`. */
export function settingsOf(agent: AgentDefinition, repo: string, start?: string): SettingsFile[] {
  return foldersDownTo(start).flatMap((folder) => {
    const files = findSettingsFiles(path.join(repo, folder), agent.preset?.repoSettings?.places ?? [])
    return folder ? files.map((file) => ({ ...file, folder, digest: `${folder}/${file.digest}` })) : files
  })
}

/** Tells of files in the checkout that are not trusted as they are. */
export function untrustedNotice(projectId: string, files: string[]): Notice {
  const text = `The repo's settings in ${nameFiles(files)} can run commands or allow tools, so they are not in force. ${HOW_TO_TRUST}`
  return { level: 'warning', code: 'untrusted_project', text, refs: { untrusted_project_id: projectId } }
}

/** Null for a chat's first session where the checkout has the same files, of which the chat was just told. */
export function sessionNotice(agent: AgentDefinition, spec: SessionSpec, waiting: SettingsFile[]): Notice | null {
  if (waiting.length === 0 || spec.access !== 'write' || !spec.projectId || !spec.trust) return null
  const below = pathsOf(waiting.filter(({ folder }) => folder))
  if (below.length > 0) {
    const text = `${agent.name} does not act on ${nameFiles(below)}, since trust covers only the settings at the repo's top. Move them there.`
    return { level: 'warning', code: 'untrusted_project', text }
  }
  const inCheckout = new Set(settingsOf(agent, spec.trust.checkout).map(({ digest }) => digest))
  const own = waiting.filter(({ digest }) => !inCheckout.has(digest))
  if (own.length === 0) return spec.nativeId === null ? null : untrustedNotice(spec.projectId, pathsOf(waiting))
  const cause = `this chat's ${nameFiles(pathsOf(own))} is not what you trusted`
  const remedy = 'Apply or sync so that the chat and your checkout agree, then run `tenuto project trust`.'
  return {
    level: 'warning',
    code: 'untrusted_project',
    text: `${agent.name} runs without the repo's settings: ${cause}. ${remedy}`,
  }
}

/** Those of the files that the agent cannot be told to ignore. */
export function toHide(agent: AgentDefinition, waiting: SettingsFile[]): SettingsFile[] {
  const off = agent.preset?.repoSettings?.off
  return off ? waiting.filter((file) => off.misses?.(file)) : waiting
}

/**
 * What the sandbox hides, and the instructions and skills in there that it shows again. Throws `untrusted_project`
 * where that cannot be done.
 */
export function masksFor(
  agent: AgentDefinition,
  cwd: string,
  waiting: SettingsFile[],
  sandbox: Pick<Sandbox, 'available' | 'reason'>,
): Masks {
  const hiding = toHide(agent, waiting)
  const masks = [...new Set(hiding.map(({ folder }) => folder))].map((folder) => {
    const files = hiding.flatMap((file) => (file.folder === folder ? file.path : []))
    return masksIn(agent, path.join(cwd, folder ?? ''), files, sandbox)
  })
  return { hidden: masks.flatMap(({ hidden }) => hidden), shown: masks.flatMap(({ shown }) => shown) }
}

function masksIn(
  agent: AgentDefinition,
  cwd: string,
  files: string[],
  sandbox: Pick<Sandbox, 'available' | 'reason'>,
): Masks {
  const rules = agent.preset?.repoSettings
  if (!rules) return { hidden: [], shown: [] }
  const skills = files.flatMap((file) => skillFolderOf(file) ?? [])
  const places = rules.places.filter((place) => files.some((file) => !skillFolderOf(file) && isWithin(place, file)))
  const hidden = [...places, ...skills].map((name) => path.join(cwd, name))
  if (!sandbox.available || !hidden.every((file) => liesInside(cwd, file))) {
    const cause = sandbox.available ? 'A link leads out of the worktree.' : sandbox.reason
    const message = `${agent.name} would act on the repo's settings in ${nameFiles(files)}, which are not trusted. ${HOW_TO_TRUST} Or choose another agent. They cannot be hidden: ${cause}`
    throw new TenutoError('untrusted_project', message)
  }
  const passive = places.flatMap((place) => passiveNamesIn(place).map((name) => path.join(cwd, place, name)))
  // A link could show the settings again under another name.
  return { hidden, shown: passive.filter((file) => fs.existsSync(file) && !fs.lstatSync(file).isSymbolicLink()) }
}

function liesInside(folder: string, file: string): boolean {
  if (!fs.existsSync(file)) return false
  const [root, real] = [fs.realpathSync.native(folder), fs.realpathSync.native(file)]
  return real !== root && isWithin(root, real)
}

function pathsOf(files: SettingsFile[]): string[] {
  return files.map((file) => path.join(file.folder ?? '', file.path))
}

function nameFiles(files: string[]): string {
  // Each agent is named before any has a second file.
  const tops = files.map((file) => file.split('/')[0])
  const ordered = [...new Set([...files.filter((_, at) => tops.indexOf(tops[at]) === at), ...files])]
  const shown = ordered.slice(0, Math.max(MOST_NAMED, new Set(tops).size))
  return shown.join(', ') + (shown.length < ordered.length ? ` and ${ordered.length - shown.length} more` : '')
}
