import { Attachment } from '@tenuto/contracts'
import { useCallback, useRef, useState } from 'react'
import { z } from 'zod'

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

/** A chat's unsent message, which outlives a reload. */
export function useDraft(chatId: string): [Draft, ChangeDraft] {
  const name = `tenuto.draft.${chatId}`
  const [draft, setDraft] = useState(() => read(name))
  const latest = useRef(draft)
  const change = useCallback<ChangeDraft>(
    (change) => {
      const old = latest.current
      latest.current = { ...old, ...(typeof change === 'function' ? change(old) : change), key: newKey() }
      setDraft(latest.current)
      write(name, latest.current)
    },
    [name],
  )
  return [draft, change]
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
