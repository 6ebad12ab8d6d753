import { Folder } from '@tenuto/agents'
import { MAX_EDITED_BYTES, messageOf, TenutoError, type TextFile } from '@tenuto/contracts'
import { encodeLike } from '@tenuto/formats'
import type { Store } from '@tenuto/worktrees'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import type { Kernel } from '../feature.ts'
import { toTextFile, withEndingsOf } from './text.ts'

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
    const { chat, worktree } = await this.deps.stages.read(chatId)
    const isHere = chat.worktree_path === worktree.path && (await worktree.exists())
    const stored = async (): Promise<Buffer | null> => {
      const { store, commit } = await this.view(chatId)
      return store.readFile(commit, path)
    }
    const bytes = await (isHere
      ? this.#in(worktree.path, async (folder) => folder.read(await folder.locate(path), MAX_EDITED_BYTES))
      : stored())
    if (!bytes) throw new TenutoError('not_found', `This chat has no file ${path}.`)
    return toTextFile(path, bytes)
  }

  /** It is a hand edit, and needs no slot. */
  async save(
    chatId: string,
    { path, text, digest }: { path: string; text: string; digest: string | null },
  ): Promise<TextFile> {
    const { stages, previews } = this.deps
    const { chat } = await stages.read(chatId)
    if (chat.hidden || chat.access === 'read_only')
      throw new TenutoError('invalid_state', 'This chat only reads its files.')
    const { cwd } = await previews.open(chatId)
    const write = async (folder: Folder): Promise<TextFile> => {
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
    }
    const saved = await this.#saves.run(chatId, () => this.#in(cwd, write))
    await stages.readFresh(chatId)
    return saved
  }

  async #in<Result>(root: string, work: (folder: Folder) => Promise<Result>): Promise<Result> {
    try {
      return await work(await Folder.open(root, this.deps.home))
    } catch (cause) {
      throw cause instanceof TenutoError ? cause : new TenutoError('invalid_request', messageOf(cause), { cause })
    }
  }
}
