import path from 'node:path'
import { type Config, TenutoError } from '@tenuto/contracts'
import { type Files, newAllowance, readFiles } from '../installs/files.ts'
import { type Fetched, type FetchOptions, submodulesIn } from '../installs/git.ts'
import { type Candidate, type Installs, quoted, section } from '../installs/installs.ts'
import { baseNameOf, parseSource, slugOf } from '../installs/source.ts'
import type { Directory } from './directory.ts'
import { type FoundSkill, findSkills, isSkillFile, parseSkillFile, type SkillFile } from './skill-file.ts'

export interface SkillCandidate extends Candidate {
  file: SkillFile
  submodules: string[]
}

export interface ReadSkills {
  available: Pick<FoundSkill, 'name' | 'description'>[]
  /** Those that were named, or else the only one. */
  chosen: SkillCandidate[]
}

export interface SourceDependencies {
  config: Config
  installs: Installs
  directory: Directory
}

/** From the directory, a git repo or a folder. */
export async function readSource(
  { config, installs, directory }: SourceDependencies,
  typed: string,
  options: FetchOptions & { names?: string[] },
): Promise<ReadSkills> {
  const id = directory.idOf(typed)
  if (!id) {
    const source = parseSource(typed, config.skills.git_host)
    return installs.open(source, options, (fetched) => choose(fetched, source.shown, options.names))
  }
  const shown = `${id.repo}/${id.skill}`
  const files = options.commit ? null : await directory.download(id)
  if (files)
    return installs.withCopy(files, (folder) => choose({ folder, commit: null, submodules: [] }, shown, options.names))
  const repo = parseSource(id.repo, config.skills.git_host)
  return installs.open(repo, options, (fetched) => choose(fetched, shown, options.names ?? [id.skill]))
}

/** Its copy is laid out as a bundle, with the one skill under `skills/`. */
export function candidateOf(own: Files, from: Pick<Candidate, 'name' | 'source' | 'commit'>): SkillCandidate {
  const files = new Map([...own].map(([name, file]) => [path.join('skills', from.name, name), file]))
  const [name = ''] = [...own.keys()].filter(isSkillFile).sort()
  return { ...from, kind: 'skill', files, file: parseSkillFile(own.get(name)?.data), submodules: [] }
}

/** For the admin who consents. */
export function describeSkill({ file, files, name, submodules }: SkillCandidate): string[] {
  const hooks = file.hooks.map(({ name, mode, event, command, args, env }) => {
    const variables = Object.entries(env).map(([key, value]) => `${key}=${value}`)
    return `${quoted(name)}, ${mode}, at ${event}: ${quoted(...variables, command, ...args)}`
  })
  const others = [...files.keys()]
    .map((each) => path.relative(path.join('skills', name), each))
    .filter((each) => !isSkillFile(each))
  return [
    ...section("Hooks, which run only if allowed by name, and then as the daemon's user, outside the sandbox:", hooks),
    ...section('Other files, which an agent may read or run:', others.sort()),
    ...section('Submodules, which are left out:', submodules),
    ...section('Warnings:', file.notes),
    ...(file.text
      ? [
          '',
          'Its instructions:',
          ...file.text
            .trimEnd()
            .split('\n')
            .map((line) => `  | ${line}`),
        ]
      : []),
  ]
}

async function choose(fetched: Fetched, source: string, names: string[] | undefined): Promise<ReadSkills> {
  const found = await findSkills(fetched.folder, baseNameOf({ shown: source }))
  if (found.length === 0) throw new TenutoError('not_found', `${source} has no skill: no folder in it has a SKILL.md.`)
  const wanted = names?.map((name) => named(found, name, source)) ?? (found.length === 1 ? found : [])
  const left = newAllowance()
  const chosen: SkillCandidate[] = []
  for (const { name, folder } of new Set(wanted)) {
    const candidate = candidateOf(await readFiles(folder, left), { name, source, commit: fetched.commit })
    chosen.push({ ...candidate, submodules: submodulesIn(fetched, folder) })
  }
  return { available: found.map(({ name, description }) => ({ name, description })), chosen }
}

/** By its name, or else by its folder's. */
function named(found: FoundSkill[], given: string, source: string): FoundSkill {
  const slug = slugOf(given)
  const skill =
    found.find(({ name }) => name === slug) ?? found.find(({ folder }) => slugOf(path.basename(folder)) === slug)
  if (skill) return skill
  const known = found.slice(0, 50).map(({ name }) => name)
  throw new TenutoError('not_found', `${source} has no skill "${given}". It has ${known.join(', ')}.`)
}
