import { type ReactNode, useEffect, useState } from 'react'
import { useProjects } from '../daemon/project-feed.ts'
import { Picker } from '../kit/picker.tsx'
import { usePaneQuery } from './panes.tsx'
import { usePreferences } from './preferences.ts'

const EVERY = { id: 'all', name: 'All projects' }

/** The project that a page is about, and its picker. It begins as the one that the user came from, and stays in the address. */
export function useProjectFilter(): { projectId: string | undefined; picker: ReactNode } {
  const projects = useProjects() ?? []
  const [cameFrom] = useState(usePreferences.getState().projectId)
  const [{ project: named }, setQuery] = usePaneQuery()
  useEffect(() => {
    if (!named && cameFrom) setQuery({ project: cameFrom }, { replace: true })
  })
  const projectId = projects.find(({ id }) => id === (named ?? cameFrom))?.id
  const pick = (project: string): void => setQuery({ project, cursor: undefined })
  const picker = (
    <Picker look="outline" label="Project" value={projectId ?? EVERY.id} choices={[EVERY, ...projects]} onPick={pick} />
  )
  return { projectId, picker }
}
