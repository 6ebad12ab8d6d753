import path from 'node:path'
import { type Config, messageOf, type ProjectSettings, TenutoError } from '@tenuto/contracts'
import { Store } from '@tenuto/worktrees'
import type { ProjectRow } from '../../../store/project-row.ts'
import { ProjectSettingsReader } from '../../../store/project-settings.ts'
import { Layout } from '../../../workspace/layout.ts'
import { CHAT_OWNER_PREFIX, EXTRAS } from '../../../workspace/stage.ts'

/** The owner of refs to commits that a worker's store is known to hold whole. */
export const SHARED = 'shared'
export const UNSENT = 'unsent'

type Push = (chatId: string, store: Store, name: string, commit: string) => Promise<void>

/** A worker's copy of a store. Every commit is pinned before a row names it, and here that sends it to the front. */
export class MirrorStore extends Store {
  readonly #push: Push

  constructor(projectFolder: string, guardScript: string, push: Push) {
    super(projectFolder, guardScript)
    this.#push = push
  }

  override async pin(owner: string, name: string, commit: string): Promise<void> {
    if (owner.startsWith(CHAT_OWNER_PREFIX) && (await this.pinned(owner, name)) !== commit) {
      await this.#send(owner.slice(CHAT_OWNER_PREFIX.length), name, commit)
    }
    await super.pin(owner, name, commit)
  }

  /** The worktree goes when the hold ends, so work that the front did not take is kept where a person can find it. */
  async #send(chatId: string, name: string, commit: string): Promise<void> {
    try {
      await this.#push(chatId, this, name, commit)
    } catch (cause) {
      if (name === EXTRAS) throw cause
      await super.pin(UNSENT, chatId, commit)
      const kept = `The worker keeps them as refs/tenuto/${UNSENT}/${chatId} in ${this.folder}.`
      throw new TenutoError(cause instanceof TenutoError ? cause.code : 'internal', `${messageOf(cause)} ${kept}`, {
        cause,
      })
    }
  }

  /** For a commit that came from the front. */
  pinReceived(owner: string, name: string, commit: string): Promise<void> {
    return super.pin(owner, name, commit)
  }
}

export class MirrorLayout extends Layout {
  readonly #push: Push

  constructor(home: string, config: Config, push: Push) {
    super(home, config.worktrees)
    this.#push = push
  }

  override store(projectId: string): MirrorStore {
    return new MirrorStore(path.join(this.projectsRoot, projectId), this.guardScript, this.#push)
  }
}

/** A project's settings as the front last gave them. */
export class MirrorSettings extends ProjectSettingsReader {
  readonly byProject = new Map<string, ProjectSettings>()

  override read(project: ProjectRow): ProjectSettings {
    return this.byProject.get(project.id) ?? {}
  }
}
