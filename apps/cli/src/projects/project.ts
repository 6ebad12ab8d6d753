import type { Api } from '@tenuto/client'
import { type NewProject, type Project, type ProjectDetail, TenutoError } from '@tenuto/contracts'
import prettyBytes from 'pretty-bytes'
import { type Invocation, typedPath } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { currentProject } from '../lookup/project.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, note, report, success, warn } from '../terminal/output.ts'
import { printable } from '../terminal/printable.ts'
import { canAsk, requireConsent } from '../terminal/prompts.ts'
import { fields, table } from '../terminal/table.ts'
import { count, indent, shortId } from '../terminal/words.ts'

const TRUST: Record<ProjectDetail['trust'], string | null> = {
  no_settings: null,
  trusted: "the repo's own, trusted",
  untrusted: 'ignored until `tenuto project trust`',
  changed: 'changed and ignored until `tenuto project trust`',
}

export async function show(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await currentProject(api, invocation)
  const [detail, disk] = await Promise.all([api.getProject({ id }), api.getProjectDisk({ id })])
  report(invocation, { ...detail, disk }, (project) =>
    fields({
      Project: `${color.bold(project.name)} ${color.dim(shortId(id))}`,
      Path: project.path,
      Includes: project.include.join(', ') || null,
      Repos: project.plain ? project.repos.join(', ') || 'none; the folder has no git' : null,
      Settings: TRUST[project.trust],
      Untrusted: project.untrusted_files.join(', ') || null,
      Confined: project.confined ? 'yes; what runs for it sees no other project' : null,
      'Set-up': project.setup,
      Proposed: project.proposed_setup && `${project.proposed_setup} (accept with \`tenuto project setup\`)`,
      Checks: project.checks.join('; ') || null,
      'Proposed checks':
        project.proposed_checks.length > 0
          ? `${project.proposed_checks.join('; ')} (accept with \`tenuto project checks\`)`
          : null,
      Dev: project.dev,
      Store: prettyBytes(disk.store_bytes),
      Worktrees: `${prettyBytes(disk.worktree_bytes)} in ${count(disk.worktrees, 'worktree')}`,
    }),
  )
}

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, { items: await everyItem(api.listProjects) }, ({ items }) => {
    const rows = items.map(({ id, name, path, missing }) => [
      shortId(id),
      name,
      path,
      missing ? color.red('missing') : '',
    ])
    return rows.length > 0 ? table(rows, { head: ['ID', 'NAME', 'PATH'] }) : 'No projects yet. Run `tenuto` in a repo.'
  })
}

export async function add(
  invocation: Invocation,
  folder = '.',
  { plain, include }: Pick<NewProject, 'plain' | 'include'> = {},
): Promise<void> {
  const { api } = await connect(invocation)
  const project = await api.createProject({ path: typedPath(folder), plain, include })
  report(invocation, project, ({ path, include }) =>
    success(`Added ${path}${include.length > 0 ? `, with ${include.join(', ')}` : ''}`),
  )
}

export async function trust(invocation: Invocation, { revoke }: { revoke?: boolean }): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await currentProject(api, invocation)
  const { repo_settings } = await api.getProject({ id })
  if (!revoke) {
    if (repo_settings === null) {
      throw new TenutoError(
        'not_found',
        'There is nothing to trust: this repo has no settings for Tenuto or for an agent.',
      )
    }
    note(`${indent(printable(repo_settings).trimEnd())}\n`)
    await requireConsent(invocation, { yes: !canAsk(invocation) }, 'These settings can run commands as you.')
  }
  report(invocation, await api.trustProject({ id, trusted: !revoke }), () =>
    success(revoke ? "The repo's settings are ignored." : "The repo's settings are in force until they change."),
  )
}

export async function confine(invocation: Invocation, { off }: { off?: boolean }): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await currentProject(api, invocation)
  report(invocation, await api.updateProject({ id, confined: !off }), () =>
    success(off ? 'Its agents and commands have your access again.' : 'What runs for it sees no other project.'),
  )
}

