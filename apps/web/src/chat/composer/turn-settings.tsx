import {
  type Chat,
  type Choice,
  isCurrent,
  isManager,
  type Permissions,
  PLAN_MODE,
  type Quota,
  quotaLeft,
  type Usage,
} from '@tenuto/contracts'
import { memo, type ReactNode } from 'react'
import { AgentPicker, ModelPicker } from '../../agents/agent-pickers.tsx'
import type { ChangeDraft } from '../../agents/draft.ts'
import type { NextTurn } from '../../agents/next-turn.ts'
import { api } from '../../daemon/api.ts'
import { Tip } from '../../kit/button.tsx'
import { Ago, compact, moment } from '../../kit/format.tsx'
import { Picker } from '../../kit/picker.tsx'
import { Badge } from '../../kit/states.tsx'

const PERMISSIONS: (Choice & { id: Permissions | 'read_only' })[] = [
  { id: 'edits', name: 'Allow edits', description: 'Reads and edits in the worktree; the rest asks' },
  { id: 'ask', name: 'Ask first', description: 'Everything asks' },
  { id: 'all', name: 'Allow all', description: 'Nothing asks' },
  { id: 'read_only', name: 'Ask mode', description: 'Questions only; no file can change' },
]

const PLAN: Choice = { id: PLAN_MODE, name: 'Plan', description: 'Nothing is edited until you approve a plan' }

/** The manager has no model and no session of its own. */
function isManaged({ choice, session }: NextTurn): boolean {
  return isManager(choice.agent) && !session
}

export const TurnSettings = memo(function TurnSettings(props: {
  chat: Chat
  next: NextTurn
  change: ChangeDraft
}): ReactNode {
  const { chat, next, change } = props
  const { agent, model, mode } = next.choice
  const modes = [PLAN, ...(next.offer?.modes ?? []).filter(({ id }) => id !== PLAN_MODE)]
  const readOnly = chat.access === 'read_only'
  const permit = (picked: string): Promise<Chat> => {
    const id = PERMISSIONS.find((each) => each.id === picked)?.id
    return api.updateChat({
      id: chat.id,
      ...(id === 'read_only' ? { access: id } : { access: 'write', permissions: id }),
    })
  }
  return (
    <div className="flex flex-wrap items-center p-1.5 text-xs @max-3xl:order-last @max-3xl:col-span-2 @max-md:p-1">
      <AgentPicker
        projectId={chat.project_id}
        value={agent}
        readOnly={readOnly}
        offersManager
        onPick={(agent) => change({ agent, model: undefined, mode: mode === PLAN_MODE ? mode : undefined })}
      />
      {!isManaged(next) && (
        <ModelPicker
          projectId={chat.project_id}
          agent={agent}
          offer={next.offer}
          value={model}
          onPick={(model) => change({ model })}
        />
      )}
      {!readOnly && (
        <Picker
          label="Mode"
          value={mode ?? ''}
          choices={[{ id: '', name: 'Usual mode' }, ...modes]}
          onPick={(mode) => change({ mode: mode || undefined })}
        />
      )}
      <Picker
        label="Permissions"
        value={readOnly ? 'read_only' : chat.permissions}
        choices={PERMISSIONS}
        onPick={permit}
      />
    </div>
  )
})

/** Whether the agent remembers this chat, and how full its context is. */
export const SessionFacts = memo(function SessionFacts({ next }: { next: NextTurn }): ReactNode {
  const { agent, session, started } = next
  if (!started || isManaged(next)) return null
  return (
    <div className="flex items-center gap-2 text-soft text-xs">
      {agent?.backend === 'native' ? (
        <Badge title="The built-in agent reads the whole chat at each turn.">history</Badge>
      ) : session?.has_session ? (
        <Badge tone="good" title="The agent keeps its own context, and is told what it missed.">
          resumed · <Ago at={session.last_active_at} />
        </Badge>
      ) : (
        <Badge tone="accent" title="The agent is given the chat so far.">
          new session
        </Badge>
      )}
      {session?.usage && <ContextMeter usage={session.usage} />}
      <Subscription quotas={session?.usage?.quotas?.filter((quota) => isCurrent(quota)) ?? []} />
    </div>
  )
})

/** Shows the allowance of which least is left. */
function Subscription({ quotas }: { quotas: Quota[] }): ReactNode {
  const [least] = quotas.toSorted((a, b) => (b.used_percent ?? 0) - (a.used_percent ?? 0))
  if (!least || least.used_percent === null) return null
  const lines = quotas.map((quota) => {
    return `${quota.name}: ${quotaLeft(quota)}${quota.resets_at ? ` until ${moment(quota.resets_at)}` : ''}.`
  })
  return (
    <Badge tone={least.used_percent >= 85 ? 'warn' : undefined} title={lines.join(' ')}>
      {least.name}: {quotaLeft(least)}
    </Badge>
  )
}

function ContextMeter({ usage: { context_used: used, context_size: size } }: { usage: Usage }): ReactNode {
  if (!used) return null
  if (!size) return `${compact(used)} in context`
  const percent = Math.min(100, Math.round((used / size) * 100))
  const color = percent >= 85 ? 'var(--color-warn)' : 'var(--color-accent)'
  return (
    <Tip text={`${compact(used)} of ${compact(size)} tokens of context`}>
      <span
        role="img"
        aria-label={`${percent}% of the context is used`}
        className="flex items-center gap-1 tabular-nums"
      >
        <span
          className="size-3.5 rounded-full border-3 border-transparent"
          style={{
            background: `linear-gradient(var(--color-raised) 0 0) padding-box, conic-gradient(${color} ${percent}%, var(--color-edge) 0) border-box`,
          }}
        />
        {percent}%
      </span>
    </Tip>
  )
}
