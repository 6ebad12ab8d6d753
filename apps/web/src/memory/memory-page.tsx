import { Plus } from 'lucide-react'
import { type ComponentType, type ReactNode, useState } from 'react'
import { useProjects } from '../daemon/project-feed.ts'
import { Button } from '../kit/button.tsx'
import { Picker, Segments } from '../kit/picker.tsx'
import { Page } from '../shell/page.tsx'
import { usePreferences } from '../shell/preferences.ts'
import { Decisions } from './decisions.tsx'
import { Entries } from './entries.tsx'
import { writeEntry } from './entry-dialogs.tsx'
import { Health } from './health.tsx'
import { SearchView } from './search.tsx'
import { Traces } from './traces.tsx'

/** `projectId` is absent when all projects are shown. */
const VIEWS: Record<string, ComponentType<{ projectId?: string }>> = {
  Entries,
  Search: SearchView,
  Decisions,
  Traces,
  Health,
}
const NAMES = Object.fromEntries(Object.keys(VIEWS).map((name) => [name, name]))

export default function MemoryPage(): ReactNode {
  const projects = useProjects() ?? []
  const [chosen, setChosen] = useState(usePreferences.getState().projectId ?? '')
  const [view, setView] = useState('Entries')
  const projectId = projects.find(({ id }) => id === chosen)?.id
  const View = VIEWS[view] ?? Entries
  const add = (
    <Button icon={Plus} onClick={() => writeEntry(projectId)}>
      New entry
    </Button>
  )
  return (
    <Page title="Memory" actions={add}>
      <div className="-mb-3 flex flex-wrap justify-between gap-2">
        <Picker
          look="outline"
          label="Project"
          value={projectId ?? ''}
          choices={[{ id: '', name: 'All projects' }, ...projects]}
          onPick={setChosen}
        />
        <div className="max-w-full overflow-x-auto">
          <Segments label="View" value={view} options={NAMES} onChange={setView} />
        </div>
      </div>
      <View key={projectId} projectId={projectId} />
    </Page>
  )
}
