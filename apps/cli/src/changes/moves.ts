import type { Api } from '@tenuto/client'
import { hasCode, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { findTurn, readTurns, type Turn } from '../chats/history.ts'
import { connect } from '../connection/connect.ts'
import { connectToChat, likeliestChat, titleOf } from '../lookup/chat.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk, cancelledByUser, choose, requireConsent } from '../terminal/prompts.ts'
import { ago, count, dotted, shortId } from '../terminal/words.ts'
import { resultOf, watchTurn } from '../turns/watch.ts'
import { commandFor } from './hints.ts'
import { showWarnings } from './selection.ts'

export async function rewind(
  invocation: Invocation,
  typed: string | undefined,
  options: { turn?: string; yes?: boolean },
): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  const turn = options.turn ? await findTurn(api, id, options.turn) : await chooseTurn(api, invocation, id)
  const { warning } = await api.rewindChat({ id, task_id: turn.id, dry_run: true })
  if (warning) await requireConsent(invocation, options, warning)
  const rewound = await api.rewindChat({ id, task_id: turn.id })
  report(invocation, { chat_id: id, task_id: turn.id, ...rewound }, () =>
    success(`The worktree is as turn ${turn.number} left it. Rewind to a later turn to go forward again.`),
  )
}

export async function fork(
  invocation: Invocation,
  typed: string | undefined,
  { turn, title }: { turn?: string; title?: string },
): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  const task_id = turn && (await findTurn(api, id, turn)).id
  report(invocation, await api.forkChat({ id, task_id, title }), (chat) => {
    const next = `${commandFor(invocation, 'chat', chat)} goes on there.`
    return `${success(`Forked into ${shortId(chat.id)}, "${titleOf(chat)}".`)} ${color.dim(next)}`
  })
}

export async function sync(
  invocation: Invocation,
  typed: string | undefined,
  { byHand, ...options }: { from?: string; byHand?: boolean; resolve?: boolean; agent?: string },
): Promise<void> {
  const connection = await connect(invocation)
  const chat = await likeliestChat(connection.api, invocation, typed)
  const advise = (error: TenutoError): TenutoError => {
    const again = (flag: string): string =>
      commandFor(invocation, `sync ${options.from ? `--from ${options.from} ` : ''}${flag}`, chat)
    const advice = `${again('--resolve')} hands the conflict to the agent, and ${again('--by-hand')} to you.`
    return new TenutoError('conflict', `${error.message}\n${advice}`, error)
  }
  const synced = await connection.api.syncChat({ id: chat.id, by_hand: byHand, ...options }).catch((error) => {
    throw hasCode(error, 'conflict') ? advise(error) : error
  })
  if (synced.task_id) {
    note(`Asking the agent to settle ${printableLine(synced.conflicts.join(', '))}`)
    const task = await watchTurn(connection, invocation, { chatId: chat.id, taskId: synced.task_id })
    const changes = await connection.api.getChanges({ id: chat.id })
    showWarnings(changes)
    if (changes.conflicts.length > 0 || changes.warnings.some(({ path }) => synced.conflicts.includes(path)))
      process.exitCode = 1
    return report(invocation, { ...synced, ...resultOf(task), warnings: changes.warnings }, () => '')
  }
  if (synced.conflicts.length > 0) {
    showWarnings(await connection.api.getChanges({ id: chat.id }))
    process.exitCode = 1
  }
  report(invocation, { chat_id: chat.id, ...synced }, ({ paths }) =>
    success(paths.length > 0 ? `Brought ${count(paths.length, 'file')} into the chat.` : 'The chat is up to date.'),
  )
}

async function chooseTurn(api: Api, invocation: Invocation, chatId: string): Promise<Turn> {
  const lister = `tenuto chats turns ${shortId(chatId)}`
  if (!canAsk(invocation)) throw new UsageError(`Name the turn with --turn. \`${lister}\` lists them.`)
  const options = (await readTurns(api, chatId)).toReversed().map((turn) => ({
    value: turn,
    label: `${turn.number}  ${turn.text.slice(0, 60)}`,
    hint: dotted(turn.agent, count(turn.changed_files, 'file'), ago(turn.created_at)),
  }))
  if (options.length === 0) throw new TenutoError('not_found', 'This chat has no turns yet.')
  const turn = await choose('Rewind to the end of which turn?', options)
  if (!turn) throw cancelledByUser()
  return turn
}
