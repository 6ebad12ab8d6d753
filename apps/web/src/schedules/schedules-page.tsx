import { Plus } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, useApi } from '../daemon/api.ts'
import { useProjects } from '../daemon/project-feed.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Rows, Section } from '../kit/section.tsx'
import { Loaded } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { Budgets } from './budgets.tsx'
import { POLLED } from './polled.ts'
import { ScheduleDialog } from './schedule-dialog.tsx'
import { ScheduleRow } from './schedule-row.tsx'
import { LatestWakes, Wakes } from './wakes.tsx'

export default function SchedulesPage(): ReactNode {
  const projects = useProjects() ?? []
  const add = (
    <Button
      look="primary"
      icon={Plus}
      disabled={projects.length === 0}
      onClick={() => void openDialog(<ScheduleDialog />)}
    >
      New schedule
    </Button>
  )
  return (
    <Page title="Schedules" actions={add}>
      <Section title="Prompts and flows">
        <Loaded query={useApi('listSchedules', ALL, POLLED)}>
          {({ items }) => (
            <Rows empty="Nothing is scheduled. What a schedule changes waits for your review, like any chat's changes.">
              {items.map((schedule) => (
                <ScheduleRow
                  key={schedule.id}
                  schedule={schedule}
                  project={projects.find(({ id }) => id === schedule.project_id)?.name}
                />
              ))}
            </Rows>
          )}
        </Loaded>
      </Section>
      <Budgets />
      <Wakes />
      <LatestWakes />
    </Page>
  )
}
