import { Check, MessageSquareText } from 'lucide-react'
import { type ReactNode, useRef } from 'react'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { plural } from '../kit/format.tsx'
import { useCommands } from '../layout/commands.ts'
import { SendComments } from './comments.tsx'
import { selectionOf, useReview } from './review.ts'
import type { ReviewActions } from './review-actions.tsx'

interface ActionBarProps {
  actions: ReviewActions
  /** The selection lapsed, so a click meant for a part would take the whole. */
  locked: boolean
  onClear(): void
}

export function ActionBar({ actions, locked, onClear }: ActionBarProps): ReactNode {
  const review = useReview()
  const { chat, comments, changes } = review
  const apply = useRef<HTMLButtonElement>(null)
  useCommands('Apply', [{ title: 'Go to Apply', icon: Check, keys: 'a', run: () => apply.current?.focus() }])
  const { paths, hunk_ids } = selectionOf(review)
  const picked = [paths && plural(paths.length, 'file'), hunk_ids && plural(hunk_ids.length, 'hunk')]
    .filter(Boolean)
    .join(' and ')
  const working = chat.status === 'working' || chat.status === 'needs_you'
  const disabled = working || locked || changes.files.length === 0
  return (
    <div className="flex shrink-0 flex-wrap items-center justify-end gap-2 border-t p-2 pl-4">
      <p className="mr-auto flex items-center gap-1 text-soft text-xs">
        {working ? 'Apply when the turn has ended.' : picked && `${picked} selected`}
        {picked && (
          <Button look="quiet" onClick={onClear}>
            Clear
          </Button>
        )}
      </p>
      {comments.length > 0 && (
        <Button icon={MessageSquareText} onClick={() => void openDialog(<SendComments chatId={chat.id} />)}>
          Send {plural(comments.length, 'comment')}
        </Button>
      )}
      <Button disabled={disabled} onClick={() => actions.discard()}>
        Discard {picked ? 'selected' : 'all'}
      </Button>
      <Button ref={apply} look="primary" icon={Check} disabled={disabled} onClick={() => actions.apply()}>
        Apply {picked ? 'selected' : 'all'}
      </Button>
    </div>
  )
}
