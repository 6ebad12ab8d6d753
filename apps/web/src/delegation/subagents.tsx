import type { Subagent } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { AgentName } from '../agents/agent-name.tsx'
import { ALL, useApi } from '../daemon/api.ts'
import { plural, usageWords } from '../kit/format.tsx'
import { Badge } from '../kit/states.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { Link } from '../layout/panes.tsx'

/** The sub-agents of one turn, each under its parent. */
export function Subagents({ chatId, taskId }: { chatId: string; taskId: string }): ReactNode {
  const all = useApi('listSubagents', { id: chatId, ...ALL }, { refetchOnMount: false }).data?.items ?? []
  const children = all.filter(({ turn_id }) => turn_id === taskId)
  if (children.length === 0) return null
  return (
    <ul aria-label="Sub-agents" className="card divide-y">
      {children.map((child) => (
        <Child key={child.task_id} child={child} />
      ))}
    </ul>
  )
}

function Child({ child }: { child: Subagent }): ReactNode {
  const { chat_id, task_id, state, depth, changed_files } = child
  return (
    <li className="flex min-h-control items-center gap-2 py-1.5 pr-2.5" style={{ paddingLeft: 10 + (depth - 1) * 22 }}>
      <StatusIcon status={child.needs_you ? 'needs_you' : state === 'interrupted' ? 'failed' : state} />
      <span className="shrink-0 font-medium">
        <AgentName name={child.agent} />
      </span>
      <Link to={`/chats/${chat_id}`} beside className="flex-1 truncate text-soft hover:underline">
        {child.title}
      </Link>
      <span className="text-soft text-xs @max-xl:hidden">{usageWords(child.usage).join(' · ')}</span>
      {child.timed_out && <Badge tone="warn">timed out</Badge>}
      {child.access === 'read_only' && <Badge>read-only</Badge>}
      {changed_files > 0 && (
        <Link to={`/chats/${chat_id}/changes/${task_id}`} beside className="link shrink-0 text-xs">
          {plural(changed_files, 'file')}
        </Link>
      )}
    </li>
  )
}
