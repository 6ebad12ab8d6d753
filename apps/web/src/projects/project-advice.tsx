import type { ProjectDetail } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { ChecksAdvice } from '../checks/project-checks.tsx'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { askText } from '../kit/form.tsx'
import { Only } from '../kit/rights.ts'
import { Callout } from '../kit/states.tsx'
import { TrustAdvice } from '../layout/trust-advice.tsx'

export async function updateProject(
  id: string,
  change: { path?: string; setup?: string; confined?: boolean },
): Promise<void> {
  await api.updateProject({ id, ...change })
  await Promise.all([refresh('getProject', { id }), refresh('listProjects')])
}

export function relocateProject(project: ProjectDetail): void {
  askText({
    title: `Where is ${project.name} now?`,
    label: 'Folder',
    defaultValue: project.path,
    action: 'Save',
    onSubmit: (path) => updateProject(project.id, { path }),
  })
}

/** What a project needs from the user before agents can work well in it, if anything. */
export function ProjectAdvice({ projectId: id }: { projectId: string }): ReactNode {
  const project = useApi('getProject', { id }).data
  if (project?.missing) {
    return (
      <Callout
        tone="bad"
        actions={
          <Button needs="admin" onClick={() => relocateProject(project)}>
            Locate it
          </Button>
        }
      >
        The repository is no longer at {project.path}.
      </Callout>
    )
  }
  if (!project) return null
  return (
    <Only needs="admin">
      <TrustAdvice projectId={id} />
      <SetupAdvice project={project} />
      <ChecksAdvice project={project} />
    </Only>
  )
}

function SetupAdvice({ project }: { project: ProjectDetail }): ReactNode {
  const { id, proposed_setup: setup, untrusted_files } = project
  if (!setup || untrusted_files.includes('.tenuto/config.toml')) return null
  const answers = (
    <>
      <Button onClick={() => updateProject(id, { setup: '' })}>No thanks</Button>
      <Button look="primary" onClick={() => updateProject(id, { setup })}>
        Use it
      </Button>
    </>
  )
  return (
    <Callout tone="accent" actions={answers}>
      Run <code className="text-xs">{setup}</code> in each new worktree, so that agents can run the tests?
    </Callout>
  )
}
