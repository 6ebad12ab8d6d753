import type { Api } from '@tenuto/client'
import { type Changes, type Chat, ConflictSide, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connectToChat } from '../lookup/chat.ts'
import { UsageError } from '../terminal/failure.ts'
import { report, success } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { editText } from './editor.ts'
import { filesNamed, showWarnings } from './selection.ts'

/** Settles conflicts by a side or in the editor. One with the checkout that no sync has brought in yet is brought in. */
export async function resolve(
  invocation: Invocation,
  how: string,
  typed: string | undefined,
  options: { file?: string[] },
): Promise<void> {
  const { data: side } = ConflictSide.safeParse(how)
  if (!side && how !== 'edit') throw new UsageError(`The way to settle it is "mine", "agent" or "edit", not "${how}".`)
  const { api, chat, id } = await connectToChat(invocation, typed)
  const { named, marked } = await bringIn(api, chat, options.file)
  let paths: string[] = []
  if (side) paths = (await api.chooseSide({ id, side, paths: named })).paths
  else for (const path of named.filter((each) => marked.includes(each))) paths.push(...(await edit(api, id, path)))
  const changes = await api.getChanges({ id })
  showWarnings(changes)
  if (openIn(changes).some((path) => named.includes(path))) process.exitCode = 1
  const done = side ? `Took ${side === 'mine' ? 'your' : "the agent's"} side of` : 'Settled'
  report(invocation, { chat_id: id, revision: changes.revision, paths }, () =>
    paths.length > 0 ? success(`${done} ${printableLine(paths.join(', '))}.`) : '',
  )
}

async function bringIn(
  api: Api,
  chat: Chat,
  typed: string[] | undefined,
): Promise<{ named: string[]; marked: string[] }> {
  const { id } = chat
  const among = async (paths: string[]): Promise<string[]> => {
    if (paths.length === 0) throw new TenutoError('invalid_state', 'No conflict waits to be settled.')
    const files = paths.map((path) => ({ path, old_path: null }))
    return (await filesNamed(api, chat, files, typed, 'No conflict waits to be settled')).map(({ path }) => path)
  }
  let changes = await api.getChanges({ id })
  if (openIn(changes).length === 0) {
    await among((await api.getTrialMerge({ id })).paths)
    await api.syncChat({ id, by_hand: true })
    changes = await api.getChanges({ id })
  }
  return { named: await among(openIn(changes)), marked: changes.marked }
}

function openIn({ marked, conflicts }: Changes): string[] {
  return [...new Set([...marked, ...conflicts.flatMap(({ paths }) => paths)])]
}

async function edit(api: Api, id: string, path: string): Promise<string[]> {
  const file = await api.getConflict({ id, path })
  return editText(path, file.text, async (text) =>
    text === file.text ? [] : (await api.editConflict({ id, ...file, text })).paths,
  )
}
