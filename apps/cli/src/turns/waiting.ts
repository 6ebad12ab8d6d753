import type { Api } from '@tenuto/client'
import { shortId } from '../terminal/words.ts'
import type { TurnPlace } from './follow.ts'

const LOOK_EVERY_MS = 1000

/** Says why a queued message does not start, whenever that takes someone to act. Returns what stops the looking. */
export function explainWait(api: Api, place: TurnPlace, say: (reason: string) => void): () => void {
  let said: string | null = null
  let stopped = false
  const look = async (): Promise<void> => {
    // Whoever follows the turn hears of a daemon that is away, and the next look tries again.
    const reason = await reasonToWait(api, place).catch(() => said)
    if (stopped) return
    if (reason !== null && reason !== said) say(reason)
    said = reason
    timer.refresh()
  }
  const timer = setTimeout(look, LOOK_EVERY_MS)
  return () => {
    stopped = true
    clearTimeout(timer)
  }
}

async function reasonToWait(api: Api, { chatId, taskId }: TurnPlace): Promise<string | null> {
  const { status } = await api.getChat({ id: chatId })
  const { state, waiting_reason } = await api.getTask({ id: taskId })
  if (state !== 'pending') return null
  if (waiting_reason) return `Waiting for a worker. ${waiting_reason}`
  if (status !== 'needs_you') return null
  return `An earlier turn in this chat waits for your answer. Give it in the web app, or in \`tenuto chat ${shortId(chatId)}\`.`
}
