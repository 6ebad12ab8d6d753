import type { Invocation } from '../action.ts'
import { shortId } from '../terminal/words.ts'

/** A command as the user would type it where they are: in the shell, or in a chat. */
export function commandFor({ chatId }: Invocation, words: string, chat?: { id: string }): string {
  const argument = chat && chat.id !== chatId ? ` ${shortId(chat.id)}` : ''
  return `\`${chatId ? '/' : 'tenuto '}${words}${argument}\``
}
