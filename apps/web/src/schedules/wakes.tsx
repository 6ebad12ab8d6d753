import {
  describeWakeRules,
  type HeartbeatInfo,
  heartbeatOf,
  inZone,
  localTimeZone,
  type SessionHealth,
  WAKE_REASONS,
  type WakeDecision,
} from '@tenuto/contracts'
import { Plus } from 'lucide-react'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Ago } from '../kit/format.tsx'
import { Rows, Section } from '../kit/section.tsx'
import { Badge, Callout, Loaded } from '../kit/states.tsx'
import { Link } from '../layout/panes.tsx'
import { editHeartbeat, heartbeatName, NewHeartbeat, showHistory } from './heartbeat-dialogs.tsx'
import { changing, POLLED } from './polled.ts'

const TONES = { sent: 'good', failed: 'bad', rate_limited: 'warn', skipped: 'plain', coalesced: 'plain' } as const

export function Wakes(): ReactNode {
  return (
    <Section
      title="Wakes"
      actions={
        <Button needs="admin" icon={Plus} onClick={() => void openDialog(<NewHeartbeat />)}>
          New heartbeat
        </Button>
      }
    >
      <Loaded query={useApi('getWakeStatus', {}, POLLED)}>
        {({ heartbeats, sessions }) => (
          <Rows empty="To have an idle agent look in on its chats, give it a heartbeat file.">
            {heartbeats.map((heartbeat) => (
              <li key={heartbeat.agent} className="grid gap-2 py-2.5 pr-2 pl-3.5">
                <Heartbeat {...heartbeat} />
                {sessions.flatMap((session) =>
                  heartbeatOf(heartbeats, session.agent) === heartbeat ? (
                    <Session key={session.chat_id} {...session} />
                  ) : (
                    []
                  ),
                )}
              </li>
            ))}
          </Rows>
        )}
      </Loaded>
    </Section>
  )
}

export function LatestWakes(): ReactNode {
  const decisions = useApi('listWakes', { limit: 20 }, POLLED).data?.items ?? []
  if (decisions.length === 0) return null
  return (
    <Section title="Latest wakes">
      <Rows empty="">
        {decisions.map((decision) => (
          <Decision key={decision.id} {...decision} />
        ))}
      </Rows>
    </Section>
  )
}

function Decision({ chat_id, title, agent, outcome, reason, detail, decided_at }: WakeDecision): ReactNode {
  return (
    <li className="grid gap-1 px-3.5 py-2.5">
      <div className="flex min-w-0 items-center gap-2">
        <Link to={`/chats/${chat_id}`} className="truncate py-0.5 hover:underline">
          {title || 'Untitled'}
        </Link>
        <Badge tone={TONES[outcome]}>{outcome.replace('_', ' ')}</Badge>
        <Ago at={decided_at} className="ml-auto text-soft text-xs" />
      </div>
      <p className="text-soft text-xs wrap-anywhere">
        {[agent, WAKE_REASONS[reason], detail].filter(Boolean).join(' · ')}
      </p>
    </li>
  )
}

function Heartbeat(heartbeat: HeartbeatInfo): ReactNode {
  const { agent, file, enabled, notices, problem } = heartbeat
  return (
    <>
      <div className="flex flex-wrap items-center gap-2">
        <span className="font-medium">{heartbeatName(agent)}</span>
        <Badge tone={enabled ? 'good' : 'plain'}>{enabled ? 'on' : 'off'}</Badge>
        {enabled && <span className="text-soft text-xs">{describeWakeRules(heartbeat)}</span>}
        <span className="flex-1" />
        <Button
          needs="admin"
          look="quiet"
          aria-label={`Versions of the heartbeat of ${heartbeatName(agent)}`}
          onClick={() => showHistory(agent)}
        >
          Versions
        </Button>
        <Button
          needs="admin"
          aria-label={`Edit the heartbeat of ${heartbeatName(agent)}`}
          onClick={() => editHeartbeat(agent)}
        >
          Edit
        </Button>
      </div>
      {problem && <Callout tone="bad">{`${file}: ${problem}`}</Callout>}
      {notices.length > 0 && <Callout tone="warn">{notices.join('\n')}</Callout>}
    </>
  )
}

function Session({ chat_id, title, state, last_active_at, next_wake_at, ineligible }: SessionHealth): ReactNode {
  const wake = async (): Promise<void> => {
    const { outcome, reason } = await changing(api.wakeChat({ id: chat_id }))
    toast(outcome === 'sent' ? 'The wake was sent.' : `Not sent: ${WAKE_REASONS[reason]}.`)
  }
  const next = next_wake_at && `next wake at ${inZone(next_wake_at, localTimeZone())}`
  return (
    <div className="flex min-w-0 items-center gap-2 border-l-2 pl-3">
      <div className="grid min-w-0 flex-1 gap-0.5">
        <Link to={`/chats/${chat_id}`} className="truncate py-0.5 hover:underline">
          {title || 'Untitled'}
        </Link>
        <span className="text-soft text-xs">
          {[state, ineligible && WAKE_REASONS[ineligible], next].filter(Boolean).join(' · ')}
          {last_active_at && (
            <>
              {' · active '}
              <Ago at={last_active_at} />
            </>
          )}
        </span>
      </div>
      <Button needs="write" onClick={wake}>
        Wake now
      </Button>
    </div>
  )
}
