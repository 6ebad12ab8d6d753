import type { Invocation } from '../action.ts'
import { type ChatOptions, deleteIfUnused, openChat } from '../chats/start.ts'
import { connect } from '../connection/connect.ts'
import { showError, UsageError } from '../terminal/failure.ts'
import { color, note } from '../terminal/output.ts'
import { shortId } from '../terminal/words.ts'
import { dispatch, isExit, slashNames } from './dispatch.ts'
import { Input } from './input.ts'
import { Session } from './session.ts'
import { startingAgent } from './starting-agent.ts'

export async function chat(invocation: Invocation, typed: string | undefined, options: ChatOptions): Promise<void> {
  if (invocation.json) throw new UsageError('A chat has no JSON form. Use `tenuto run --json`.')
  const connection = await connect(invocation)
  const { api } = connection
  const opened = await openChat(api, invocation, { ...options, chat: typed })
  const agent = await startingAgent(api, options.agent, opened.chat).catch(async (error) => {
    if (opened.isNew) await deleteIfUnused(api, opened.chat.id)
    throw error
  })
  const chat = options.ask ? await api.updateChat({ id: opened.chat.id, access: 'read_only' }) : opened.chat
  let names: string[] = []
  const input = new Input(() => names)
  const session = new Session(connection, invocation, input, { chat, agent }, options)
  await session.enter(chat, opened.isNew)
  names = await slashNames(session)

  let failed = false
  for (;;) {
    const line = (await input.read(session.label))?.trim()
    if (line === undefined || isExit(line)) break
    if (line === '') continue
    try {
      await connection.revive()
      await dispatch(session, line)
      names = await slashNames(session)
    } catch (error) {
      failed = true
      showError(error)
    }
  }
  // A person has seen each error; a script learns of them from the status.
  process.exitCode = failed && !process.stdin.isTTY ? 1 : 0
  if (await session.leave()) note(color.dim(`\`tenuto chat ${shortId(session.chat.id)}\` comes back here.`))
}
