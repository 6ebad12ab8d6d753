import {
  type Apply,
  type CommitOptions,
  describeSelection,
  hasCode,
  type RouteRequest,
  type Routes,
  type Selection,
  type TenutoError,
} from '@tenuto/contracts'
import {
  Download,
  GitBranch,
  GitBranchPlus,
  GitPullRequest,
  ListOrdered,
  RefreshCw,
  RotateCcw,
  ScanSearch,
  Undo2,
} from 'lucide-react'
import { useEffect, useRef, useState } from 'react'
import { toast } from 'sonner'
import { choiceOf } from '../agents/draft.ts'
import { confirmChecks } from '../checks/checks-card.tsx'
import { ALL, api, useApi } from '../daemon/api.ts'
import { startRun } from '../flows/launch.tsx'
import { attempt } from '../kit/attempt.ts'
import { saveFile } from '../kit/copy.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { askText } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import type { Action } from '../kit/menu.tsx'
import { usePane } from '../layout/panes.tsx'
import { publish, saveBranch } from '../pull-requests/publish-dialog.tsx'
import { undoApply } from '../transcript/undo-apply.ts'
import { applyOnAnyBranch, CommitDialog } from './commit-dialog.tsx'
import { type Review, refreshRefused, refreshReview, selectionOf } from './review.ts'
import { worktreeActions } from './worktree-actions.ts'

/** A refusal that the page explains, with a way forward. */
export interface Obstacle {
  during: 'apply' | 'discard' | 'undo' | 'restore' | 'sync'
  error: TenutoError
  /** The ref that a sync was to take. */
  from?: string
  /** What an apply was to take, and whether the checkout's branch had been agreed to. */
  selection?: Selection
  confirm_branch?: boolean
  /** What was on the page when it was refused: the revision, and the picked files or else all. */
  revision: string
  picks: [string, 'file' | string[]][]
}

type Asked = Pick<Obstacle, 'from' | 'selection' | 'confirm_branch'>
type SyncOptions = Omit<RouteRequest<Routes['syncChat']>, 'id'>

export interface ReviewActions {
  apply(options?: { selection?: Selection; confirm_branch?: boolean }): Promise<void>
  discard(selection?: Selection): Promise<void>
  undo(): Promise<void>
  commit(): void
  /** A conflict goes to the agent with `resolve`, and is left to the user with `by_hand`. */
  sync(options?: SyncOptions): Promise<void>
  codeReview(): Promise<void>
  dismiss(): Promise<void>
  obstacle: Obstacle | null
  busy: boolean
  lastApply: Apply | undefined
  menu: Action[]
}

