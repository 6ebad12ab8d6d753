import type { Api } from '@tenuto/client'
import { CHECKS_WORDS } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { fileSummary } from '../terminal/diff.ts'
import { shortId } from '../terminal/words.ts'

/** A command as the user would type it where they are: in the shell, or in a chat. */
export function commandFor({ chatId }: Invocation, words: string, chat?: { id: string }): string {
  const argument = chat && chat.id !== chatId ? ` ${shortId(chat.id)}` : ''
  return `\`${chatId ? '/' : 'tenuto '}${words}${argument}\``
}

export function conflictAdvice(invocation: Invocation, chat: { id: string }): string {
  const [byAgent, byHand] = ['sync --resolve', 'resolve edit'].map((words) => commandFor(invocation, words, chat))
  return `${byAgent} has the agent merge your edits, and ${byHand} lets you.`
}

/** The first `most` of a chat's staged files, or null if it has none. When some are cut, `taskId`'s own come first. */
export async function stagedSummary(api: Api, id: string, most: number, taskId?: string): Promise<string | null> {
  const { files } = await api.getChanges({ id })
  if (files.length === 0) return null
  const own = files.length > most && taskId ? (await api.getChanges({ id, task_id: taskId })).files : []
  const paths = new Set(own.map(({ path }) => path))
  const { checks } = await api.getChat({ id })
  const summary = fileSummary(
    [...files.filter(({ path }) => paths.has(path)), ...files.filter(({ path }) => !paths.has(path))],
    most,
  )
  return checks === 'none' ? summary : `${summary}\n${CHECKS_WORDS[checks]}`
}
