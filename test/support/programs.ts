import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'

const onPath = (...names: string[]) =>
  (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => names.map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file))

const findChromium = () => onPath('chromium', 'chromium-browser', 'google-chrome')

/** Debian keeps a server's programs off the PATH. */
function findInitdb() {
  const debian = '/usr/lib/postgresql'
  const versions = fs.existsSync(debian) ? fs.readdirSync(debian).sort().reverse() : []
  const installed = versions.map((version) => path.join(debian, version, 'bin/initdb')).find(fs.existsSync)
  return onPath('initdb') ?? installed
}

/** A container may have bubblewrap and forbid its namespaces. */
function findWorkingBubblewrap() {
  const file = onPath('bwrap')
  try {
    if (file)
      execFileSync(file, ['--unshare-user', '--unshare-pid', '--ro-bind', '/', '/', 'true'], { stdio: 'ignore' })
    return file
  } catch {
    return undefined
  }
}

const PROGRAMS = {
  chromium: { install: 'chromium', find: findChromium },
  'headless-chromium': {
    install: 'chromium-headless-shell',
    find: () => onPath('chromium-headless-shell') ?? findChromium(),
  },
  bubblewrap: { install: 'bubblewrap', find: findWorkingBubblewrap },
  postgres: { install: 'postgresql', find: findInitdb },
  pgbouncer: { install: 'pgbouncer', find: () => onPath('pgbouncer') ?? ['/usr/sbin/pgbouncer'].find(fs.existsSync) },
  ngircd: { install: 'ngircd', find: () => onPath('ngircd') ?? ['/usr/sbin/ngircd'].find(fs.existsSync) },
  openssl: { install: 'openssl', find: () => onPath('openssl') },
  ripgrep: { install: 'ripgrep', find: () => onPath('rg') },
  'git-lfs': { install: 'git-lfs', find: () => onPath('git-lfs') },
  'systemd-analyze': { install: 'systemd', find: () => onPath('systemd-analyze') },
  gitea: { install: 'gitea', conda: true, find: () => onPath('gitea') },
  podman: { install: 'podman', find: () => onPath('podman') },
  tmux: { install: 'tmux', find: () => onPath('tmux') },
}

export type Program = keyof typeof PROGRAMS

export function programPath(program: Program): string {
  const file = PROGRAMS[program].find()
  const installer = 'conda' in PROGRAMS[program] ? 'micromamba install -c conda-forge' : 'apt-get install'
  if (!file) throw new Error(`This test needs ${program}. Install it: ${installer} ${PROGRAMS[program].install}`)
  return file
}

/** For `describe.skipIf(lacks('chromium'))`. It says what to install; under `CI=true` it fails instead, if CI can install that. */
export function lacks(...programs: Program[]): boolean {
  try {
    for (const program of programs) programPath(program)
    return false
  } catch (error) {
    const isBeyondCi = programs.some((program) => 'conda' in PROGRAMS[program]) && !onPath('micromamba')
    if (process.env.CI === 'true' && !isBeyondCi) throw error
    process.stderr.write(`Skipped. ${(error as Error).message}\n`)
    return true
  }
}
