import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { findChat } from '../lookup/chat.ts'
import { color, report, success } from '../terminal/output.ts'
import { textFrom } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { shortId } from '../terminal/words.ts'
import { byPrefix, currentTarget } from './find.ts'

export async function init(invocation: Invocation, { bootstrap }: { bootstrap?: boolean }): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.initWorkspace({ bootstrap }), ({ folder, written }) =>
    written.length > 0 ? success(`Wrote ${written.join(', ')} in ${folder}.`) : `${folder} already has every file.`,
  )
}

export async function files(invocation: Invocation): Promise<void> {
  const { api, project_id } = await currentTarget(invocation)
  report(invocation, await api.getWorkspace({ project_id }), ({ folder, files, overrides }) => {
    const present = [...files, ...overrides].filter(({ digest }) => digest !== null)
    const rows = present.map(({ name, path, problem }) => [name, path, color.yellow(problem ?? '')])
    return rows.length > 0 ? table(rows) : `${folder} has none. \`tenuto memory init\` writes templates.`
  })
}

export async function pin(invocation: Invocation, chat: string, words: string[]): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await findChat(api, chat)
  if (words.length > 0) {
    const text = await textFrom(words, 'the note')
    return report(invocation, await api.addPin({ id, text }), (note) => success(`Pinned as ${shortId(note.id)}.`))
  }
  report(invocation, await api.listPins({ id }), ({ items }) =>
    items.length > 0 ? table(items.map((note) => [shortId(note.id), note.text])) : 'That chat has no pinned notes.',
  )
}

export async function unpin(invocation: Invocation, chat: string, typed: string): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await findChat(api, chat)
  const note = byPrefix((await api.listPins({ id })).items, typed, 'pinned note', `tenuto memory pin ${shortId(id)}`)
  report(invocation, await api.removePin({ id, pin_id: note.id }), () => success('Unpinned.'))
}
