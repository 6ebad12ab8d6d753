import type { ReactNode } from 'react'
import { useApi } from '../daemon/api.ts'
import { Ago, bytes } from '../kit/format.tsx'
import { Facts, Section } from '../kit/section.tsx'
import { Callout, Loaded } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { AgentList } from './agent-list.tsx'
import { WorkerList } from './worker-list.tsx'

export default function AgentsPage(): ReactNode {
  return (
    <Page title="Agents and health">
      <Section title="Agents">
        <AgentList />
      </Section>
      <WorkerList />
      <Section title="Health">
        <Loaded query={useApi('getStatus', {}, { refetchInterval: 5000 })}>
          {(status) => (
            <>
              {!status.sandbox.available && (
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
                  Home: <code className="text-xs">{status.home}</code>,
                  'Public address': status.public_url ?? 'None. Set public_url to use Tenuto from a phone.',
                }}
              />
            </>
          )}
        </Loaded>
      </Section>
    </Page>
  )
}
