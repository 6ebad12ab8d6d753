import type { Worker } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Ago, bytes, plural } from '../kit/format.tsx'
import { Only } from '../kit/rights.ts'
import { Facts, Rows, Section } from '../kit/section.tsx'
import { Badge, Callout, Loaded } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { useCurrentProject } from '../layout/start-chat.ts'
import { TrustAdvice } from '../layout/trust-advice.tsx'
import { AgentList } from './agent-list.tsx'

const TONES = { up: 'good', draining: 'warn', down: 'bad' } as const

export default function AgentsPage(): ReactNode {
  const project = useCurrentProject()
  return (
    <Page title="Agents and health">
      {project && <TrustAdvice projectId={project.id} />}
      <Section title="Agents">
        <AgentList />
      </Section>
      <Only needs="admin">
        <WorkerList />
      </Only>
      <Section title="Health">
        <Loaded query={useApi('getStatus', {}, { refetchInterval: 5000 })}>
          {(status) => (
            <>
              {status.sandbox.container?.problem && (
                <Callout tone="warn">Nothing can run in a container. {status.sandbox.container.problem}</Callout>
              )}
              {!status.sandbox.available && !status.sandbox.container?.for_all && (
                <Callout tone="warn">
                  Agents run unguarded, so they can write to your checkout. {status.sandbox.reason}
                </Callout>
              )}
              <Facts
                facts={{
                  Version: status.version,
                  Started: <Ago at={status.started_at} />,
                  Tasks: `${status.running_tasks} running, ${status.pending_tasks} queued`,
                  'Warm sessions': status.warm_sessions,
                  Memory: bytes(status.memory_bytes),
                  Database: status.database === 'embedded' ? 'Embedded' : 'PostgreSQL server',
                  Guard: status.sandbox.available ? 'On' : 'Off',
                  ...(status.sandbox.container?.image && { 'Container image': status.sandbox.container.image }),
                  Home: <code className="text-xs">{status.home}</code>,
                  'Public address': status.public_url ?? 'None. Set one in Settings to use Tenuto from a phone.',
                }}
              />
            </>
          )}
        </Loaded>
      </Section>
    </Page>
  )
}

/** Absent for a daemon that has no workers. */
function WorkerList(): ReactNode {
  const workers = useApi('listWorkers', ALL, { refetchInterval: 5000 }).data?.items ?? []
  if (workers.length === 0) return null
  return (
    <Section title="Workers">
      <Rows empty="No workers.">
        {workers.map((worker) => (
          <WorkerRow key={worker.name} worker={worker} />
        ))}
      </Rows>
    </Section>
  )
}

function WorkerRow({ worker }: { worker: Worker }): ReactNode {
  const { name, status, busy, capacity, chats, agents, version, started_at } = worker
  const forget = async (): Promise<void> => {
    await api.forgetWorker({ name })
    await Promise.all([refresh('listWorkers'), refresh('listAgents')])
  }
  return (
    <li className="grid items-center gap-x-4 gap-y-1.5 px-3.5 py-2.5 @2xl:grid-cols-[17rem_1fr_auto]">
      <div className="flex flex-wrap items-center gap-2 font-medium wrap-anywhere">
        {name}
        <Badge tone={TONES[status]}>{status}</Badge>
      </div>
      <p className="text-soft text-xs wrap-anywhere">
        {agents.join(', ') || 'no agents'} · version {version} · joined <Ago at={started_at} />
      </p>
      {status === 'down' && chats === 0 ? (
        <div>
          <Button onClick={forget}>Forget</Button>
        </div>
      ) : (
        <p className="text-xs tabular-nums">
          {busy} of {capacity} busy <span className="text-soft">· holds {plural(chats, 'chat')}</span>
        </p>
      )}
    </li>
  )
}
