import {
  type ChangedFile,
  type Changes,
  type Chat,
  type CheckoutStatus,
  type Comment,
  type Finding,
  hasCode,
  type Selection,
  type TrialMerge,
} from '@tenuto/contracts'
import { createContext, useContext, useEffect, useMemo, useState } from 'react'
import { create } from 'zustand'
import { persist } from 'zustand/middleware'
import { api, queries, queryOf, refresh } from '../daemon/api.ts'
import { useConnection } from '../daemon/live.ts'

/** By path: the whole file, or some of its hunks. */
export type Picks = ReadonlyMap<string, 'file' | string[]>

/** What every part of the review page works on. */
export interface Review {
  chat: Chat
  /** Set when the page shows one turn's diff, which can only be read. */
  taskId: string | undefined
  changes: Changes
  checkout: CheckoutStatus | undefined
  merge: TrialMerge | undefined
  comments: Comment[]
  findings: (Finding & { outdated: boolean })[]
  picks: Picks
  /** An empty list of hunks unpicks the file. */
  pick(paths: string[], what: 'file' | string[]): void
}

export const ReviewContext = createContext<Review | null>(null)

export function useReview(): Review {
  const review = useContext(ReviewContext)
  if (!review) throw new Error('This belongs inside the review page.')
  return review
}

const NO_PICKS: Picks = new Map()

/** What is picked belongs to the files as they were. `lapsed` tells that one of them changed, which clears it all. */
export function usePicks({ files }: Changes): Pick<Review, 'picks' | 'pick'> & { lapsed: boolean; clear(): void } {
  const digests = useMemo(() => new Map(files.map((file) => [file.path, file.digest])), [files])
  const [state, setState] = useState({ digests, picks: NO_PICKS })
  const lapsed = [...state.picks.keys()].some((path) => state.digests.get(path) !== digests.get(path))
  const picks = lapsed ? NO_PICKS : state.picks
  return {
    picks,
    lapsed,
    clear: () => setState({ digests, picks: NO_PICKS }),
    pick: (paths, what) => {
      const next = new Map(picks)
      for (const path of paths) {
        if (what.length > 0) next.set(path, what)
        else next.delete(path)
      }
      setState({ digests, picks: next })
    },
  }
}

/** With nothing picked, everything. */
export function selectionOf({ changes, picks }: Review): Selection {
  const { revision } = changes
  if (picks.size === 0) return { revision }
  const paths = [...picks].flatMap(([path, what]) => (what === 'file' ? path : []))
  const hunk_ids = [...picks.values()].flatMap((what) => (what === 'file' ? [] : what))
  return { revision, ...(paths.length > 0 && { paths }), ...(hunk_ids.length > 0 && { hunk_ids }) }
}

const REST_MS = 1000
const MOST_MARKS = 10_000
const VIEWED_KEY = 'tenuto.viewed'

/** A mark names the file's digest, so it lapses when the file changes. */
export const useViewed = create<{ marks: string[] }>()(persist(() => ({ marks: [] as string[] }), { name: VIEWED_KEY }))
// Another tab's marks would otherwise be overwritten by the next one made here.
addEventListener('storage', ({ key }) => key === VIEWED_KEY && useViewed.persist.rehydrate())

export function viewedMark(chat: Chat, file: ChangedFile): string {
  return `${chat.id} ${file.digest} ${file.path}`
}

export function toggleViewed(mark: string): void {
  useViewed.setState(({ marks }) => ({
    marks: marks.includes(mark) ? marks.filter((other) => other !== mark) : [...marks, mark].slice(-MOST_MARKS),
  }))
}

export async function refreshReview(id: string): Promise<void> {
  await Promise.all([
    refreshChanges(id),
    refresh('getCheckoutStatus', { id }),
    refresh('listComments', { id }),
    refresh('listApplies', { chat_id: id }),
    refresh('listDiscards', { id }),
  ])
}

/** A refusal shows that the checkout has changed since the page last looked at it. */
export function refreshRefused(id: string, error: unknown): void {
  if (hasCode(error, 'conflict')) void refresh('getTrialMerge', { id })
  if (hasCode(error, 'branch_changed')) void refresh('getCheckoutStatus', { id })
}

/** A trial merge reads the whole checkout, so nothing waits for it. A new revision has one of its own. */
async function refreshChanges(id: string): Promise<void> {
  const revision = (): string | undefined =>
    queries.getQueryData<Changes>(queryOf('getChanges', { id }).queryKey)?.revision
  const before = revision()
  await refresh('getChanges', { id })
  if (revision() === before) void refresh('getTrialMerge', { id })
}

/** Reads the review again whenever a turn, another tab or the terminal changes it. */
export function useReviewFeed(chat: Chat): void {
  const { id } = chat
  const live = useConnection((connection) => connection.live)
  const [from, setFrom] = useState({ seq: chat.last_seq })
  useEffect(() => {
    const reread = pacedRefresh(id)
    const stop = live?.watchChat(id, from.seq, {
      onFrame: ({ type }) => {
        if (type === 'changes_updated' || type === 'system_message') reread.ask()
        if (type === 'changes_updated' || type === 'reviews_updated') void refresh('listChatReviews', { id })
        if (type === 'comments_updated') void refresh('listComments', { id })
      },
      onResync: async () => {
        setFrom({ seq: (await api.getChat({ id })).last_seq })
        await Promise.all([refreshReview(id), refresh('listChatReviews', { id })])
      },
    })
    return () => {
      stop?.()
      reread.stop()
    }
  }, [id, live, from])
}

/** A read stages a file that keeps growing, which asks for the next read. So each one ends, and rests, before another. */
function pacedRefresh(id: string): { ask(): void; stop(): void } {
  let [wanted, busy] = [false, false]
  const run = async (): Promise<void> => {
    busy = true
    while (wanted) {
      wanted = false
      await refreshReview(id)
      if (wanted) await new Promise((resolve) => setTimeout(resolve, REST_MS))
    }
    busy = false
  }
  return {
    ask: () => {
      wanted = true
      if (!busy) void run()
    },
    stop: () => {
      wanted = false
    },
  }
}
