import { realpath } from 'node:fs/promises'
import path from 'node:path'
import { answerSkillCall, describeSkillTool, type FoundSkill, readSkills, SkillCall } from '@tenuto/agents'
import { findAgent, messageOf, TenutoError } from '@tenuto/contracts'
import { isWithin } from '@tenuto/sandbox'
import { z } from 'zod'
import type { Caller } from '../../engine/agent-tools.ts'
import { BUNDLES_VARIABLE } from '../../store/bundles.ts'
import { FRONT } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'
import { requireShown } from '../installs/installs.ts'
import { parseSource } from '../installs/source.ts'
import type { Proposals } from '../proposals/proposals.ts'
import type { Skills } from './skills.ts'
import { readSource, type SourceDependencies } from './sources.ts'

/** An external agent's window is not known. */
const ASSUMED_WINDOW = 30_000
const PAGE_CHARACTERS = 40_000
const LONGEST_PROPOSED = 50_000
const PUBLIC_HOSTS = ['https://github.com', 'https://gitlab.com', 'https://codeberg.org', 'https://bitbucket.org']

interface Dependencies extends SourceDependencies, Pick<Kernel, 'home' | 'tools' | 'pool' | 'settings'> {
  skills: Skills
  proposals: Proposals
}

interface Proposed {
  source: string
  name: string
  commit: string | null
  digest: string
  agents: string[] | null
}

/** The built-in agent has these skills in its own `skill` tool, beside the repo's. */
export function addLoadTool({ home, tools, pool, settings }: Dependencies): void {
  const skillsOf = async (caller: Caller): Promise<FoundSkill[]> => {
    const roots = [home, ...settings.bundles(caller).map(({ folder }) => folder)]
    return (
      await readSkills(
        roots.map((root) => ({ path: path.join(root, 'skills') })),
        home,
      )
    ).skills
  }
  /** Where the caller finds a skill's files. The home is hidden from it, and a worker keeps its copies elsewhere. */
  const placeOf = async ({ folder }: FoundSkill, caller: Caller): Promise<string | null> => {
    for (const bundle of settings.bundles(caller)) {
      const real = await realpath(bundle.folder).catch(() => bundle.folder)
      if (!isWithin(real, folder.root)) continue
      const root = caller.task?.host === FRONT ? path.dirname(real) : `$${BUNDLES_VARIABLE}`
      return path.join(root, path.relative(path.dirname(real), folder.root))
    }
    return null
  }
  tools.add({
    name: 'skill_load',
    needs: 'read project',
    readOnly: true,
    description: '',
    detailsFor: async (caller) => describeSkillTool(await skillsOf(caller), ASSUMED_WINDOW),
    input: SkillCall,
    async offeredTo(caller) {
      if ((await skillsOf(caller)).length === 0) return false
      return findAgent(await pool.list(caller.projectId), caller.agent)?.backend !== 'native'
    },
    run: async (call, caller) =>
      answerSkillCall(await skillsOf(caller), call, PAGE_CHARACTERS, (skill) => placeOf(skill, caller)).catch(
        (error) => {
          throw new TenutoError('not_found', messageOf(error))
        },
      ),
  })
}

export function addInstallTools(deps: Dependencies): void {
  const { config, tools, directory, skills, proposals } = deps
  const offeredTo = ({ access }: Caller): boolean => access === 'write'
  const propose = proposals.define<Proposed>('skill', async ({ source, name, commit, digest, agents }, { actor }) => {
    const { chosen } = await readSource(deps, source, { names: [name], commit, isAnonymous: true })
    for (const candidate of chosen) requireShown(candidate, digest)
    await skills.add(
      chosen.map((candidate) => ({ candidate, agents, allowed_hooks: [], project_id: null })),
      actor,
    )
  })

  tools.add({
    name: 'skill_search',
    needs: 'read project',
    readOnly: true,
    description: 'Search the public directory of skills. The words are sent to it.',
    input: z.object({ query: z.string().trim().min(2).max(100) }),
    offeredTo: (caller) => offeredTo(caller) && config.skills.agents_search && config.skills.directory !== '',
    run: async ({ query }) =>
      (await directory.search(query)).map(({ id, installs }) => `${id} (${installs} installs)`).join('\n') ||
      'No skill has those words.',
  })
  tools.add({
    name: 'skill_propose',
    needs: 'write project',
    description: "Ask the user to install a skill, by its id in the directory or its public repo's URL.",
    input: z.object({
      source: z.string().trim().max(300),
      name: z.string().max(200).optional(),
      only_for_me: z.boolean().optional(),
      reason: z.string().max(2000),
    }),
    offeredTo,
    async run({ source: typed, name, only_for_me, reason }, { projectId, chatId, agent }) {
      requirePublic(deps, typed)
      const { available, chosen } = await readSource(deps, typed, {
        names: name ? [name] : undefined,
        isAnonymous: true,
      })
      const [candidate] = chosen
      if (!candidate)
        return `Nothing was proposed. Give a \`name\`: ${available
          .slice(0, 100)
          .map((each) => each.name)
          .join(', ')}.`
      const { summary, diff, problem, source, commit, digest } = await skills.previewOf(candidate, {
        longest: LONGEST_PROPOSED,
      })
      if (problem) throw new TenutoError('invalid_request', problem)
      if (summary.length > 2 * LONGEST_PROPOSED)
        throw new TenutoError('too_large', 'It is too long to propose. Ask the user to install it.')
      const effect = `This installs a skill for ${only_for_me ? agent : 'every agent'}, in every project. None of its hooks is allowed.`
      const preview = [effect, summary, ...(candidate.files.size > 1 ? [diff] : [])].join('\n\n')
      const data = { source, name: candidate.name, commit, digest, agents: only_for_me ? [agent] : null }
      await propose({ projectId, chatId, agent, title: `Install the skill "${candidate.name}"`, reason, preview, data })
      return 'The user has been asked. Nothing is installed until they approve.'
    },
  })
}

/** The daemon fetches before anybody approves, so an agent must not choose a folder or a host for it. */
function requirePublic({ config, directory }: Dependencies, typed: string): void {
  if (directory.idOf(typed)) return
  const source = parseSource(typed, config.skills.git_host)
  const hosts = [...new Set([new URL(config.skills.git_host).origin, ...PUBLIC_HOSTS])]
  if (source.kind === 'git' && !source.login && hosts.some((host) => source.url.startsWith(`${host}/`))) return
  const message = `An agent can propose from the directory, or from a public repo at ${hosts.join(', ')}. The user can install from elsewhere.`
  throw new TenutoError('forbidden', message)
}
