import { useQuery } from '@tanstack/react-query'
import { type AgentInfo, isTroubled, statusLabel } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { CommandLine } from '../kit/copy.tsx'
import { plural } from '../kit/format.tsx'
import { Rows } from '../kit/section.tsx'
import { Badge, Callout, Loaded } from '../kit/states.tsx'
import { Words } from '../kit/words.tsx'
import { AgentName } from './agent-name.tsx'
import { SignIn } from './sign-in.tsx'

const TONES = { ready: 'good', signed_out: 'warn', failing: 'bad', missing: 'plain', untried: 'plain' } as const

const READ_ONLY = {
  os: 'runs flows in a sandbox',
  tools: 'runs flows, not OS-enforced',
  unavailable: 'cannot run flows',
}

/** Which agents are ready, and how to get the rest. */
export function AgentList(): ReactNode {
  return (
    <Loaded query={useApi('listAgents', ALL, { refetchInterval: 5000 })}>
      {({ items }) => (
        <>
          {!items.some((agent) => agent.available) && (
            <Callout tone="accent">
              No agent is installed yet. Install one below, or give the built-in agent a provider in Settings.
            </Callout>
          )}
          <Rows empty="No agents are configured.">
            {items
              .toSorted((a, b) => Number(b.available) - Number(a.available))
              .map((agent) => (
                <AgentRow key={agent.name} agent={agent} />
              ))}
          </Rows>
        </>
      )}
    </Loaded>
  )
}

function AgentRow({ agent }: { agent: AgentInfo }): ReactNode {
  const { name } = agent
  // Reading one agent starts it briefly, which shows whether it works. One that a file defines fares as its base does.
  const trial = useQuery({
    queryKey: ['trial', name],
    queryFn: () => api.getAgent({ name }).finally(() => refresh('listAgents')),
    enabled: agent.available && !agent.definition,
    refetchOnWindowFocus: isTroubled(agent) && !agent.signing_in,
  })
  const warning = (agent.available && agent.reason) || agent.warning
  const facts = [
    agent.definition?.description,
    agent.definition ? `based on ${agent.definition.base}` : agent.backend === 'native' && 'built in',
    agent.version && `version ${agent.version}`,
    agent.models.length > 0 && plural(agent.models.length, 'model'),
    agent.warm_sessions > 0 && plural(agent.warm_sessions, 'warm session'),
    READ_ONLY[agent.read_only],
  ]
  return (
    <li className="grid items-center gap-x-4 gap-y-1.5 px-3.5 py-2.5 @2xl:grid-cols-[17rem_1fr]">
      <div className="flex flex-wrap items-center gap-2 font-medium">
        <AgentName name={agent.name} />
        <Badge tone={TONES[agent.status]}>
          {trial.isFetching && agent.status === 'untried' ? 'starting…' : statusLabel(agent)}
        </Badge>
        {agent.available && agent.is_default && <Badge tone="accent">default</Badge>}
        {agent.untested && <Badge title="Its preset follows its docs, and has not been run.">untested</Badge>}
      </div>
      <div className="grid gap-1 text-soft text-xs wrap-anywhere">
        {agent.available ? (
          <p>{facts.filter(Boolean).join(' · ')}</p>
        ) : (
          agent.install && <HowToInstall advice={agent.install} />
        )}
        {warning && (
          <p className="max-h-40 overflow-auto whitespace-pre-wrap text-warn">
            <Words text={warning} />
          </p>
        )}
        {(agent.status === 'signed_out' || agent.signing_in) && <SignIn agent={agent} />}
        {isTroubled(agent) && !agent.signing_in && (
          <div>
            <Button onClick={() => trial.refetch()}>Check again</Button>
          </div>
        )}
      </div>
    </li>
  )
}

/** The advice is a command, perhaps with a remark in brackets, or else a sentence. */
function HowToInstall({ advice }: { advice: string }): ReactNode {
  const [, command, remark] = /^(npm [^(]+?)(?: \((.*)\))?$/.exec(advice) ?? []
  if (!command) return <p className="first-letter:uppercase">{advice}</p>
  return (
    <>
      <CommandLine text={command} />
      {remark && <p>It {remark}.</p>}
    </>
  )
}
