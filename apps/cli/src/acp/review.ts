import { randomUUID } from 'node:crypto'
import type * as acp from '@agentclientprotocol/sdk'
import { type Apply, type ChangedFile, type Changes, hasCode, type Selection, TenutoError } from '@tenuto/contracts'
import { everyItem } from '../connection/pages.ts'
import { count, shortId } from '../terminal/words.ts'
import { diffContent, textContent } from './reply-relay.ts'
import { chooseAlone } from './requests.ts'
import { literal, type Thread } from './thread.ts'

/** An editor gets both sides of a file whole, so there are bounds. */
const MOST_FILES = 50
const MOST_BYTES = 2 ** 20
const SUBMODULE_MODE = '160000'

/** A chat's staged changes in the editor. Nothing is applied that the editor has not been told of. */
export class Review {
  readonly #thread: Thread
  /** The digest of each staged file as it was last shown. */
  #seen = new Map<string, string>()

  constructor(thread: Thread) {
    this.#thread = thread
  }

  async takeAsSeen(): Promise<void> {
    this.#markSeen((await this.#changes()).files)
  }

  async showNew(): Promise<void> {
    const { files } = await this.#changes()
    await this.#show(files.filter((file) => this.#isNew(file)))
    this.#seen = new Map(files.map(({ path, digest }) => [path, digest]))
  }

  async diff(typed: string): Promise<void> {
    const changes = await this.#changes()
    for (const { path, message } of changes.warnings) this.#thread.remark(literal(`${path}: ${message}`))
    await this.#show(select(changes, typed).files)
  }