export function useReviewActions(review: Review, clearPicks: () => void): ReviewActions {
  const { chat, taskId, changes } = review
  const { id } = chat
  const pane = usePane()
  const [obstacle, setObstacle] = useState<Obstacle | null>(null)
  const [busy, setBusy] = useState(false)
  const lastApply = useApi('listApplies', { chat_id: id, ...ALL }).data?.items.find((each) => each.status === 'applied')
  const lastDiscard = useApi('listDiscards', { id, ...ALL }).data?.items.find((each) => each.status === 'discarded')

  const isOpen = useRef(false)
  useEffect(() => {
    isOpen.current = true
    return () => {
      isOpen.current = false
    }
  }, [])

  const act = async (during: Obstacle['during'], action: () => Promise<unknown>, asked: Asked = {}): Promise<void> => {
    setObstacle(null)
    setBusy(true)
    try {
      await action()
      await refreshReview(id)
      clearPicks()
    } catch (error) {
      if (!hasCode(error, 'conflict', 'stale_revision', 'branch_changed', 'turn_running', 'unsafe_path')) throw error
      // A toast's button outlives the page that would explain it.
      if (!isOpen.current) throw error
      refreshRefused(id, error)
      const whole: Obstacle['picks'] = changes.files.map((file) => [file.path, 'file'])
      const { paths, hunk_ids, revision = changes.revision } = asked.selection ?? {}
      const picked = review.picks.size > 0 ? [...review.picks] : whole
      // What an earlier refusal left out stays out.
      const picks = picked.filter(
        ([path, what]) =>
          !(paths ?? hunk_ids) || (what === 'file' ? paths?.includes(path) : hunk_ids?.includes(what[0] ?? '')),
      )
      setObstacle({ during, error, ...asked, revision, picks })
    } finally {
      setBusy(false)
    }
  }
  const offer = (text: string, label: string, action: () => unknown): void => {
    toast.success(text, { id: `review ${id}`, action: { label, onClick: () => attempt(action) } })
  }
  const undo = (applyId = lastApply?.id ?? ''): Promise<void> =>
    act('undo', async () => {
      if (!(await undoApply(applyId))) return
      toast.dismiss(`review ${id}`)
      toast.success('Taken back out of your checkout.')
    })
  const restore = (discardId = lastDiscard?.id ?? ''): Promise<void> =>
    act('restore', async () => {
      await api.restoreDiscard({ id: discardId })
      toast.dismiss(`review ${id}`)
      toast.success('The changes are back in the chat.')
    })
  const apply: ReviewActions['apply'] = async ({ selection = selectionOf(review), confirm_branch } = {}) => {
    if (!confirm_branch && !(await confirmChecks(chat, 'Apply'))) return
    await act(
      'apply',
      async () => {
        const { apply_id, paths } = await api.applyChanges({ id, ...selection, confirm_branch })
        offer(`Applied ${amount(selection, paths)} to your checkout.`, 'Undo', () => undo(apply_id))
      },
      { selection, confirm_branch },
    )
  }
  const discard = (selection = selectionOf(review)): Promise<void> =>
    act('discard', async () => {
      const { discard_id, paths } = await api.discardChanges({ id, ...selection })
      offer(
        `Discarded ${selection.hunk_ids ? describeSelection(selection) : `changes in ${plural(paths.length, 'file')}`}.`,
        'Restore',
        () => restore(discard_id),
      )
    })
  const commit = async (): Promise<void> => {
    if (!(await confirmChecks(chat, 'Commit'))) return
    const selection = selectionOf(review)
    const onCommit = async (commit: CommitOptions): Promise<void> => {
      const applied = await applyOnAnyBranch({ id, ...selection, commit }).catch((error: unknown) => {
        refreshRefused(id, error)
        throw error
      })
      const text = `Applied ${amount(selection, applied.paths)}, as ${plural(applied.commits.length, 'commit')}.`
      await act('apply', async () => offer(text, 'Undo', () => undo(applied.apply_id)))
    }
    void openDialog(<CommitDialog chatId={id} selection={selection} onCommit={onCommit} />)
  }
  const sync = (options: SyncOptions = {}): Promise<void> =>
    act(
      'sync',
      async () => {
        // A conflict is settled with the ref that it was met with.
        const from = options.from ?? (options.resolve || options.by_hand ? obstacle?.from : undefined)
        const { paths, conflicts, task_id } = await api.syncChat({ id, ...choiceOf(id), ...options, from })
        if (task_id) toast('The agent is resolving the conflict. Review its result, then apply.')
        else if (conflicts.length === 0)
          toast.success(paths.length > 0 ? `Brought in ${plural(paths.length, 'file')}.` : 'Already up to date.')
      },
      { from: options.from },
    )
  const syncFrom = (): void =>
    askText({
      title: 'Sync from a branch',
      action: 'Sync',
      label: 'Branch, tag or commit',
      placeholder: 'origin/main',
      onSubmit: (from) => sync({ from }),
    })
  const codeReview = (): Promise<void> => {
    const launch = { flow_name: 'code-review', input: { target: 'chat' }, agent: chat.agent ?? undefined }
    return startRun({ pane, projectId: chat.project_id, chat }, { ...launch, model: chat.model ?? undefined })
  }
  const savePatch = async (): Promise<void> => saveFile(`chat-${id}.patch`, await api.getPatch({ id, task_id: taskId }))

  const none = changes.files.length === 0
  const readOnly = taskId !== undefined
  const menu: Action[] = [
    { title: 'Run a code review', needs: 'write', icon: ScanSearch, hidden: none || readOnly, run: codeReview },
    { title: 'Sync with the checkout', needs: 'write', icon: RefreshCw, hidden: readOnly, run: () => sync() },
    { title: 'Sync from a branch…', needs: 'write', icon: GitBranch, hidden: readOnly, run: syncFrom },
    {
      title: 'Land with other chats…',
      needs: 'write',
      icon: ListOrdered,
      hidden: none || readOnly,
      run: () => pane.go(`/projects/${chat.project_id}/landings`),
    },
    { title: 'Undo the last apply', needs: 'write', icon: Undo2, hidden: !lastApply || readOnly, run: () => undo() },
    {
      title: 'Restore the last discard',
      needs: 'write',
      icon: RotateCcw,
      hidden: !lastDiscard || readOnly,
      run: () => restore(),
    },
    { title: 'Save as a patch', icon: Download, hidden: none, run: savePatch },
    {
      title: 'Commit to a new branch…',
      needs: 'write',
      icon: GitBranchPlus,
      hidden: none || readOnly,
      run: () => saveBranch(chat, selectionOf(review)),
    },
    {
      needs: 'write',
      title: chat.outcome === 'pull_request' ? 'Update the pull request…' : 'Open a pull request…',
      icon: GitPullRequest,
      hidden: none || readOnly,
      run: () => publish(chat, selectionOf(review)),
    },
    ...worktreeActions(chat, pane),
  ]
  const dismiss = (): Promise<void> => refreshReview(id).then(() => setObstacle(null))
  return { apply, commit, discard, undo: () => undo(), sync, codeReview, dismiss, obstacle, busy, lastApply, menu }
}

function amount(selection: Selection, paths: string[]): string {
  return selection.hunk_ids ? describeSelection(selection) : plural(paths.length, 'file')
}
