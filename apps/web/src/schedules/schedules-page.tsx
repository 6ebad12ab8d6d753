import { describeTiming, type Firing, type Schedule } from '@tenuto/contracts'
import { History, Pause, Pencil, Play, Plus, Trash2, Webhook } from 'lucide-react'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { ALL, api, useApi } from '../daemon/api.ts'
import { useProjects } from '../daemon/project-feed.ts'
import { Button } from '../kit/button.tsx'
import { Dialog, openDialog, useCloseDialog } from '../kit/dialog.tsx'
import { confirm } from '../kit/form.tsx'
import { Ago, moment, plural } from '../kit/format.tsx'
import { type Action, Menu } from '../kit/menu.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge, Callout } from '../kit/states.tsx'
import { Words } from '../kit/words.tsx'
import { Page } from '../layout/page.tsx'
import { Link } from '../layout/panes.tsx'
import { Budgets } from './budgets.tsx'
import { changing, POLLED } from './polled.ts'
import { PERMISSIONS, ScheduleDialog } from './schedule-dialog.tsx'
import { LatestWakes, Wakes } from './wakes.tsx'
import { WebhookDialog } from './webhook-dialog.tsx'

const TONES = { active: 'good', proposed: 'warn', paused: 'plain', done: 'plain' } as const

export default function SchedulesPage(): ReactNode {
  const projects = useProjects() ?? []
  const add = (
    <Button
      needs="write"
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
        <LoadedRows
          query={useApi('listSchedules', ALL, POLLED)}
          empty="Nothing is scheduled. What a schedule changes waits for your review, like any chat's changes."
        >
          {(schedule) => (
            <ScheduleRow
              key={schedule.id}
              schedule={schedule}
              project={projects.find(({ id }) => id === schedule.project_id)?.name}
            />
          )}
        </LoadedRows>
      </Section>
      <Budgets />
      <Wakes />
      <LatestWakes />
    </Page>
  )
}

function ScheduleRow({ schedule, project }: { schedule: Schedule; project?: string }): ReactNode {
  const { id, name, status, request, flow, prompt, next_at, last_firing, waiting, problem } = schedule
  const facts = [project, describeTiming(schedule), schedule.agent, schedule.model, PERMISSIONS[schedule.permissions]]
  const runNow = async (): Promise<void> => {
    const { reason } = await changing(api.runSchedule({ id }))
    toast(reason ? `Not started. ${reason}` : `Started ${name}.`)
  }
  return (
    <li className="grid gap-1.5 py-2.5 pr-2 pl-3.5">
      <div className="flex min-w-0 items-center gap-2">
        <span className="font-medium wrap-anywhere">{name}</span>
        <Badge tone={TONES[status]}>{status}</Badge>
        <span className="flex-1" />
        {status !== 'proposed' && (
          <Button needs="write" onClick={runNow}>
            Run now
          </Button>
        )}
        <Menu label={`Actions for ${name}`} actions={actionsOf(schedule)} />
      </div>
      {/* What is being approved is shown whole. */}
      <p className={request ? 'whitespace-pre-wrap wrap-anywhere' : 'line-clamp-2 wrap-anywhere'}>
        {flow ? `/${flow} ${prompt}` : prompt}
      </p>
      <p className="text-soft text-xs wrap-anywhere">
        {[
          ...facts,
          next_at && `next at ${moment(next_at)} your time`,
          waiting > 0 && `${plural(waiting, 'event')} waiting`,
        ]
          .filter(Boolean)
          .join(' · ')}
      </p>
      {last_firing && (
        <p className="text-soft text-xs wrap-anywhere">
          Last, <Ago at={last_firing.fired_at} />: <Result firing={last_firing} />
        </p>
      )}
      {problem && <Callout tone="bad">{problem}</Callout>}
      {request && <Request id={id} {...request} />}
    </li>
  )
}

function actionsOf(schedule: Schedule): Action[] {
  const { id, name, status } = schedule
  const setPaused = (paused: boolean): Promise<unknown> => changing(api.updateSchedule({ id, paused }))
  const remove = async (): Promise<void> => {
    const question = { title: `Delete ${name}?`, text: 'Its chats and runs stay.', action: 'Delete', danger: true }
    if (await confirm(question)) await changing(api.deleteSchedule({ id }))
  }
  return [
    { title: 'Edit', needs: 'write', icon: Pencil, run: () => openDialog(<ScheduleDialog schedule={schedule} />) },
    { title: 'History', icon: History, run: () => openDialog(<Firings schedule={schedule} />) },
    ...(schedule.on === 'webhook'
      ? [
          {
            title: 'Webhook',
            needs: 'write' as const,
            icon: Webhook,
            run: () => openDialog(<WebhookDialog id={id} name={name} />),
          },
        ]
      : []),
    ...(status === 'active'
      ? [{ title: 'Pause', needs: 'write' as const, icon: Pause, run: () => setPaused(true) }]
      : []),
    ...(status === 'paused'
      ? [{ title: 'Resume', needs: 'write' as const, icon: Play, run: () => setPaused(false) }]
      : []),
    { title: 'Delete', needs: 'write', icon: Trash2, run: remove },
  ]
}

function Request({ id, agent, change }: { id: string } & NonNullable<Schedule['request']>): ReactNode {
  const answer = (approve: boolean): Promise<unknown> => changing(api.answerSchedule({ id, change, approve }))
  const actions = (
    <>
      <Button needs="write" onClick={() => answer(false)}>
        Decline
      </Button>
      <Button needs="write" look="primary" onClick={() => answer(true)}>
        Approve
      </Button>
    </>
  )
  return (
    <Callout tone="warn" actions={actions}>
      {agent} asks to {change} this schedule.
    </Callout>
  )
}

function Firings({ schedule: { id, name } }: { schedule: Schedule }): ReactNode {
  const close = useCloseDialog()
  return (
    <Dialog title={`History of ${name}`}>
      <LoadedRows query={useApi('listFirings', { id }, POLLED)} empty="It has not fired yet.">
        {(firing) => (
          <li key={firing.id} className="flex gap-4 px-3.5 py-2.5 wrap-anywhere">
            <span className="shrink-0 text-soft tabular-nums">{moment(firing.fired_at)}</span>
            <Result firing={firing} onOpen={close} />
          </li>
        )}
      </LoadedRows>
    </Dialog>
  )
}

function Result({ firing, onOpen }: { firing: Firing; onOpen?(): void }): ReactNode {
  const { outcome, state, reason, chat_id, run_id } = firing
  if (!state) return <Words text={`${outcome}. ${reason ?? `Its ${run_id ? 'run' : 'chat'} has been deleted.`}`} />
  return (
    <span onClickCapture={onOpen && (() => setTimeout(onOpen))}>
      <Link to={chat_id ? `/chats/${chat_id}` : `/runs/${run_id}`} className="link">
        {state}
      </Link>
      {reason && <Words text={`. ${reason}`} />}
    </span>
  )
}
