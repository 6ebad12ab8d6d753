import path from 'node:path'
import { type AgentProfile, brokenProfile, findSettingsFiles, type McpFile } from '@tenuto/agents'
import {
  type Config,
  hasCode,
  type Project,
  type ProjectDetail,
  ProjectSettings,
  type WorkspaceFile,
} from '@tenuto/contracts'
import { sha256 } from '@tenuto/formats/digest'
import { readWorkspaceFiles } from '@tenuto/memory'
import { parseSettings } from '../base/settings-file.ts'
import { readText } from '../base/text-file.ts'
import { type AgentFile, AgentFiles, firstOfEachName, isDefinitionName, withoutHooks } from './agent-files.ts'
import type { Audience, Bundle, BundleSource } from './bundles.ts'
import { proposeCommands } from './manifests.ts'
import type { ProjectRow } from './project-row.ts'
import { flowsWithCommands } from './repo-flows.ts'

/** Where Claude Code and opencode keep a repo's agents. */
const OTHERS_AGENTS = /^\.(claude\/agents|opencode\/agents?)\//
const UNTRUSTED = 'It is defined in this repo. Read its file, then run `tenuto project trust`.'

/** A worker is sent all of this with each task. */
type SettingsInForce = ProjectSettings & { mcpFile?: McpFile }

interface RepoSettings {
  file: string
  text: string
  agents: AgentFile[]
  workspace: WorkspaceFile[]
  /** What to read before trusting them. */
  whole: string
  paths: string[]
  digest: string
}

type Part = Pick<RepoSettings, 'paths' | 'whole' | 'digest'>

/** A project's settings: the repo's own if trusted as they are now, under the user's own from the home. */
export class ProjectSettingsReader {
  readonly #agentFiles = new AgentFiles()
  readonly #sources: BundleSource[] = []

  constructor(private readonly config: Config) {}

  /** For a feature's `create`. Of two bundles with one name in them, that of the earlier source counts. */
  contribute(source: BundleSource): void {
    this.#sources.push(source)
  }

  /** Those of one agent in one project, or for null those that all have. */
  bundles(audience: Audience | null): Bundle[] {
    return this.#sources.flatMap((source) => source(audience))
  }

  /** Whether a long chat loses its oldest messages from the prompt, rather than being summarised. */
  slides(): boolean {
    return this.config.memory.provider === 'window'
  }

