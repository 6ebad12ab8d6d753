import { isLimitNotice, type Message, type Part, PLAN_READY, planOf, senderOf, shorten } from '@tenuto/contracts'
import clsx from 'clsx'
import { FileDiff, GitFork, History, LoaderCircle, ScrollText } from 'lucide-react'
import { type MouseEvent, memo, type ReactNode, useState } from 'react'
import { flushSync } from 'react-dom'
import { AgentName } from '../agents/agent-name.tsx'
import { api, useApi } from '../daemon/api.ts'
import { Subagents } from '../delegation/subagents.tsx'
import { RequestReview, TurnVerdict } from '../gate/verdicts.tsx'
import { Button, IconButton } from '../kit/button.tsx'
import { CopyButton } from '../kit/copy.tsx'
import { Ago, duration, plural, usageWords } from '../kit/format.tsx'
import { Callout } from '../kit/states.tsx'
import { usePane } from '../layout/panes.tsx'
import { Parts } from '../transcript/parts.tsx'
import { CutOffRequest } from '../transcript/permission.tsx'
import { forkChat, rewindChat, showHandoff } from './chat-actions.tsx'
import { PlanCard } from './control/plan-card.tsx'
import { UsageLimit } from './control/usage-limit.tsx'

interface MessageProps {
  chatId: string
  message: Message
  /** No turn follows it, and one could. */
  latest: boolean
  /** The chat is in Ask mode, so it has no files to rewind. */
  readOnly: boolean
  /** The chat serves a step, a reviewer or a sub-agent, and can only be read. */
  hidden: boolean
}

const SHOWN_LINES = 12
const SHOWN_CHARACTERS = 1200

export const MessageView = memo(function MessageView(props: MessageProps): ReactNode {
  const { chatId, message } = props
  if (message.role === 'assistant') return <Reply {...props} />
  if (message.role === 'system') return <Parts chatId={chatId} parts={message.parts} />
  return <UserMessage chatId={chatId} message={message} />
})

function UserMessage({ chatId, message }: Pick<MessageProps, 'chatId' | 'message'>): ReactNode {
  const { origin, actor } = message
  const me = useApi('getMe', {}, { enabled: actor !== undefined, staleTime: Number.POSITIVE_INFINITY }).data
  const sender = senderOf(origin) ?? (actor?.id === me?.id ? null : actor?.name)
  return (
    <article
      aria-label={sender ? `Message from ${sender}` : 'Your message'}
      className={clsx('mt-2 flex w-fit max-w-[88%] flex-col gap-1.5', sender ? 'items-start' : 'ml-auto items-end')}
    >
      {sender && <p className="font-semibold text-soft text-xs">From {sender}</p>}
      {!sender && actor && <p className="font-semibold text-soft text-xs">{actor.name}</p>}
      <UserText text={message.text} isOwn={!sender} />
      <Parts chatId={chatId} parts={message.parts.filter((part) => part.type !== 'text')} />
    </article>
  )
}

function Reply({ chatId, message, latest, readOnly, hidden }: MessageProps): ReactNode {
  const { agent, model, state, parts, task_id, worker, created_at } = message
  const asking = parts.some((part) => part.type === 'permission' && !part.resolution)
  const plan = planOf(parts)
  return (
    <article
      aria-label={`Reply from ${agent ?? 'an agent'}`}
      aria-busy={state === 'running'}
      className="flex flex-col gap-2.5"
    >
      <div className="flex items-center gap-2 text-soft text-xs">
        <span className="flex min-w-0 font-semibold text-ink text-sm">
          <AgentName name={agent ?? 'assistant'} model={model} />
        </span>
        {worker && <span className="truncate">on {worker}</span>}
        <Ago at={created_at} />
      </div>
      <Parts
        chatId={chatId}
        parts={plan ? besidePlan(parts, plan) : parts}
        streaming={state === 'running'}
        unfolded={agent === 'shell'}
      />
      {plan && task_id && <PlanCard chatId={chatId} taskId={task_id} agent={agent} plan={plan} latest={latest} />}
      {task_id && <Subagents chatId={chatId} taskId={task_id} />}
      {state === 'running' ? (
        <p className={clsx('flex h-control items-center gap-2 text-xs', asking ? 'text-warn' : 'text-soft')}>
          {!asking && <LoaderCircle className="size-3.5 animate-spin" />}
          {asking ? 'Waiting for you' : 'Working…'}
        </p>
      ) : (
        task_id && (
          <>
            {latest && <CutOffRequest message={message} />}
            <Ending chatId={chatId} message={message} taskId={task_id} latest={latest} />
            <TurnBar chatId={chatId} taskId={task_id} message={message} readOnly={readOnly} hidden={hidden} />
            <TurnVerdict chatId={chatId} taskId={task_id} />
          </>
        )
      )}
    </article>
  )
}

