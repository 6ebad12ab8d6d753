import { Attachment, PLAN_MODE, type TurnChoice } from '@tenuto/contracts'
import { useCallback, useMemo } from 'react'
import { z } from 'zod'
import { create } from 'zustand'

const Draft = z.object({
  text: z.string(),
  attachments: z.array(Attachment),
  /** What was picked for the next turn; absent means as the chat has it. */
  agent: z.string().optional(),
  model: z.string().optional(),
  mode: z.string().optional(),
  /** The same until the draft changes, so that sending again after a lost answer cannot double the message. */
  key: z.string(),
})
export type Draft = z.infer<typeof Draft>

export type ChangeDraft = (change: Partial<Draft> | ((draft: Draft) => Partial<Draft>)) => void

const PREFIX = 'tenuto.draft.'

/** By their names in storage. They outlive a composer, as an upload or a send that changes them may. */
const useDrafts = create<Record<string, Draft>>(() => ({}))

/** A chat's unsent message, which outlives a reload and is the same in all tabs. */
export function useDraft(chatId: string): [Draft, ChangeDraft] {
  const name = PREFIX + chatId
  const stored = useMemo(() => read(name), [name])
  const change = useCallback<ChangeDraft>((change) => changeDraft(chatId, change), [chatId])
  return [useDrafts((drafts) => drafts[name]) ?? stored, change]
}

export function changeDraft(chatId: string, change: Parameters<ChangeDraft>[0]): void {
  const old = draftOf(chatId)
  const draft = { ...old, ...(typeof change === 'function' ? change(old) : change), key: newKey() }
  useDrafts.setState({ [PREFIX + chatId]: draft })
  write(PREFIX + chatId, draft)
}

/** What the composer shows, for a message that is sent from elsewhere. The daemon fills in the rest as the composer does. */
export function choiceOf(chatId: string): TurnChoice {
  const { agent, model, mode } = draftOf(chatId)
  return { agent, model, mode }
}

/** For a plan that has been approved. */
export function leavePlanMode(chatId: string): void {
  if (draftOf(chatId).mode === PLAN_MODE) changeDraft(chatId, { mode: undefined })
}

function draftOf(chatId: string): Draft {
  return useDrafts.getState()[PREFIX + chatId] ?? read(PREFIX + chatId)
}

export function watchDrafts(): void {
  addEventListener('storage', ({ key }) => key?.startsWith(PREFIX) && useDrafts.setState({ [key]: read(key) }))
}

/** `crypto.randomUUID` exists only over HTTPS and on localhost. */
function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-')
}

function read(name: string): Draft {
  try {
    return Draft.parse(JSON.parse(localStorage.getItem(name) ?? ''))
  } catch {
    return { text: '', attachments: [], key: newKey() }
  }
}

function write(name: string, draft: Draft): void {
  const empty = !draft.text && draft.attachments.length === 0 && !draft.agent && !draft.model && !draft.mode
  try {
    if (empty) localStorage.removeItem(name)
    else localStorage.setItem(name, JSON.stringify(draft))
  } catch {
    // Storage is full. The text is still in the box, and an older draft must not come back in its place.
    localStorage.removeItem(name)
  }
}
