import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { scratchFolder, writeFiles } from './scratch.ts'

type Files = Record<string, string | Uint8Array>

/** Keeps the developer's own git settings out of a test. */
export const plainGit = { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' }

/** A user's checkout. */
export class Repo {
  readonly path: string

  constructor(folder: string) {
    this.path = folder
  }

  /** Returns git's output without its last newline. */
  git(...args: string[]): string {
    const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com']
    // Or else each commit starts a second git, to see whether the repo needs packing.
    const noUpkeep = ['-c', 'maintenance.auto=false']
    const options = { cwd: this.path, env: { ...process.env, ...plainGit }, maxBuffer: 2 ** 28 }
    return execFileSync('git', [...identity, ...noUpkeep, ...args], {
      ...options,
      encoding: 'utf8',
      stdio: 'pipe',
    }).replace(/\n$/, '')
  }

  write(files: Files): void {
    writeFiles(this.path, files)
  }

  /** Null if there is no such file. */
  read(name: string): string | null {
    const file = path.join(this.path, name)
    return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : null
  }

  /** Writes `files`, commits everything, and returns the commit. */
  commit(files: Files = {}, message = 'Change files'): string {
    this.write(files)
    this.git('add', '-A')
    const summary = this.git('-c', 'core.abbrev=no', 'commit', '--allow-empty', '-m', message)
    return /^\[.* ([0-9a-f]{40,64})\] /m.exec(summary)?.[1] ?? this.git('rev-parse', 'HEAD')
  }

  /** Tells git who the user is, as Tenuto needs for a commit of theirs. */
  identify(): this {
    fs.appendFileSync(path.join(this.path, '.git/config'), '[user]\n\tname = Dev\n\temail = dev@example.com\n')
    return this
  }
}

let initialConfig: Buffer | undefined

/** As `git init`, less its sample hooks. Git is run once, to learn which settings suit this file system. */
function init(repo: Repo): void {
  const gitFolder = path.join(repo.path, '.git')
  if (!initialConfig) {
    const first = new Repo(scratchFolder('repo'))
    first.git('init', '-q')
    initialConfig = fs.readFileSync(path.join(first.path, '.git/config'))
  }
  for (const folder of ['hooks', 'objects/info', 'objects/pack', 'refs/heads', 'refs/tags'])
    fs.mkdirSync(path.join(gitFolder, folder), { recursive: true })
  writeFiles(gitFolder, { HEAD: 'ref: refs/heads/main\n', config: initialConfig, 'info/exclude': '# Nothing yet\n' })
}

const SAMPLE = { 'README.md': '# Sample\n' }
/** The git folder of the first repo of `SAMPLE`, which the later ones get with no git. */
let sampleGit: Files | undefined

/** A repo on `main` with one commit of `files`, or with no commit if `files` is null. */
export function makeRepo(files: Files | null = SAMPLE, folder = scratchFolder('repo')): Repo {
  const isSample = files === SAMPLE && (!fs.existsSync(folder) || fs.readdirSync(folder).length === 0)
  const repo = new Repo(folder)
  init(repo)
  if (!files) return repo
  repo.write(files)
  if (isSample && sampleGit) {
    repo.write(sampleGit)
    return repo
  }
  repo.git('add', '-A')
  repo.git('commit', '-q', '--allow-empty', '-m', 'Start')
  if (isSample) sampleGit = committedFiles(repo)
  return repo
}

function committedFiles(repo: Repo): Files {
  const names = fs
    .readdirSync(path.join(repo.path, '.git'), { recursive: true, encoding: 'utf8' })
    .map((name) => `.git/${name}`)
  const made = names.filter((name) => /^\.git\/(index|logs|objects|refs)/.test(name))
  const files = made.filter((name) => fs.statSync(path.join(repo.path, name)).isFile())
  return Object.fromEntries(files.map((name) => [name, fs.readFileSync(path.join(repo.path, name))]))
}