/** Blanks what the plan's card shows, so that the other parts keep their places. */
function besidePlan(parts: Part[], { text, request }: NonNullable<ReturnType<typeof planOf>>): Part[] {
  const isShown = (part: Part): boolean =>
    part === request ||
    (part.type === 'notice' && part.code === PLAN_READY) ||
    (part.type === 'text' && text.includes(part.text.trim()))
  return parts.map((part) => (isShown(part) ? { type: 'text', text: '' } : part))
}

/** Why a turn did not complete or stopped at a limit, and how to go on. */
function Ending({
  chatId,
  message,
  taskId: id,
  latest,
}: Omit<MessageProps, 'readOnly' | 'hidden'> & { taskId: string }): ReactNode {
  const { state, error, agent, parts } = message
  if (error?.code === 'usage_limit')
    return <UsageLimit chatId={chatId} taskId={id} agent={agent} error={error} latest={latest} />
  if (state === 'completed' && latest && parts.some(isLimitNotice)) {
    return (
      <div>
        <Button needs="write" onClick={() => api.continueTask({ id })}>
          Continue
        </Button>
      </div>
    )
  }
  if (state === 'completed' || state === null) return null
  const resumable = agent !== 'shell' && (state !== 'failed' || parts.length > 0)
  const actions = latest && (
    <>
      <Button needs="write" onClick={() => api.retryTask({ id })}>
        Retry
      </Button>
      {resumable && (
        <Button needs="write" onClick={() => api.continueTask({ id })}>
          Continue
        </Button>
      )}
    </>
  )
  if (state === 'cancelled') {
    return (
      <div className="flex items-center gap-2 text-soft">
        <span className="mr-1">Stopped.</span> {actions}
      </div>
    )
  }
  return (
    <Callout tone={state === 'failed' ? 'bad' : 'warn'} actions={actions}>
      <strong className="font-semibold">{state === 'failed' ? 'Failed.' : 'Interrupted.'}</strong> {error?.message}
    </Callout>
  )
}

function TurnBar({
  chatId,
  taskId,
  message,
  readOnly,
  hidden,
}: Omit<MessageProps, 'latest'> & { taskId: string }): ReactNode {
  const pane = usePane()
  const { created_at, ended_at, usage, changed_files, text } = message
  const facts = [...(ended_at ? [duration(created_at, ended_at)] : []), ...usageWords(usage)]
  return (
    <div className="-ml-1.5 flex flex-wrap items-center text-soft text-xs [&_svg]:size-3.5">
      {changed_files > 0 && (
        <Button look="quiet" icon={FileDiff} onClick={() => pane.goBeside(`/chats/${chatId}/changes/${taskId}`)}>
          {plural(changed_files, 'file')} changed
        </Button>
      )}
      <CopyButton text={text} label="Copy reply" />
      {!readOnly && !hidden && (
        <IconButton
          needs="write"
          icon={History}
          label="Rewind the files to here"
          onClick={() => rewindChat(chatId, taskId)}
        />
      )}
      {!hidden && (
        <IconButton
          needs="write"
          icon={GitFork}
          label="Fork a chat from here"
          onClick={() => forkChat(pane, chatId, taskId)}
        />
      )}
      {!hidden && message.agent !== 'shell' && <RequestReview chatId={chatId} taskId={taskId} />}
      <IconButton icon={ScrollText} label="What the agent was told" onClick={() => showHandoff(taskId)} />
      <span className="ml-auto pl-1.5 tabular-nums">{facts.join(' · ')}</span>
    </div>
  )
}

/** What an agent was sent. A pasted log or report shows only its start until it is asked for. */
function UserText({ text, isOwn }: { text: string; isOwn: boolean }): ReactNode {
  const [whole, setWhole] = useState(false)
  const start = shorten(text.split('\n', SHOWN_LINES).join('\n'), SHOWN_CHARACTERS)
  const isLong = text.length > 1.5 * start.length
  const toggle = ({ currentTarget }: MouseEvent): void => {
    flushSync(() => setWhole(!whole))
    if (whole) currentTarget.scrollIntoView({ block: 'nearest' })
  }
  return (
    <>
      <p
        className={clsx(
          'whitespace-pre-wrap rounded-xl px-3.5 py-2 text-base wrap-anywhere',
          isOwn ? 'bg-hover' : 'border',
        )}
      >
        {isLong && !whole ? start.replace(/…?$/, '…') : text}
      </p>
      {isLong && (
        <Button look="quiet" aria-expanded={whole} onClick={toggle}>
          {whole ? 'Show less' : 'Show all'}
        </Button>
      )}
    </>
  )
}
