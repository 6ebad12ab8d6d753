import fs from 'node:fs'
import path from 'node:path'
import { OWNER_ID, TenutoError, type WorkspaceFile, WorkspaceName } from '@tenuto/contracts'
import { decodeText, encodeLike } from '@tenuto/formats'
import { screen } from '../text/screen.ts'
import { readWorkspaceFiles, replaceFile, saveOne } from './files.ts'

const TEMPLATES = import.meta.glob<string>('./templates/*.md', { query: '?raw', import: 'default', eager: true })
const UNTRUSTED = 'It is not in use. Read it, then run `tenuto project trust`.'

/** The others are about the first admin or their machine. */
export const SHARED_FILES: WorkspaceName[] = ['SOUL.md', 'IDENTITY.md', 'AGENTS.md']

/** A project's own workspace files, and whether the user has trusted them as they are. */
export type Overrides = (projectId: string) => Promise<{ files: WorkspaceFile[]; trusted: boolean }>

/** The files that the user writes for every agent. Each change reads and writes in one step, so two cannot interleave. */
export class Workspace {
  constructor(
    private readonly sharedFolder: () => string,
    private readonly readOverrides: Overrides,
    private readonly folderOfUser = (id: string): string => path.join(sharedFolder(), 'users', id),
    private readonly userId: string = OWNER_ID,
  ) {}

  /** As one user has it. Any but the first admin has the shared files, and a `USER.md` in a folder of their own. */
  of(userId: string = OWNER_ID): Workspace {
    return new Workspace(this.sharedFolder, this.readOverrides, this.folderOfUser, userId)
  }

  get folder(): string {
    return this.sharedFolder()
  }

  /** One for every name that the user has, there or not. */
  files(): WorkspaceFile[] {
    if (this.userId === OWNER_ID) return filesIn(this.folder, WorkspaceName.options)
    return [...filesIn(this.folder, SHARED_FILES), ...filesIn(this.folderOfUser(this.userId), ['USER.md'])]
  }

  file(name: WorkspaceName): WorkspaceFile {
    const file = this.files().find((each) => each.name === name)
    if (!file) throw new TenutoError('forbidden', `${name} is the first admin's own. Write yours in USER.md.`)
    return file
  }

  async overrides(projectId: string): Promise<WorkspaceFile[]> {
    const { files, trusted } = await this.readOverrides(projectId)
    return trusted ? files : files.map((file) => ({ ...file, problem: UNTRUSTED }))
  }

  /** What a new session in a project is given. A template that nobody has filled in says nothing. */
  async inEffect(projectId: string): Promise<WorkspaceFile[]> {
    const { files, trusted } = await this.readOverrides(projectId)
    const isFirstAdmin = this.userId === OWNER_ID
    const repos = files.filter(({ name }) => trusted && (isFirstAdmin || !['USER.md', 'BOOTSTRAP.md'].includes(name)))
    const all = [...repos, ...this.files()]
    return WorkspaceName.options
      .flatMap((name) => all.find((file) => file.name === name) ?? [])
      .filter((file) => file.digest === 'unreadable' || !isBlank(file))
  }

  save({ name, text, digest }: Pick<WorkspaceFile, 'name' | 'text' | 'digest'>): WorkspaceFile {
    return saveOne(name, this.file(name).path, { text, digest })
  }

  /** Writes the templates that are missing, and gives their names. */
  init(bootstrap: boolean): WorkspaceName[] {
    const missing = this.files().filter(({ name, digest }) => digest === null && (bootstrap || name !== 'BOOTSTRAP.md'))
    for (const { name, path } of missing) replaceFile(path, templateOf(name))
    return missing.map(({ name }) => name)
  }

  /** Ends the first conversation: adds what it learned to `USER.md`, and archives `BOOTSTRAP.md`. */
  finishBootstrap(profile: string, now: Date): void {
    const guide = this.file('BOOTSTRAP.md')
    if (guide.digest === null) throw new TenutoError('invalid_state', 'The first conversation is already done.')
    const flaw = screen(profile)
    if (flaw) throw new TenutoError('memory_rejected', `This was not saved. It holds ${flaw}. Take that out.`)
    const user = this.file('USER.md')
    if (user.digest === 'unreadable') throw new TenutoError('invalid_state', `${user.path}: ${user.problem}`)
    this.changeProfile((text) => (isBlank(user) ? `${profile}\n` : `${text.trimEnd()}\n\n${profile}\n`))
    const archive = path.join(this.folder, 'archive')
    fs.mkdirSync(archive, { recursive: true })
    fs.renameSync(guide.path, path.join(archive, `BOOTSTRAP-${now.toISOString().replace(/[:.]/g, '-')}.md`))
  }

  /** Null if `USER.md` cannot be read. */
  profile(): string | null {
    const { text, digest } = this.file('USER.md')
    return digest === 'unreadable' ? null : text
  }

  /** `change` sees the line endings of `USER.md`, and the file keeps its encoding. */
  changeProfile(change: (text: string) => string): void {
    const { path, digest } = this.file('USER.md')
    if (digest === 'unreadable') return
    const bytes = digest === null ? new Uint8Array() : fs.readFileSync(path)
    const text = decodeText(bytes, path)
    const changed = change(text)
    if (changed !== text) replaceFile(path, encodeLike(bytes, changed))
  }
}

function filesIn(folder: string, names: WorkspaceName[]): WorkspaceFile[] {
  const present = readWorkspaceFiles(folder)
  const absent = { text: '', digest: null, problem: null }
  return names.map(
    (name) => present.find((file) => file.name === name) ?? { name, path: path.join(folder, name), ...absent },
  )
}

function templateOf(name: WorkspaceName): string {
  return TEMPLATES[`./templates/${name.toLowerCase()}`] ?? ''
}

function isBlank({ name, text }: WorkspaceFile): boolean {
  return text.trim() === '' || (name !== 'BOOTSTRAP.md' && text.trim() === templateOf(name).trim())
}
