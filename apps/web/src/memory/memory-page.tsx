import { FolderGit2, Plus } from 'lucide-react'
import type { ComponentType, ReactNode } from 'react'
import { useProjects } from '../daemon/project-feed.ts'
import { Button } from '../kit/button.tsx'
import { useIsPhone } from '../kit/phone.ts'
import { Picker, Segments } from '../kit/picker.tsx'
import { Empty } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { useChoice } from '../layout/panes.tsx'
import { useProjectFilter } from '../layout/project-filter.tsx'
import { Decisions } from './decisions.tsx'
import { Dreams } from './dreams.tsx'
import { Entries } from './entries.tsx'
import { writeEntry } from './entry-dialogs.tsx'
import { FactsView } from './facts.tsx'
import { Health } from './health.tsx'
import { Journal } from './journal.tsx'
import { Memos } from './memos.tsx'
import { SearchView } from './search.tsx'
import { Traces } from './traces.tsx'
import { Upkeep } from './upkeep.tsx'
import { Wiki } from './wiki.tsx'
import { WorkspaceView } from './workspace.tsx'

/** `projectId` is absent when all projects are shown. */
const VIEWS: Record<string, ComponentType<{ projectId?: string }>> = {
  Entries,
  Search: SearchView,
  Facts: ofOneProject(FactsView),
  Wiki: ofOneProject(Wiki),
  Journal: ofOneProject(Journal),
  Memos: ofOneProject(Memos),
  Dreams: ofOneProject(Dreams),
  Files: WorkspaceView,
  Decisions,
  Traces,
  Health: (props) => (
    <>
      <Health {...props} />
      <Upkeep {...props} />
    </>
  ),
}
const NAMES = Object.fromEntries(Object.keys(VIEWS).map((name) => [name, name]))
const CHOICES = Object.keys(VIEWS).map((name) => ({ id: name, name }))

export default function MemoryPage(): ReactNode {
  const { projectId, picker } = useProjectFilter()
  const [view, setView] = useChoice('view', VIEWS)
  const isPhone = useIsPhone()
  const View = VIEWS[view] ?? Entries
  const add = (
    <Button needs="write" icon={Plus} onClick={() => writeEntry(projectId)}>
      New entry
    </Button>
  )
  return (
    <Page title="Memory" actions={add}>
      <div className="-mb-3 flex flex-wrap justify-between gap-2">
        {picker}
        {isPhone ? (
          <Picker look="outline" label="View" value={view} choices={CHOICES} onPick={setView} />
        ) : (
          <div className="max-w-full overflow-x-auto">
            <Segments label="View" value={view} options={NAMES} onChange={setView} />
          </div>
        )}
      </div>
      <View key={projectId} projectId={projectId} />
    </Page>
  )
}

/** With only one project there is nothing to choose. */
function ofOneProject(View: ComponentType<{ projectId: string }>): ComponentType<{ projectId?: string }> {
  return function OfOneProject({ projectId }): ReactNode {
    const projects = useProjects() ?? []
    const id = projectId ?? (projects.length === 1 ? projects[0]?.id : undefined)
    if (id) return <View projectId={id} />
    return (
      <Empty icon={FolderGit2} title="Choose a project">
        Each project has its own facts, wiki, journal, memos and dreams.
      </Empty>
    )
  }
}
