import type { ReactNode } from 'react'
import { useApi } from '../daemon/api.ts'
import { Callout } from '../kit/states.tsx'
import { Link } from './panes.tsx'

/** Names the repo's files that await trust, on a page whose lists would otherwise just lack them. */
export function TrustAdvice({ projectId: id }: { projectId: string }): ReactNode {
  const project = useApi('getProject', { id }).data
  if (!project?.untrusted_files.length) return null
  return (
    <Callout tone="warn">
      This repository's own settings {project.trust === 'changed' ? 'have changed' : 'are not trusted yet'}, so they are
      not in force: {project.untrusted_files.join(', ')}.{' '}
      <Link to={`/projects/${project.id}/settings`} className="link">
        Read them
      </Link>
    </Callout>
  )
}
