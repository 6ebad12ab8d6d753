import type { Chat } from '@tenuto/contracts'
import { useEffect, useRef } from 'react'
import { api } from '../../daemon/api.ts'

/** Has the daemon get the worktree and the agent ready, once a message is being typed. One that is put in whole is about to be sent. */
export function useWarming(chat: Chat, agent: string | undefined, text: string): void {
  const last = useRef({ text, warmed: '' })
  useEffect(() => {
    const { current } = last
    const isTyping = current.text !== '' && current.text !== text && /^[^\s/!]/.test(text)
    const wish = `${chat.id} ${chat.access} ${agent}`
    current.text = text
    if (!isTyping || !agent || chat.status === 'working' || current.warmed === wish) return
    current.warmed = wish
    // The message itself will be told of whatever is wrong.
    api.warmChat({ id: chat.id, agent }).catch(() => {})
  }, [chat, agent, text])
}
