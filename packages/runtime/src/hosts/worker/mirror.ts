import path from 'node:path'
import type { Config, ProjectSettings } from '@tenuto/contracts'
import { Store } from '@tenuto/worktrees'
import type { ProjectRow } from '../../projects/project-row.ts'
import { ProjectSettingsReader } from '../../projects/project-settings.ts'
import { Layout } from '../../worktrees/layout.ts'
import { CHAT_OWNER_PREFIX } from '../../worktrees/stage.ts'

type Push = (chatId: string, store: Store, name: string, commit: string) => Promise<void>

/** A worker's copy of a store. Every commit is pinned before a row names it, and here that sends it to the front. */
export class MirrorStore extends Store {
  readonly #push: Push

  constructor(projectFolder: string, push: Push) {
    super(projectFolder)
    this.#push = push
  }

  override async pin(owner: string, name: string, commit: string): Promise<void> {
    if (owner.startsWith(CHAT_OWNER_PREFIX) && (await this.pinned(owner, name)) !== commit) {
      await this.#push(owner.slice(CHAT_OWNER_PREFIX.length), this, name, commit)
    }
    await super.pin(owner, name, commit)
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
    return new MirrorStore(path.join(this.projectsRoot, projectId), this.#push)
  }
}

/** A project's settings as the front last gave them. */
export class MirrorSettings extends ProjectSettingsReader {
  readonly byProject = new Map<string, ProjectSettings>()

  override read(project: ProjectRow): ProjectSettings {
    return this.byProject.get(project.id) ?? {}
  }
}
