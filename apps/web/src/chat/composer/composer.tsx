import { type Chat, type InputResult, type MessageDelivery, readShell, readSlash } from '@tenuto/contracts'
import clsx from 'clsx'
import { ArrowUp, CornerDownRight, ListPlus, OctagonX, Pencil, Square } from 'lucide-react'
import { memo, type ReactNode, useEffect, useRef } from 'react'
import { toast } from 'sonner'
import { useAgents } from '../../agents/agent-name.tsx'
import { AgentWarnings } from '../../agents/agent-warnings.tsx'
import { type ChangeDraft, type Draft, leavePlanMode, useDraft } from '../../agents/draft.ts'
import { type NextTurn, useNextTurn } from '../../agents/next-turn.ts'
import { api, refresh } from '../../daemon/api.ts'
import { IconButton } from '../../kit/button.tsx'
import { useSubmit } from '../../kit/form.tsx'
import { Callout } from '../../kit/states.tsx'
import { useCommands } from '../../layout/commands.ts'
import { Link, type Pane, useLayout, usePane } from '../../layout/panes.tsx'
import { AttachButton, AttachmentChips, useFileDrop, useUploads } from './attachments.tsx'
import { hasTouchKeyboard, MessageBox } from './message-box.tsx'
import { runPageCommand } from './slash-commands.ts'
import { SessionFacts, TurnSettings } from './turn-settings.tsx'
import { useWarming } from './warm.ts'

type Sending = Draft & { delivery?: MessageDelivery }

interface ComposerProps {
  chat: Chat
  runningTaskId: string | null
  onSent(): void
}

export const Composer = memo(function Composer({ chat, runningTaskId, onSent }: ComposerProps): ReactNode {
  const pane = usePane()
  const box = useRef<HTMLTextAreaElement>(null)
  const [draft, change] = useDraft(chat.id)
  const next = useNextTurn(chat, draft)
  useWarming(chat, next.choice.agent, draft.text)
  const { uploading, attach } = useUploads(chat.id, change)
  const dropping = useFileDrop(box, attach)
  const send = useSubmit({
    mutationFn: (draft: Sending) => deliver(chat, pane, next, draft, change),
    onSuccess: () => onSent(),
  })
  const ready = (draft.text.trim() !== '' || draft.attachments.length > 0) && uploading === 0
  const submit = (delivery?: MessageDelivery): void => {
    if (ready) send.mutate({ ...draft, delivery })
  }
  const stop = (): unknown => runningTaskId && api.cancelTask({ id: runningTaskId })

  useCommands('Message', [
    { title: 'Write a message', icon: Pencil, keys: 'i', run: () => box.current?.focus() },
    { title: 'Stop the turn', icon: Square, keys: 'mod+.', once: true, hidden: !runningTaskId, run: stop },
  ])
  // Only an empty chat takes the focus, so that the keys which step through chats go on working.
  const fresh = useRef(chat.last_seq === 0)
  useEffect(() => {
    if (fresh.current && !hasTouchKeyboard() && useLayout.getState().active === pane.side) box.current?.focus()
  }, [pane.side])

  return (
    <>
      <NoAgent />
      <AgentWarnings agent={next.agent} isFirst={!next.session && !runningTaskId && chat.access === 'write'} />
      {send.error && <Callout tone="bad">{send.error.message}</Callout>}
      <div
        className={clsx(
          'relative grid grid-cols-[minmax(0,1fr)_auto] items-end rounded-xl border bg-raised shadow-xs has-[textarea:focus]:border-accent',
          dropping ? 'border-accent border-dashed' : 'border-edge',
        )}
      >
        <AttachmentChips files={draft.attachments} uploading={uploading} change={change} />
        <div className="col-span-2 flex @max-3xl:col-span-1">
          <MessageBox
            ref={box}
            chat={chat}
            agent={next.choice.agent}
            text={draft.text}
            placeholder={
              runningTaskId ? 'Queue another message, or steer this turn…' : 'Message, / for commands, @ for files'
            }
            onChange={(text) => {
              change({ text })
              if (send.error) send.reset()
            }}
            onSend={submit}
            onFiles={attach}
          />
        </div>
        <TurnSettings chat={chat} next={next} change={change} />
        <div className="flex items-center gap-1 p-1.5 @max-3xl:pt-3 @max-3xl:pb-0">
          <div className="right-3 -top-2.5 rounded bg-raised px-1 empty:hidden @max-3xl:absolute">
            <SessionFacts next={next} />
          </div>
          <AttachButton onFiles={attach} />
          {runningTaskId && ready && (
            <>
              <IconButton
                icon={OctagonX}
                label="Interrupt"
                keys="mod+shift+enter"
                onClick={() => submit('interrupt')}
              />
              <IconButton icon={CornerDownRight} label="Steer" keys="alt+enter" onClick={() => submit('steer')} />
              <IconButton look="outline" icon={ListPlus} label="Queue" keys="enter" onClick={() => submit()} />
            </>
          )}
          {runningTaskId ? (
            <IconButton
              look="primary"
              icon={Square}
              label="Stop"
              keys="mod+."
              onClick={stop}
              className="*:size-3 *:fill-current"
            />
          ) : (
            <IconButton
              look="primary"
              icon={ArrowUp}
              label="Send"
              keys="enter"
              disabled={!ready}
              busy={send.isPending}
              onClick={() => submit()}
            />
          )}
        </div>
      </div>
    </>
  )
})

/** The draft is cleared only once the daemon has it, and whatever was typed meanwhile stays. */
async function deliver(chat: Chat, pane: Pane, next: NextTurn, draft: Sending, change: ChangeDraft): Promise<void> {
  const text = draft.text.trim()
  if (!(await runPageCommand(text, chat, pane))) {
    const attachment_ids = draft.attachments.map((file) => file.id)
    const mode = chat.access === 'read_only' ? undefined : next.choice.mode
    // The names of files are never read as a command.
    const send = text ? api.sendInput : api.sendMessage
    const input = { text: text || draft.attachments.map((file) => file.name).join(', '), attachment_ids }
    const sent: Partial<InputResult> = await send({
      id: chat.id,
      ...input,
      ...next.choice,
      mode,
      delivery: draft.delivery,
      idempotency_key: draft.key,
    })
    if (sent.message) toast(sent.message)
    if (sent.run_id) pane.goBeside(`/runs/${sent.run_id}`)
    if (!sent.attachments_unsent)
      change((now) => ({ attachments: now.attachments.filter((file) => !attachment_ids.includes(file.id)) }))
    // After a turn or a switch the chat holds the agent and the model, in place of the draft.
    const name = readSlash(text)?.name
    const switched = name === 'agent' || name === 'model'
    if (name === 'approve') leavePlanMode(chat.id)
    if (switched) await refresh('getChat', { id: chat.id })
    if (switched || (sent.task_id && !readShell(text)))
      change((now) => ({
        ...(now.agent === draft.agent && now.model === draft.model && { agent: undefined, model: undefined }),
        ...(name === 'agent' && { mode: undefined }),
      }))
  }
  change((now) => ({ text: now.text.startsWith(draft.text) ? now.text.slice(draft.text.length) : now.text }))
}

function NoAgent(): ReactNode {
  if (useAgents()?.some((agent) => agent.available) !== false) return null
  return (
    <Callout tone="warn">
      No agent is installed yet.{' '}
      <Link to="/agents" className="link">
        See how to get one
      </Link>
    </Callout>
  )
}
