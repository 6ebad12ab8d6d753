import type { Chat, Message } from '@tenuto/contracts'
import { FileDiff, Folder, GitBranch, MessageSquare, Workflow } from 'lucide-react'
import { type ReactNode, useMemo, useReducer } from 'react'
import { useAgents } from '../agents/agent-name.tsx'
import { usualAgent } from '../agents/next-turn.ts'
import { ChecksCard } from '../checks/checks-card.tsx'
import { api, useApi } from '../daemon/api.ts'
import { chatTitle } from '../daemon/project-feed.ts'
import { GateButton } from '../gate/policy-dialog.tsx'
import { Button } from '../kit/button.tsx'
import { Menu } from '../kit/menu.tsx'
import { Only, useCan } from '../kit/rights.ts'
import { Badge, Callout, Empty, Failure, Loaded, Loading } from '../kit/states.tsx'
import { chatStatus, StatusIcon, statusLabel } from '../kit/status.tsx'
import { useCommands } from '../layout/commands.ts'
import { PageHeader, type PageProps } from '../layout/page.tsx'
import { usePane } from '../layout/panes.tsx'
import { OutcomeBadge, useFreshOutcomes } from '../projects/outcome.tsx'
import { ProjectAdvice } from '../projects/project-advice.tsx'
import { PullRequestBar } from '../pull-requests/pull-request-bar.tsx'
import { WorktreePath } from '../transcript/tool-call.tsx'
import { type Transcript, useTranscript } from '../transcript/use-transcript.ts'
import { chatActions, launchFlow, reviewChanges } from './chat-actions.tsx'
import { Composer } from './composer/composer.tsx'
import { Queue } from './composer/queue.tsx'
import { MessageList } from './message-list.tsx'

export function ChatPage({ id }: PageProps): ReactNode {
  const transcript = useTranscript(id)
  const canWrite = useCan('write')
  const [sent, countSent] = useReducer((count: number) => count + 1, 0)
  const runningTaskId = transcript.messages?.findLast((message) => message.state === 'running')?.task_id ?? null
  const queued = transcript.messages?.filter((message) => message.state === 'pending') ?? []
  return (
    <Loaded query={useApi('getChat', { id })}>
      {(chat) => (
        <>
          <ChatHeader chat={chat} />
          <WorktreePath value={chat.worktree_path}>
            <Conversation chat={chat} transcript={transcript} sent={sent} />
          </WorktreePath>
          <div className="mx-auto flex w-full max-w-3xl shrink-0 flex-col gap-2 px-2 pb-2 @xl:px-4 @xl:pb-4">
            {transcript.messages?.length === 0 && <ProjectAdvice projectId={chat.project_id} />}
            <PullRequestBar chat={chat} />
            <ChecksCard chat={chat} />
            <Queue chatId={id} messages={queued} behindTurn={runningTaskId !== null} />
            {chat.hidden ? (
              <HiddenNote taskId={runningTaskId} />
            ) : chat.status === 'archived' ? (
              <Callout
                tone="accent"
                actions={
                  <Button needs="write" onClick={() => api.unarchiveChat({ id })}>
                    Unarchive
                  </Button>
                }
              >
                This chat is archived.
              </Callout>
            ) : !canWrite ? (
              <Callout tone="accent">As a viewer you can read this chat, but not write in it.</Callout>
            ) : (
              <Composer chat={chat} runningTaskId={runningTaskId} onSent={countSent} />
            )}
          </div>
        </>
      )}
    </Loaded>
  )
}

/** In place of the message box, in the chat of a step, a reviewer or a sub-agent. */
function HiddenNote({ taskId }: { taskId: string | null }): ReactNode {
  const stop = taskId && (
    <Button needs="write" onClick={() => api.cancelTask({ id: taskId })}>
      Stop
    </Button>
  )
  return (
    <Callout tone="accent" actions={stop}>
      This agent works for another chat or a run, and takes no messages here.
    </Callout>
  )
}

