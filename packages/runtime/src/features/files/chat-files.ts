import { Folder } from '@tenuto/agents'
import { MAX_EDITED_BYTES, messageOf, TenutoError, type TextFile } from '@tenuto/contracts'
import { encodeLike, withEndingsOf } from '@tenuto/formats'
import type { Store } from '@tenuto/worktrees'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import type { ChatRow } from '../../store/chat-row.ts'
import type { InputOf } from '../../workspace/holders.ts'
import type { Kernel } from '../feature.ts'
import { toTextFile } from './text.ts'

type Save = InputOf<'saveFile'>

/** A chat's files for a person to read and edit. Reading builds no worktree, and takes none from a worker. */
export class ChatFiles {
  readonly #saves = new KeyedQueue()

  constructor(private readonly deps: Kernel) {}

  /** As they are now or, during a turn, as they were before it. */
  async view(chatId: string): Promise<{ store: Store; commit: string }> {
    const { stages, snapshots } = this.deps
    const { store, stage, project } = await stages.readFresh(chatId)
    return {
      store,
      commit: stage?.checkpoint ?? (await snapshots.take(project, chatId, { kind: 'chat', chatId })).commit,
    }
  }

  async read(chatId: string, path: string): Promise<TextFile> {
    const { stages, holders, home } = this.deps
    const { chat, worktree } = await stages.read(chatId)
    if (chat.worktree_path === worktree.path && (await worktree.exists())) return readIn(worktree.path, home, path)
    const onWorker = await holders?.readFile(chat, path)
    return onWorker ?? this.readStaged(chatId, path)
  }

  /** Never a file that git ignores, which is where keys are kept. */
  async readStaged(chatId: string, path: string): Promise<TextFile> {
    const { store, commit } = await this.view(chatId)
    return foundFile(path, await store.readFile(commit, path))
  }

  /** It is a hand edit, and needs no slot. */
  async save(chatId: string, file: Save): Promise<TextFile> {
    const { stages } = this.deps
    const { chat } = await stages.read(chatId)
    if (chat.hidden || chat.access === 'read_only')
      throw new TenutoError('invalid_state', 'This chat only reads its files.')
    const saved = await this.#write(chat, file)
    await stages.readFresh(chatId)
    return saved
  }

  async #write({ id, holder }: ChatRow, file: Save): Promise<TextFile> {
    const { previews, holders, home } = this.deps
    if (holders && holder !== null) {
      const { answer, link } = await holders.edit(id, 'saveFile', file)
      link.destroy()
      return answer
    }
    const { cwd } = await previews.open(id)
    return this.#saves.run(id, () => saveIn(cwd, home, file))
  }
}

/** From the worktree at `root`, on the host whose home is `home`. */
export function readIn(root: string, home: string, path: string): Promise<TextFile> {
  return inFolder(root, home, async (folder) =>
    foundFile(path, await folder.read(await folder.locate(path), MAX_EDITED_BYTES)),
  )
}

/** The caller runs one at a time in a worktree. */
export function saveIn(root: string, home: string, { path, text, digest }: Save): Promise<TextFile> {
  return inFolder(root, home, async (folder) => {
    const file = await folder.locateWritable(path)
    const before = await folder.read(file, MAX_EDITED_BYTES)
    const old = before && toTextFile(path, before)
    if ((old?.digest ?? null) !== digest) {
      const how = !old ? 'has been deleted' : digest ? 'has changed' : 'exists already'
      throw new TenutoError('conflict', `${path} ${how}, so it was not saved.`)
    }
    const bytes = encodeLike(before, withEndingsOf(old?.text ?? '', text))
    const saved = toTextFile(path, bytes)
    await folder.write(file, bytes)
    return saved
  })
}

function foundFile(path: string, bytes: Buffer | null): TextFile {
  if (!bytes) throw new TenutoError('not_found', `This chat has no file ${path}.`)
  return toTextFile(path, bytes)
}

async function inFolder(root: string, home: string, work: (folder: Folder) => Promise<TextFile>): Promise<TextFile> {
  try {
    return await work(await Folder.open(root, home))
  } catch (cause) {
    throw cause instanceof TenutoError ? cause : new TenutoError('invalid_request', messageOf(cause), { cause })
  }
}
