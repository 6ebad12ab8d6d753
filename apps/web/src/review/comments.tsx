import type { Comment } from '@tenuto/contracts'
import { MessageSquareText, Trash2 } from 'lucide-react'
import { type ReactNode, useRef } from 'react'
import { create } from 'zustand'
import { choiceOf } from '../agents/draft.ts'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import type { Place } from '../diff/diff-block.tsx'
import { offerBack } from '../kit/attempt.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { DraftBox, useKeptText } from '../kit/draft.tsx'
import { FormDialog } from '../kit/form.tsx'
import { isComposing } from '../kit/keys.tsx'
import { Rows } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'

/** The lines whose comment box is open. Its text is in the tab's storage, since a box that scrolls away is not drawn. */
export const useCommentDrafts = create<Record<string, boolean>>(() => ({}))

export function commentKey(chatId: string, path: string, { side, line }: Place): string {
  return `tenuto.comment.${chatId} ${side} ${line} ${path}`
}

interface LineProps {
  chatId: string
  path: string
  place: Place
}

export function LineComments(
  props: LineProps & { comments: Comment[]; writing: boolean; children: ReactNode },
): ReactNode {
  const { comments, writing, children, ...line } = props
  return (
    <div className="flex flex-col gap-2 border-y bg-sunken p-2.5">
      {children}
      {comments.map((comment) => (
        <CommentCard key={comment.id} comment={comment} />
      ))}
      {writing && <CommentBox {...line} />}
    </div>
  )
}

/** Comments whose line is gone stand above their file's diff. */
export function OutdatedComments({ comments }: { comments: Comment[] }): ReactNode {
  return (
    <div className="flex flex-col gap-2 border-b bg-sunken p-2.5 empty:hidden">
      {comments.map((comment) => (
        <CommentCard key={comment.id} comment={comment} />
      ))}
    </div>
  )
}

function CommentCard({ comment }: { comment: Comment }): ReactNode {
  return (
    <div className="card flex items-start gap-2 p-1 pl-3">
      <MessageSquareText className="mt-1.5 text-accent" />
      <div className="min-w-0 flex-1 whitespace-pre-wrap py-1 wrap-anywhere">
        {comment.outdated && <GoneLine comment={comment} />}
        <p>{comment.text}</p>
      </div>
      <DeleteComment comment={comment} />
    </div>
  )
}

function GoneLine({ comment }: { comment: Comment }): ReactNode {
  return (
    <p className="mb-1 flex items-center gap-2 text-soft text-xs">
      <Badge tone="warn">Outdated</Badge>
      <code className="truncate">{comment.quote.trim()}</code>
    </p>
  )
}

function CommentBox({ chatId: id, path, place }: LineProps): ReactNode {
  const key = commentKey(id, path, place)
  const draft = useKeptText(key)
  const { text } = draft
  const saveButton = useRef<HTMLButtonElement>(null)
  const close = (): void => {
    draft.forget()
    useCommentDrafts.setState({ [key]: false })
    saveButton.current?.closest('tr')?.previousElementSibling?.querySelector('button')?.focus()
  }
  const save = async (): Promise<void> => {
    await api.addComment({ id, path, ...place, text: text.trim() })
    await refresh('listComments', { id })
    close()
  }
  return (
    <>
      <DraftBox
        draft={draft}
        ref={focusIfJustOpened}
        aria-label="Comment"
        placeholder="What should change here?"
        onKeyDown={(event) => {
          if (isComposing(event)) return
          if (event.key === 'Enter' && (event.metaKey || event.ctrlKey)) saveButton.current?.click()
          if (event.key === 'Escape' && text === '') close()
        }}
      />
      <div className="flex justify-end gap-2">
        <Button onClick={close}>Cancel</Button>
        <Button ref={saveButton} look="primary" disabled={!text.trim()} onClick={save}>
          Add comment
        </Button>
      </div>
    </>
  )
}

/** A box that is drawn again as it scrolls near must not pull the page to itself. */
function focusIfJustOpened(box: HTMLTextAreaElement | null): void {
  if (box?.closest('tr')?.previousElementSibling?.matches(':hover, :focus-within')) box.focus()
}

function DeleteComment({ comment }: { comment: Comment }): ReactNode {
  const { id, chat_id, path, side, line, text } = comment
  const reread = (): Promise<void> => refresh('listComments', { id: chat_id })
  const remove = async (): Promise<void> => {
    await api.deleteComment({ id }).then(reread)
    offerBack('The comment is deleted.', 'Put it back', () =>
      api.addComment({ id: chat_id, path, side, line, text }).then(reread),
    )
  }
  return <IconButton needs="write" icon={Trash2} label="Delete the comment" onClick={remove} />
}

export function SendComments({ chatId: id }: { chatId: string }): ReactNode {
  const comments = useApi('listComments', { id, ...ALL }).data?.items ?? []
  const send = async ({ text }: Record<string, string>): Promise<void> => {
    await api.sendComments({ id, ...choiceOf(id), text: text?.trim() || undefined })
    await refresh('listComments', { id })
  }
  return (
    <FormDialog title="Send the comments to the agent" action="Send" onSubmit={send}>
      <textarea name="text" aria-label="Anything to add" placeholder="Anything to add?" rows={2} className="field" />
      <Rows empty="There are no comments left.">
        {comments.map((comment) => (
          <li key={comment.id} className="flex items-start gap-2 py-2 pr-1 pl-3">
            <div className="min-w-0 flex-1 whitespace-pre-wrap wrap-anywhere">
              <p className="font-mono text-soft text-xs">
                {comment.outdated ? comment.path : `${comment.path}:${comment.line}`}
              </p>
              {comment.outdated && <GoneLine comment={comment} />}
              {comment.text}
            </div>
            <DeleteComment comment={comment} />
          </li>
        ))}
      </Rows>
    </FormDialog>
  )
}
