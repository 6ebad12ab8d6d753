// For a page that opens on a chat. Imported early, so that the daemon answers while the rest of the app loads.
import { ALL, queries, queryOf } from '../daemon/api.ts'
import { useSession, watchToken } from '../daemon/token.ts'
import { readChatAhead } from '../transcript/use-transcript.ts'

/** A daemon that takes longer is waited for in sight, with "Loading…". */
const PATIENCE_MS = 150

function readAhead(): Promise<unknown> {
  const { token, invitation } = useSession.getState()
  const chatId = /^\/chats\/(\w+)$/.exec(location.pathname)?.[1]
  if (!token || invitation || !chatId) return Promise.resolve()
  return Promise.all([
    readChatAhead(chatId),
    queries.prefetchQuery(queryOf('getMe', {})),
    queries.prefetchQuery(queryOf('listProjects', ALL)),
    // Else code is laid out in a font of the system first. If this one does not come, it still is.
    document.fonts.load('1em "JetBrains Mono Variable"').catch(() => {}),
  ])
}

watchToken()

/** Resolves when the app is best drawn: once, with its first answers, rather than again for each of them. */
export const firstAnswers = Promise.race([readAhead(), new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))])