function ChatHeader({ chat }: { chat: Chat }): ReactNode {
  const pane = usePane()
  useFreshOutcomes(chat.project_id, chat)
  const actions = chatActions(chat, pane)
  const branch = chat.branch ?? chat.base
  const review = (): void => reviewChanges(chat, pane)
  const launch = (): void => launchFlow(chat, pane)
  useCommands('Chat', [
    { title: 'Review the changes', icon: FileDiff, keys: 'd', hidden: chat.hidden, run: review },
    {
      title: 'Launch a flow on this chat',
      needs: 'write',
      icon: Workflow,
      keys: 'f',
      hidden: chat.hidden,
      run: launch,
    },
    ...actions,
  ])
  return (
    <PageHeader
      title={chatTitle(chat)}
      projectId={chat.project_id}
      icon={chat.status !== 'idle' && <StatusIcon status={chatStatus(chat)} />}
      detail={
        <>
          <span role="status" className="sr-only">
            {statusLabel(chatStatus(chat))}
          </span>
          {!['asked', 'staged', 'pull_request'].includes(chat.outcome) && <OutcomeBadge outcome={chat.outcome} />}
          {chat.auto_apply && (
            <Badge tone="warn" title="Each turn is applied to your checkout when it ends and has passed its checks.">
              auto-apply
            </Badge>
          )}
          {chat.folder && (
            <span
              title={`Agents start in ${chat.folder}`}
              className="flex max-w-40 shrink-0 items-center gap-1 text-soft text-xs @max-xl:hidden"
            >
              <Folder className="size-3" />
              <span className="truncate">{chat.folder}</span>
            </span>
          )}
          {branch && (
            <span className="flex max-w-40 shrink-0 items-center gap-1 text-soft text-xs @max-2xl:hidden">
              <GitBranch className="size-3" />
              <span className="truncate">{branch}</span>
            </span>
          )}
        </>
      }
      actions={
        <>
          <Only needs="write">
            <GateButton chat={chat} />
          </Only>
          {!chat.hidden && (
            <>
              <Button needs="write" look="quiet" icon={Workflow} onClick={launch}>
                <span className="@max-xl:sr-only">Flows</span>
              </Button>
              <Button look={chat.changed_files > 0 ? 'outline' : 'quiet'} icon={FileDiff} onClick={review}>
                <span className="@max-xl:sr-only">Changes</span>
                {chat.changed_files > 0 && <Badge tone="accent">{chat.changed_files}</Badge>}
              </Button>
            </>
          )}
          <Menu label="Chat actions" actions={actions} />
        </>
      }
    />
  )
}

function Conversation({ chat, transcript, sent }: { chat: Chat; transcript: Transcript; sent: number }): ReactNode {
  const { messages, error, reload, hasOlder, loadOlder } = transcript
  const scripted = usualAgent(useAgents())?.scripted
  const shown = useMemo(() => messages && withoutQueue(messages), [messages])
  if (!shown) return error ? <Failure error={error} retry={reload} /> : <Loading />
  const asking = chat.access === 'read_only'
  if (shown.length > 0)
    return (
      <MessageList
        chatId={chat.id}
        readOnly={asking}
        hidden={chat.hidden}
        messages={shown}
        sent={sent}
        hasOlder={hasOlder}
        loadOlder={loadOlder}
      />
    )
  const source = chat.base ?? 'your checkout'
  const then = chat.auto_apply
    ? 'Each turn is applied when it ends, and you can undo it.'
    : 'You review its changes before any of them reach you.'
  return (
    <div className="flex min-h-0 flex-1 overflow-hidden">
      <Empty icon={MessageSquare} title={asking ? 'What would you like to know?' : 'What should we work on?'}>
        {asking
          ? `In Ask mode the agent reads ${source} and cannot change it.`
          : `The agent works in a copy of ${source}. ${then}`}
        {scripted && <p className="mt-2">This is a demo, with scripted agents. Say hello to see what they can do.</p>}
      </Empty>
    </div>
  )
}

/** Leaves out the messages that wait in the queue, and those that were withdrawn from it. */
function withoutQueue(messages: Message[]): Message[] {
  const answered = new Set(messages.flatMap((message) => (message.role === 'assistant' ? [message.task_id] : [])))
  return messages.filter(
    ({ state, task_id }) => state !== 'pending' && (state !== 'cancelled' || answered.has(task_id)),
  )
}