  read(project: ProjectRow): SettingsInForce {
    const repo = project.trusted_digest === null ? null : readRepoSettings(project, this.#agentFiles)
    const trusted = repo && isTrusted(project, repo) ? parseSettings(repo.file, repo.text, ProjectSettings) : {}
    const own = this.config.projects[project.path] ?? {}
    const setup = own.setup ?? (project.setup || trusted.setup)
    const checks = own.checks ?? (project.checks?.length ? project.checks : trusted.checks)
    const hooks = [...(own.hooks ?? []), ...(trusted.hooks ?? [])]
    const [mcp] = project.trusted_digest === null ? [] : findSettingsFiles(project.path, ['.mcp.json'])
    const mcpFile = mcp && { text: mcp.text, trusted: isTrusted(project, mcp) }
    const env = { ...trusted.env, ...own.env }
    return { ...trusted, ...own, hooks, env, checks, setup: setup || undefined, mcpFile }
  }

  describe(project: ProjectRow): Omit<ProjectDetail, keyof Project | 'repos' | 'confined'> {
    const { setup = null, checks, dev = null, review = null } = this.read(project)
    const proposal = proposeCommands(project.path)
    const proposed_setup = setup === null && project.setup === null ? proposal.setup : null
    const proposed_checks = checks === undefined && project.checks === null ? proposal.checks : []
    const trust = describeTrust(project, partsOf(project, this.#agentFiles))
    return { ...trust, setup, proposed_setup, checks: checks ?? [], proposed_checks, dev, review }
  }

  /** The project's agent definitions come before the home's once it is trusted. Until then they are listed, unusable. */
  agentProfiles(home: string, project: ProjectRow | null): AgentProfile[] {
    const repo = project && readRepoSettings(project, this.#agentFiles)
    const ofRepo = project
      ? [
          ...(repo?.agents ?? []).map(({ profile }) => ({ profile, trusted: isTrusted(project, repo) })),
          ...this.#othersAgents(project),
        ]
      : []
    return firstOfEachName([
      ...ofRepo.flatMap(({ profile, trusted }) => (trusted ? profile : [])),
      ...this.#agentFiles.read(home).map(({ profile }) => profile),
      ...this.bundles(null).flatMap(({ folder }) => this.#agentFiles.read(folder).map(withoutHooks)),
      ...ofRepo.flatMap(({ profile, trusted }) => (trusted ? [] : { ...profile, problem: UNTRUSTED })),
    ])
  }

  /** The definitions in force that declare hooks. It is on every turn's path. */
  hookedProfiles(home: string, project: ProjectRow | null): AgentProfile[] {
    const repo = project?.trusted_digest ? readRepoSettings(project, this.#agentFiles) : null
    const files = [...(project && repo && isTrusted(project, repo) ? repo.agents : []), ...this.#agentFiles.read(home)]
    return firstOfEachName(files.map(({ profile }) => profile)).filter(({ hooks }) => hooks)
  }

  /** Each is trusted as a file of the agent that it was written for. Tenuto's hooks run outside the sandbox, so not from there. */
  #othersAgents(project: ProjectRow): { profile: AgentProfile; trusted: boolean }[] {
    return findSettingsFiles(project.path, ['.claude', '.opencode'])
      .filter(isOthersAgent)
      .map((file) => {
        const whole = path.join(project.path, file.path)
        // In place of a text that cannot be shown for trust, there is a remark in brackets.
        const profile = file.text.startsWith('(')
          ? brokenProfile(whole, `${file.path} ${file.text} must be UTF-8 text of at most 100 kB, inside the repo.`)
          : this.#agentFiles.parse(whole, file.text).profile
        const problem = profile.hooks?.length
          ? `Move ${file.path} to .tenuto/agents/ for its hooks to run.`
          : profile.problem
        return { profile: { ...profile, problem }, trusted: isTrusted(project, file) }
      })
  }

  /** The repo's overrides of the workspace files. They instruct every agent, so trust covers them. */
  workspaceFiles(project: ProjectRow): { files: WorkspaceFile[]; trusted: boolean } {
    const repo = readRepoSettings(project, this.#agentFiles)
    return { files: repo?.workspace ?? [], trusted: isTrusted(project, repo) }
  }

  /** What to store as trusted. A file with a mistake in it is refused here, and not in some later turn. */
  digestToTrust(project: ProjectRow): string | null {
    const file = settingsFile(project)
    parseSettings(file, readText(file) ?? '', ProjectSettings)
    return (
      partsOf(project, this.#agentFiles)
        .map(({ digest }) => digest)
        .join(' ') || null
    )
  }
}

/** As in the home, a file in a folder below is a note unless it has front matter. */
function isOthersAgent({ path: file, text }: { path: string; text: string }): boolean {
  if (!OTHERS_AGENTS.test(file) || !isDefinitionName(file, 1)) return false
  return !file.replace(OTHERS_AGENTS, '').includes('/') || /^(\s*---|\()/.test(text)
}

/** Always in the checkout: a worktree's copy is the agent's to write. */
function settingsFile(project: ProjectRow): string {
  return path.join(project.path, '.tenuto', 'config.toml')
}

/** A file that cannot be read is never the trusted one; its error stands in for its text. */
function readRepoSettings(project: ProjectRow, agentFiles: AgentFiles): RepoSettings | null {
  const file = settingsFile(project)
  try {
    const text = readText(file)
    const agents = agentFiles.read(path.dirname(file), { isRepo: true })
    const workspace = readWorkspaceFiles(path.dirname(file)).filter(({ name }) => name !== 'BOOTSTRAP.md')
    if (text === null && workspace.length === 0 && agents.length === 0) return null
    const definitions = agents.map((agent) => `# ${path.relative(project.path, agent.file)}\n${agent.text}`)
    const texts = [
      text ?? '',
      ...definitions,
      ...workspace.map((own) => `# ${path.relative(project.path, own.path)}\n${own.text}`),
    ]
    const digest = sha256(JSON.stringify(texts))
    const paths = [
      ...(text === null ? [] : [file]),
      ...agents.map((agent) => agent.file),
      ...workspace.map((own) => own.path),
    ]
    return { file, text: text ?? '', agents, workspace, paths, whole: texts.filter(Boolean).join('\n'), digest }
  } catch (error) {
    if (!hasCode(error, 'invalid_config')) throw error
    return {
      file,
      text: '',
      agents: [],
      workspace: [],
      paths: [file],
      whole: `# ${error.message}`,
      digest: 'unreadable',
    }
  }
}

/** One for Tenuto's own settings, and one for each flow or file of an agent's, so that a change to one leaves the rest in force. */
export function trustedDigests(project: ProjectRow): string[] {
  return project.trusted_digest?.split(' ') ?? []
}

function isTrusted(project: ProjectRow, part: { digest: string } | null): boolean {
  return part !== null && trustedDigests(project).includes(part.digest)
}

/** All that trust covers. */
function partsOf(project: ProjectRow, agentFiles: AgentFiles): Part[] {
  const own = readRepoSettings(project, agentFiles)
  const single = [...flowsWithCommands(project.path), ...findSettingsFiles(project.path)].map((file) => ({
    paths: [path.join(project.path, file.path)],
    whole: `# ${file.path}\n${file.text}`,
    digest: file.digest,
  }))
  return own ? [own, ...single] : single
}

function describeTrust(
  project: ProjectRow,
  parts: Part[],
): Pick<ProjectDetail, 'trust' | 'repo_settings' | 'untrusted_files'> {
  if (parts.length === 0) return { trust: 'no_settings', repo_settings: null, untrusted_files: [] }
  const waiting = parts.filter((part) => !isTrusted(project, part)).flatMap(({ paths }) => paths)
  const lapse = project.trusted_digest === null ? 'untrusted' : 'changed'
  return {
    trust: waiting.length > 0 ? lapse : 'trusted',
    repo_settings: parts.map(({ whole }) => whole).join('\n'),
    untrusted_files: waiting.map((file) => path.relative(project.path, file)),
  }
}
