import fs from 'node:fs'
import path from 'node:path'
import { makeRepo, Repo } from './repo.ts'
import { scratchFolder } from './scratch.ts'

/** A folder that is no repo itself. */
export class Folder extends Repo {
  constructor(files: Record<string, string> = {}) {
    super(scratchFolder('folder'))
    this.write(files)
  }

  /** Makes a repo in it, of a user whom git knows. */
  addRepo(name: string, files: Record<string, string> | null): Repo {
    fs.mkdirSync(path.join(this.path, name), { recursive: true })
    return makeRepo(files, path.join(this.path, name)).identify()
  }
}

/** The repos `api` and `web`, each with a file of its name, and a commit of its name on top. */
export function twoRepos(): { folder: Folder; api: Repo; web: Repo } {
  const folder = new Folder()
  const make = (name: string): Repo => {
    const repo = folder.addRepo(name, {})
    repo.commit({ [`${name}.txt`]: 'one\n' }, `Only in ${name}`)
    return repo
  }
  return { folder, api: make('api'), web: make('web') }
}
