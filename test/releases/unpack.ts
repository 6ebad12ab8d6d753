import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { brotliDecompressSync } from 'node:zlib'
import { programPath } from '../support/programs.ts'
import { Repo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'

export const SERVER_DUMP = 'database.sql'

/** Each has a folder of its name, and another, `NAME-server`, for its home on a PostgreSQL server. */
export function releases(): string[] {
  return fs.readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name) && !name.endsWith('-server'))
}

export function releaseFolder(release: string, kind: 'embedded' | 'server' = 'embedded'): string {
  return path.join(import.meta.dirname, kind === 'server' ? `${release}-server` : release)
}

/** As the release's backup states it. */
export function schemaVersionOf(release: string): number {
  const backup = path.join(releaseFolder(release), 'backup.tar.gz')
  return JSON.parse(execFileSync('tar', ['-xzOf', backup, 'tenuto-backup.json'], { encoding: 'utf8' })).schema_version
}

export function serverProgram(name: string): string {
  return path.join(path.dirname(fs.realpathSync(programPath('postgres'))), name)
}

export function unpackHome(folder: string, place = scratchFolder()) {
  const input = brotliDecompressSync(fs.readFileSync(path.join(folder, 'home.tar.br')))
  execFileSync('tar', ['-x', '--no-same-owner'], { cwd: place, input })
  return { home: path.join(place, 'home'), repo: new Repo(path.join(place, 'checkout')) }
}

/** Fills the empty database at `url` with that of a server's home which has been unpacked. */
export function loadServerDump(home: string, url: string): void {
  const file = path.join(home, '..', SERVER_DUMP)
  execFileSync(serverProgram('psql'), ['-X', '-q', '-v', 'ON_ERROR_STOP=1', '-f', file, url], { stdio: 'pipe' })
}