  async apply(typed: string): Promise<void> {
    const { selection, files } = select(await this.#changes(), typed)
    const unseen = files.filter((file) => this.#isNew(file))
    if (unseen.length > 0) {
      await this.#show(unseen)
      throw new TenutoError(
        'stale_revision',
        'These changed since you last saw them. Send `/apply` again to take them.',
      )
    }
    const paths = await this.#apply(selection, false)
    this.#thread.remark(paths ? `Applied ${named(paths)}. \`/undo\` takes it back.` : 'Nothing was applied.')
    for (const path of paths ?? []) this.#seen.delete(path)
  }

  async discard(typed: string): Promise<void> {
    const { api, chatId: id } = this.#thread
    const { paths } = await api.discardChanges({ id, ...select(await this.#changes(), typed).selection })
    for (const path of paths) this.#seen.delete(path)
    this.#thread.remark(`Discarded ${named(paths)}. \`/undo\` brings it back.`)
  }

  async undo(): Promise<void> {
    const { api, chatId } = this.#thread
    const applies = await everyItem((page) => api.listApplies({ chat_id: chatId, ...page }))
    const discards = await everyItem((page) => api.listDiscards({ id: chatId, ...page }))
    const [latest] = [...applies, ...discards]
      .filter(({ status }) => status === 'applied' || status === 'discarded')
      .sort((a, b) => b.created_at.localeCompare(a.created_at))
    if (!latest) throw new TenutoError('not_found', 'There is no apply or discard to undo in this chat.')
    const wasApply = latest.status === 'applied'
    const undone = await (wasApply ? this.#undoApply(latest.id, false) : api.restoreDiscard({ id: latest.id }))
    if (!undone) return this.#thread.remark('Nothing was undone.')
    this.#thread.remark(`Undid the ${wasApply ? 'apply' : 'discard'} of ${named(undone.paths)}.`)
    await this.showNew()
  }

  /** Null if the user thought better of it, here and in `#apply`. */
  async #undoApply(id: string, confirm_branch: boolean): Promise<Apply | null> {
    try {
      return await this.#thread.api.undoApply({ id, confirm_branch })
    } catch (error) {
      if (!hasCode(error, 'branch_changed') || confirm_branch) throw error
      const chosen = await chooseAlone(this.#thread, { toolCallId: randomUUID(), title: error.message }, [
        { optionId: 'undo', name: 'Undo it here', kind: 'allow_once' },
        { optionId: 'keep', name: 'Keep it applied', kind: 'reject_once' },
      ])
      return chosen === 'undo' ? this.#undoApply(id, true) : null
    }
  }

  async #apply(selection: Selection, confirm_branch: boolean): Promise<string[] | null> {
    const { api, chatId: id } = this.#thread
    try {
      return (await api.applyChanges({ id, ...selection, confirm_branch })).paths
    } catch (error) {
      if (hasCode(error, 'conflict') && error.details.in_edits) {
        const advice = `\`tenuto sync --resolve ${shortId(id)}\` has the agent merge your edits first.`
        throw new TenutoError('conflict', `${error.message}\n\n${advice}`, error)
      }
      if (!hasCode(error, 'branch_changed') || confirm_branch) throw error
      return (await this.#confirmBranch()) ? this.#apply(selection, true) : null
    }
  }

  async #confirmBranch(): Promise<boolean> {
    const { branch, checkout_branch } = await this.#thread.api.getCheckoutStatus({ id: this.#thread.chatId })
    const [from, to] = [branch, checkout_branch].map((name) => name ?? 'a detached HEAD')
    const title = `The chat started on ${from}, and the checkout is now on ${to}`
    const chosen = await chooseAlone(this.#thread, { toolCallId: randomUUID(), title }, [
      { optionId: 'apply', name: `Apply to ${to}`, kind: 'allow_once' },
      { optionId: 'keep', name: 'Keep it staged', kind: 'reject_once' },
    ])
    return chosen === 'apply'
  }

  async #show(files: ChangedFile[]): Promise<void> {
    if (files.length === 0) return
    const content: acp.ToolCallContent[] = []
    for (const file of files.slice(0, MOST_FILES)) content.push(...(await this.#contentOf(file)))
    const rest = files.length - MOST_FILES
    if (rest > 0) content.push(textContent(`And ${count(rest, 'more file')}: \`/diff\` takes a file or folder.`))
    const title = `Staged ${count(files.length, 'file')}: /apply merges, /discard drops`
    const call = { toolCallId: randomUUID(), title, content }
    this.#thread.send({ sessionUpdate: 'tool_call', ...call, kind: 'edit', status: 'completed' })
    this.#markSeen(files)
  }

  async #contentOf(file: ChangedFile): Promise<acp.ToolCallContent[]> {
    const { api, chatId: id, project } = this.#thread
    const { path, operation, old_path, old_mode, new_mode } = file
    const fact = (text: string): acp.ToolCallContent => textContent(literal(`${path}: ${text}`))
    if (file.binary || [old_mode, new_mode].includes(SUBMODULE_MODE)) return [fact(`${operation}, not text`)]
    const [before, after] = await Promise.all([
      operation === 'add' ? null : api.getFileContent({ id, path, side: 'old' }),
      operation === 'delete' ? null : api.getFileContent({ id, path, side: 'new' }),
    ])
    if ([before, after].some((side) => side && side.size > MOST_BYTES)) return [fact(`${operation}, too large to show`)]
    const diff = { path, old_text: (await before?.text()) ?? null, new_text: (await after?.text()) ?? '' }
    return [
      ...(operation === 'rename' ? [fact(`renamed from ${old_path}`)] : []),
      ...(operation === 'delete' ? [fact('deleted')] : []),
      ...(old_mode && new_mode && old_mode !== new_mode ? [fact(`mode ${old_mode} → ${new_mode}`)] : []),
      diffContent(diff, project.path),
    ]
  }

  #changes(): Promise<Changes> {
    return this.#thread.api.getChanges({ id: this.#thread.chatId })
  }

  #isNew({ path, digest }: ChangedFile): boolean {
    return this.#seen.get(path) !== digest
  }

  #markSeen(files: ChangedFile[]): void {
    for (const { path, digest } of files) this.#seen.set(path, digest)
  }
}

/** `typed` is nothing, one path with any spaces, or several paths. A folder stands for its files. */
function select({ revision, files }: Changes, typed: string): { selection: Selection; files: ChangedFile[] } {
  if (files.length === 0) throw new TenutoError('no_changes', 'Nothing is staged.')
  if (!typed) return { selection: { revision }, files }
  const under = (word: string): ChangedFile[] =>
    files.filter(({ path }) => `${path}/`.startsWith(`${word.replace(/^\.\/|\/+$/g, '')}/`))
  const words = under(typed).length > 0 ? [typed] : typed.split(/\s+/)
  const stray = words.find((word) => under(word).length === 0)
  if (stray) throw new TenutoError('not_found', `Nothing is staged in ${literal(stray)}. \`/diff\` shows what is.`)
  const chosen = [...new Set(words.flatMap(under))]
  return { selection: { revision, paths: chosen.map(({ path }) => path) }, files: chosen }
}

function named(paths: string[]): string {
  return paths.length === 1 ? literal(paths.join()) : count(paths.length, 'file')
}