export async function setup(
  invocation: Invocation,
  typed: string | undefined,
  options: { none?: boolean },
): Promise<void> {
  if (options.none && typed) throw new UsageError('Give a command or --none, not both.')
  const { api } = await connect(invocation)
  const { id } = await currentProject(api, invocation)
  const command = options.none ? '' : (typed ?? (await api.getProject({ id })).proposed_setup)
  if (command === null) throw new UsageError("Nothing is proposed. Give the command: tenuto project setup 'npm ci'")
  report(invocation, await api.updateProject({ id, setup: command }), (project) =>
    success(project.setup ? `New worktrees will run: ${project.setup}` : 'New worktrees will run no set-up.'),
  )
}

export async function checks(invocation: Invocation, typed: string[], { none }: { none?: boolean }): Promise<void> {
  if (none && typed.length > 0) throw new UsageError('Give commands or --none, not both.')
  const { api } = await connect(invocation)
  const { id } = await currentProject(api, invocation)
  const commands = none || typed.length > 0 ? typed : (await api.getProject({ id })).proposed_checks
  if (!none && commands.length === 0) {
    throw new UsageError("Nothing is proposed. Give the commands: tenuto project checks 'npm test'")
  }
  const updated = await api.updateProject({ id, checks: commands })
  if (updated.checks.join() !== commands.map((command) => command.trim()).join()) {
    warn('`checks` in a settings file stays in force. Change it there.')
  }
  report(invocation, updated, (project) =>
    success(
      project.checks.length > 0 ? `Each turn is checked with: ${project.checks.join('; ')}` : 'No checks will run.',
    ),
  )
}

export async function move(invocation: Invocation, folder = '.', { from }: { from?: string } = {}): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = from === undefined ? await theMissingProject(api) : await findProject(api, from)
  report(invocation, await api.updateProject({ id, path: typedPath(folder) }), ({ path }) =>
    success(`The project is now at ${path}`),
  )
}

export async function grants(invocation: Invocation, { revoke }: { revoke?: string }): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await currentProject(api, invocation)
  const items = await everyItem((page) => api.listGrants({ id, ...page }))
  if (revoke !== undefined) {
    const revoked = await api.revokeGrant({ id: byPrefix(items, revoke, 'grant', 'tenuto project grants').id })
    return report(invocation, revoked, ({ subject }) => success(`Tenuto will ask again about: ${subject}`))
  }
  report(invocation, { items }, (shown) => {
    const rows = shown.items.map(({ id, chat_id, kind, subject }) => {
      return [shortId(id), chat_id ? `chat ${shortId(chat_id)}` : 'project', kind, subject]
    })
    return rows.length > 0 ? table(rows, { head: ['ID', 'FOR', 'KIND', 'ALLOWS'] }) : 'Nothing is always allowed here.'
  })
}

export async function remove(
  invocation: Invocation,
  typed: string | undefined,
  options: { force?: boolean; yes?: boolean },
): Promise<void> {
  const { api } = await connect(invocation)
  const project = typed === undefined ? await currentProject(api, invocation) : await findProject(api, typed)
  await requireConsent(invocation, options, `This deletes every chat and run of ${project.path} for good.`)
  await api.removeProject({ id: project.id, force: options.force })
  report(invocation, project, ({ path }) => success(`Removed the project. ${path} is untouched.`))
}

/** By its path, its name or the start of its id. */
async function findProject(api: Api, typed: string): Promise<Project> {
  const projects = await everyItem(api.listProjects)
  const [named, another] = projects.filter(({ name, path }) => path === typedPath(typed) || name === typed)
  if (another) throw new UsageError(`Several projects are called "${typed}". Use an id from \`tenuto project list\`.`)
  return named ?? byPrefix(projects, typed, 'project', 'tenuto project list')
}

async function theMissingProject(api: Api): Promise<Project> {
  const [missing, another] = (await everyItem(api.listProjects)).filter((project) => project.missing)
  if (missing && !another) return missing
  const state = missing ? 'Several projects are missing' : 'No project is missing'
  throw new TenutoError(
    'invalid_state',
    `${state}. Name the one that moved with --from; \`tenuto project list\` shows them.`,
  )
}
