import { randomUUID } from 'node:crypto'
import type * as acp from '@agentclientprotocol/sdk'
import {
  type ChangedFile,
  type Changes,
  checksWarning,
  hasCode,
  type Selection,
  selectFiles,
  TenutoError,
} from '@tenuto/contracts'
import { count, shortId } from '../terminal/words.ts'
import { diffContent, textContent } from './reply-relay.ts'
import { chooseAlone } from './requests.ts'
import { literal, type Thread } from './thread.ts'

/** An editor gets both sides of a file whole, so there are bounds. */
export const MOST_FILES = 50
export const MOST_BYTES = 2 ** 20
const SUBMODULE_MODE = '160000'

/** A chat's staged changes in the editor. Nothing is applied that the editor has not been told of. */
export class Review {
  /** The digest of each staged file as it was last shown. */
  #seen = new Map<string, string>()

  constructor(private readonly thread: Thread) {}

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
    for (const { path, message } of changes.warnings) this.thread.remark(literal(`${path}: ${message}`))
    await this.#show(selectFiles(changes, typed).files)
  }

  async apply(typed: string): Promise<void> {
    const { selection, files } = selectFiles(await this.#changes(), typed)
    const unseen = files.filter((file) => this.#isNew(file))
    if (unseen.length > 0) {
      await this.#show(unseen)
      return this.thread.remark('These changed since you last saw them. Send `/apply` again to take them.')
    }
    const paths = (await this.#confirmChecks()) ? await this.#apply(selection, false) : null
    this.thread.remark(paths ? `Applied ${named(paths)}. \`/undo\` takes it back.` : 'Nothing was applied.')
    for (const path of paths ?? []) this.#seen.delete(path)
  }

  /** Null if the user thought better of it. */
  async #apply(selection: Selection, confirm_branch: boolean): Promise<string[] | null> {
    const { api, chatId: id } = this.thread
    try {
      return (await api.applyChanges({ id, ...selection, confirm_branch })).paths
    } catch (error) {
      if (hasCode(error, 'conflict') && error.details.in_edits) {
        const advice = `Run "tenuto sync --resolve ${shortId(id)}" to have the agent merge your edits first.`
        throw new TenutoError('conflict', `${error.message}\n\n${advice}`, error)
      }
      if (!hasCode(error, 'branch_changed') || confirm_branch) throw error
      return (await this.#confirmBranch()) ? this.#apply(selection, true) : null
    }
  }

  async #confirmChecks(): Promise<boolean> {
    const title = checksWarning(await this.thread.api.getChecks({ id: this.thread.chatId }))
    if (title === null) return true
    const chosen = await chooseAlone(this.thread, { toolCallId: randomUUID(), title }, [
      { optionId: 'apply', name: 'Apply anyway', kind: 'allow_once' },
      { optionId: 'keep', name: 'Keep it staged', kind: 'reject_once' },
    ])
    return chosen === 'apply'
  }

  async #confirmBranch(): Promise<boolean> {
    const { branch, checkout_branch } = await this.thread.api.getCheckoutStatus({ id: this.thread.chatId })
    const [from, to] = [branch, checkout_branch].map((name) => name ?? 'a detached HEAD')
    const title = `The chat started on ${from}, and the checkout is now on ${to}`
    const chosen = await chooseAlone(this.thread, { toolCallId: randomUUID(), title }, [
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
    this.thread.send({ sessionUpdate: 'tool_call', ...call, kind: 'edit', status: 'completed' })
    this.#markSeen(files)
  }

  async #contentOf(file: ChangedFile): Promise<acp.ToolCallContent[]> {
    const { api, chatId: id, project } = this.thread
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
    return this.thread.api.getChanges({ id: this.thread.chatId })
  }

  #isNew({ path, digest }: ChangedFile): boolean {
    return this.#seen.get(path) !== digest
  }

  #markSeen(files: ChangedFile[]): void {
    for (const { path, digest } of files) this.#seen.set(path, digest)
  }
}

function named(paths: string[]): string {
  return paths.length === 1 ? literal(paths.join()) : count(paths.length, 'file')
}
