import fs from 'node:fs'
import path from 'node:path'
import { TenutoError, type WorkspaceFile, WorkspaceName } from '@tenuto/contracts'
import { decodeText, encodeLike } from '@tenuto/formats'
import { screen } from '../text/screen.ts'
import { readWorkspaceFiles, replaceFile, saveOne } from './files.ts'

const TEMPLATES = import.meta.glob<string>('./templates/*.md', { query: '?raw', import: 'default', eager: true })
const UNTRUSTED = 'It is not in use. Read it, then run `tenuto project trust`.'

/** A project's own workspace files, and whether the user has trusted them as they are. */
export type Overrides = (projectId: string) => Promise<{ files: WorkspaceFile[]; trusted: boolean }>

/** The files that the user writes for every agent. Each change reads and writes in one step, so two cannot interleave. */
export class Workspace {
  readonly #folder: () => string
  readonly #overrides: Overrides

  constructor(folder: () => string, overrides: Overrides) {
    this.#folder = folder
    this.#overrides = overrides
  }

  get folder(): string {
    return this.#folder()
  }

  /** One for every name, there or not. */
  files(): WorkspaceFile[] {
    const present = readWorkspaceFiles(this.folder)
    return WorkspaceName.options.map(
      (name) =>
        present.find((file) => file.name === name) ?? {
          name,
          path: path.join(this.folder, name),
          text: '',
          digest: null,
          problem: null,
        },
    )
  }

  file(name: WorkspaceName): WorkspaceFile {
    return this.files()[WorkspaceName.options.indexOf(name)] as WorkspaceFile
  }

  async overrides(projectId: string): Promise<WorkspaceFile[]> {
    const { files, trusted } = await this.#overrides(projectId)
    return trusted ? files : files.map((file) => ({ ...file, problem: UNTRUSTED }))
  }

  /** What a new session in a project is given. A template that nobody has filled in says nothing. */
  async inEffect(projectId: string): Promise<WorkspaceFile[]> {
    const { files, trusted } = await this.#overrides(projectId)
    return this.files()
      .map((file) => (trusted && files.find(({ name }) => name === file.name)) || file)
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

function templateOf(name: WorkspaceName): string {
  return TEMPLATES[`./templates/${name.toLowerCase()}`] ?? ''
}

function isBlank({ name, text }: WorkspaceFile): boolean {
  return text.trim() === '' || (name !== 'BOOTSTRAP.md' && text.trim() === templateOf(name).trim())
}
