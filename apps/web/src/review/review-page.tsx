import { type Changes, type Chat, describeSelection } from '@tenuto/contracts'
import { Check, CircleCheck, FileDiff, ListTree, MessageSquareText, RefreshCw, ScanSearch, Undo2 } from 'lucide-react'
import { type ReactNode, useRef, useState } from 'react'
import { ChecksCard } from '../checks/checks-card.tsx'
import { ALL, useApi } from '../daemon/api.ts'
import { ChatFindings } from '../flows/findings.tsx'
import { LatestRounds } from '../gate/verdicts.tsx'
import { Button, IconButton } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { plural } from '../kit/format.tsx'
import { Menu } from '../kit/menu.tsx'
import { useIsPhone } from '../kit/phone.ts'
import { can } from '../kit/rights.ts'
import { Callout, Empty, Loaded } from '../kit/states.tsx'
import { useCommands } from '../layout/commands.ts'
import { PageHeader, type PageProps } from '../layout/page.tsx'
import { Link } from '../layout/panes.tsx'
import { SendComments } from './comments.tsx'
import { Warnings } from './conflicts.tsx'
import { FileList } from './file-list.tsx'
import { ComingConflict } from './merge-status.tsx'
import { ObstacleCallout } from './obstacle.tsx'
import { type Review, ReviewContext, selectionOf, usePicks, useReview, useReviewFeed } from './review.ts'
import { type ReviewActions, useReviewActions } from './review-actions.tsx'
import { Summary } from './summary.tsx'

interface ActionBarProps {
  actions: ReviewActions
  /** The selection lapsed, so a click meant for a part would take the whole. */
  locked: boolean
  onClear(): void
}

export default function ReviewPage({ id, taskId }: PageProps): ReactNode {
  const chat = useApi('getChat', { id }, { staleTime: 0 })
  const changes = useApi('getChanges', { id, task_id: taskId }, { staleTime: 0 })
  return (
    <Loaded query={chat}>
      {(chat) => (
        <Loaded query={changes}>{(changes) => <ReviewView chat={chat} taskId={taskId} changes={changes} />}</Loaded>
      )}
    </Loaded>
  )
}

function ReviewView({ chat, taskId, changes }: { chat: Chat; taskId?: string; changes: Changes }): ReactNode {
  const { id } = chat
  const staged = taskId === undefined
  const checkout = useApi('getCheckoutStatus', { id }, { enabled: staged, refetchInterval: 20_000 }).data
  const merge = useApi(
    'getTrialMerge',
    { id, revision: changes.revision },
    { enabled: staged, refetchInterval: 20_000, gcTime: 0 },
  ).data
  const comments = useApi('listComments', { id, ...ALL }, { enabled: staged }).data?.items
  const reviewed = useApi('listChatFindings', { id, ...ALL }, { enabled: staged, version: changes.revision })
  const findings = (staged && reviewed.data?.items) || []
  const { picks, pick, lapsed, clear } = usePicks(changes)
  const review: Review = {
    chat,
    taskId,
    changes,
    checkout,
    merge: staged ? merge : undefined,
    comments: (staged && comments) || [],
    findings,
    picks,
    pick,
  }
  const actions = useReviewActions(review, clear)
  const phone = useIsPhone()
  const [tree = !phone, setTree] = useState<boolean>()
  const any = changes.files.length > 0
  useReviewFeed(chat)
  useCommands('Changes', actions.menu)

  return (
    <ReviewContext value={review}>
      <PageHeader
        title={staged ? 'Changes' : 'Changes of one turn'}
        projectId={chat.project_id}
        detail={
          <Link
            to={staged ? `/chats/${id}` : `/chats/${id}/changes`}
            className="w-0 max-w-max grow truncate text-soft hover:underline @max-md:hidden"
          >
            {staged ? chat.title : 'Show all that is staged'}
          </Link>
        }
        actions={
          <>
            {staged && any && (
              <Button needs="write" look="quiet" icon={ScanSearch} onClick={actions.codeReview}>
                <span className="@max-xl:sr-only">Code review</span>
              </Button>
            )}
            {staged && (
              <IconButton
                needs="write"
                icon={RefreshCw}
                label="Sync with the checkout"
                onClick={() => actions.sync()}
              />
            )}
            {any && <IconButton icon={ListTree} label="File tree" aria-pressed={tree} onClick={() => setTree(!tree)} />}
            <Menu label="Review actions" actions={actions.menu} />
          </>
        }
      />
      <Summary onSync={() => actions.sync()} />
      <div className="flex max-h-[40%] shrink-0 flex-col gap-2 overflow-y-auto border-b p-2 empty:hidden">
        {staged && <ChecksCard chat={chat} />}
        <LatestRounds chatId={chat.id} />
        <ChatFindings findings={findings} chatId={id} />
        {actions.obstacle && <ObstacleCallout obstacle={actions.obstacle} actions={actions} />}
        {lapsed && !actions.busy && (
          <Callout tone="warn" actions={<Button onClick={clear}>Got it</Button>}>
            The changes moved on while you were selecting, so the selection was cleared. This is the latest diff.
          </Callout>
        )}
        <ComingConflict actions={actions} />
        <Warnings />
      </div>
      {any ? (
        <FileList tree={tree} />
      ) : actions.lastApply && staged ? (
        <Empty
          icon={CircleCheck}
          title="Nothing left to review"
          actions={
            <Button needs="write" icon={Undo2} onClick={actions.undo}>
              Undo the last apply
            </Button>
          }
        >
          The last apply brought {plural(actions.lastApply.paths.length, 'file')} into your checkout
          {actions.lastApply.commits.length > 0 && `, as ${plural(actions.lastApply.commits.length, 'commit')}`}.
        </Empty>
      ) : (
        <Empty icon={FileDiff} title="No changes">
          {staged ? 'What an agent edits in this chat waits here until you apply it.' : 'This turn changed no file.'}
        </Empty>
      )}
      {staged && can('write') && (any || review.comments.length > 0) && (
        <ActionBar actions={actions} locked={lapsed} onClear={clear} />
      )}
    </ReviewContext>
  )
}

function ActionBar({ actions, locked, onClear }: ActionBarProps): ReactNode {
  const review = useReview()
  const { chat, comments, changes } = review
  const apply = useRef<HTMLButtonElement>(null)
  useCommands('Apply', [
    { title: 'Go to Apply', needs: 'write', icon: Check, keys: 'a', run: () => apply.current?.focus() },
  ])
  const picked = describeSelection(selectionOf(review))
  const working = (chat.status === 'working' && !chat.waits_until) || chat.status === 'needs_you'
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
        <Button
          needs="write"
          icon={MessageSquareText}
          onClick={() => void openDialog(<SendComments chatId={chat.id} />)}
        >
          Send {plural(comments.length, 'comment')}
        </Button>
      )}
      <Button needs="write" disabled={disabled} onClick={() => actions.discard()}>
        Discard {picked ? 'selected' : 'all'}
      </Button>
      <Button needs="write" disabled={disabled} onClick={actions.commit}>
        Apply and commit…
      </Button>
      <Button needs="write" ref={apply} look="primary" icon={Check} disabled={disabled} onClick={() => actions.apply()}>
        Apply {picked ? 'selected' : 'all'}
      </Button>
    </div>
  )
}
