import { type ProjectDetail, settingAt } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { ChecksSetting } from '../checks/project-checks.tsx'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { policyName } from '../gate/policy-dialog.tsx'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { askText, confirm, withForce } from '../kit/form.tsx'
import { bytes, plural } from '../kit/format.tsx'
import { Only } from '../kit/rights.ts'
import { Facts, LoadedRows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { Page, type PageProps } from '../layout/page.tsx'
import { go } from '../layout/panes.tsx'
import { EntryForm } from '../settings/entry-form.tsx'
import { PROJECT_FIELDS, type SettingField } from '../settings/fields.ts'
import { Members } from '../team/members.tsx'
import { relocateProject, updateProject } from './project-advice.tsx'

export default function ProjectSettings({ id }: PageProps): ReactNode {
  return (
    <Loaded query={useApi('getProject', { id })}>
      {(project) => (
        <Page title={`${project.name} settings`} projectId={id}>
          <General project={project} />
          {project.repo_settings !== null && <Trust project={project} />}
          <Members projectId={id} />
          <Grants id={id} />
          <Only needs="admin">
            <Section title="Remove the project">
              <div className="card flex flex-wrap items-center justify-between gap-3 p-3.5">
                Deletes its chats, runs and worktrees. The repository is not touched.
                <Button look="danger" onClick={() => removeProject(project)}>
                  Remove
                </Button>
              </div>
            </Section>
          </Only>
        </Page>
      )}
    </Loaded>
  )
}

function General({ project }: { project: ProjectDetail }): ReactNode {
  const disk = useApi('getProjectDisk', { id: project.id }).data
  const edit = async (fields: SettingField[]): Promise<void> => {
    const form = {
      title: `${project.name} settings`,
      at: ['projects', project.path],
      settings: await api.getSettings(),
    }
    void openDialog(<EntryForm {...form} fields={fields} />)
  }
  const editMore = (): Promise<void> => edit(PROJECT_FIELDS)
  const editSetup = async (): Promise<void> => {
    // What the settings file says wins, so that is where it is changed.
    if (settingAt((await api.getSettings()).values, ['projects', project.path, 'setup']) !== undefined) {
      return edit([{ name: 'setup', label: 'Set-up command' }])
    }
    askText({
      title: 'Set-up command',
      label: 'Command',
      hint: 'It runs in each new worktree. Leave it empty for none.',
      required: false,
      defaultValue: project.setup ?? project.proposed_setup ?? '',
      action: 'Save',
      onSubmit: (setup) => updateProject(project.id, { setup }),
    })
  }
  return (
    <Section title="General">
      <Facts
        facts={{
          Folder: (
            <>
              <code className="text-xs">{project.path}</code>
              <Button needs="admin" onClick={() => relocateProject(project)}>
                Change
              </Button>
            </>
          ),
          ...(project.include.length > 0 && { Includes: project.include.join(', ') }),
          ...(project.plain && { Repos: project.repos.join(', ') || 'None; the folder has no git' }),
          'Set-up command': (
            <>
              {project.setup ? <code className="text-xs">{project.setup}</code> : 'None'}
              <Button needs="admin" onClick={editSetup}>
                Edit
              </Button>
            </>
          ),
          Checks: <ChecksSetting project={project} />,
          'Dev command': (
            <>
              {project.dev ? <code className="text-xs">{project.dev}</code> : 'None'}
              <Button needs="admin" onClick={editMore}>
                More settings
              </Button>
            </>
          ),
          Confined: (
            <>
              {project.confined ? 'Yes. What runs for it sees no other project' : 'No, until it has a member'}
              <Button needs="admin" onClick={() => updateProject(project.id, { confined: !project.confined })}>
                {project.confined ? 'Lift' : 'Confine'}
              </Button>
            </>
          ),
          'Review gate': policyName(project.review),
          Disk: disk
            ? `${bytes(disk.store_bytes)} in the store, ${bytes(disk.worktree_bytes)} in ${plural(disk.worktrees, 'worktree')}`
            : 'Measuring…',
        }}
      />
    </Section>
  )
}

function Trust({ project }: { project: ProjectDetail }): ReactNode {
  const { id } = project
  const trusted = project.trust === 'trusted'
  const toggle = async (): Promise<void> => {
    const changed = !trusted && (await api.getProject({ id })).repo_settings !== project.repo_settings
    if (!changed) await api.trustProject({ id, trusted: !trusted })
    await refresh('getProject', { id })
    if (changed)
      throw new Error('The settings changed while this page was open. Read them again before you trust them.')
  }
  const actions = (
    <>
      <Badge tone={trusted ? 'good' : 'warn'}>{project.trust}</Badge>
      <Button needs="admin" onClick={toggle}>
        {trusted ? 'Stop trusting' : 'Trust these settings'}
      </Button>
    </>
  )
  return (
    <Section title="The repository's settings" actions={actions}>
      <p className="text-soft">
        These are Tenuto's settings and each agent's own. Once trusted, the commands in them run on this machine, and
        the tools that they allow are used without asking.
      </p>
      {!trusted && <p className="wrap-anywhere">Not in force: {project.untrusted_files.join(', ')}</p>}
      <pre className="output card bg-sunken p-3">{project.repo_settings}</pre>
    </Section>
  )
}

function Grants({ id }: { id: string }): ReactNode {
  const revoke = (grant: string): Promise<void> => api.revokeGrant({ id: grant }).then(() => refresh('listGrants'))
  return (
    <Section title="Always allowed">
      <LoadedRows
        query={useApi('listGrants', { id, ...ALL })}
        empty="Nothing yet. What you always allow in a chat is listed here."
      >
        {(grant) => (
          <li key={grant.id} className="flex items-center gap-3 px-3.5 py-2">
            <Badge>{grant.kind}</Badge>
            <code className="output flex-1">{grant.subject}</code>
            <span className="text-soft text-xs">{grant.chat_id ? 'One chat' : 'Project'}</span>
            <Button needs="write" onClick={() => revoke(grant.id)}>
              Revoke
            </Button>
          </li>
        )}
      </LoadedRows>
    </Section>
  )
}

async function removeProject({ id, name }: ProjectDetail): Promise<void> {
  const text = 'Its chats, runs and worktrees are deleted for good. The repository is not touched.'
  if (!(await confirm({ title: `Remove ${name}?`, text, action: 'Remove', danger: true }))) return
  if (!(await withForce('Remove', (force) => api.removeProject({ id, force })))) return
  await refresh('listProjects')
  go('/')
}
