import type { Chat, RunSummary } from '@tenuto/contracts'

export function chatTitle(chat: Chat): string {
  return chat.title || 'New chat'
}

export function runTitle(run: RunSummary): string {
  const focus = run.input.question.trim().slice(0, 200)
  return focus ? `${run.flow_name}: ${focus}` : run.flow_name
}
