import { type AgentInfo, isTroubled, unguardedNotice } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { Callout } from '../kit/states.tsx'
import { Link } from '../layout/panes.tsx'

/** What a person should know before they write to an agent. */
export function AgentWarnings({ agent, isFirst }: { agent: AgentInfo | undefined; isFirst: boolean }): ReactNode {
  const unguarded = isFirst && agent && unguardedNotice(agent)
  return (
    <>
      {agent && isTroubled(agent) && (
        <Callout tone="warn">
          {agent.name} {agent.status === 'signed_out' ? 'is signed out' : 'does not start'}.{' '}
          <Link to="/agents" className="link">
            {agent.status === 'signed_out' ? 'Sign in' : 'See why'}
          </Link>
        </Callout>
      )}
      {unguarded && <Callout tone="warn">{unguarded}</Callout>}
    </>
  )
}
