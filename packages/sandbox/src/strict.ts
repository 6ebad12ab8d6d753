import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { childEnvironment } from './environment.ts'

/** The top-level folders that stay visible. All others are hidden, and with them the sockets that programs keep there. */
const SYSTEM = /^(usr|s?bin|lib\w*|etc|opt|nix|gnu|snap|sys|proc|dev|tmp)$/
/** A confined project is shown only the programs in these, since services keep their data there too. */
const MIXED = ['/opt', '/usr/src', '/usr/local/src', '/usr/local/var']
const SYSTEM_SECRETS = ['/etc/shadow', '/etc/shadow-', '/etc/gshadow', '/etc/gshadow-', '/etc/ssh', '/etc/ssl/private']

/** Relative to the user's home: what compilers and package managers need besides the folders on the PATH. */
const TOOLCHAINS = [
  '.asdf',
  '.bun',
  '.cache/node/corepack',
  '.cargo',
  '.config/git',
  '.config/mise',
  '.deno',
  '.gitconfig',
  '.local/lib',
  '.local/pipx',
  '.local/share/fnm',
  '.local/share/mise',
  '.local/share/pipx',
  '.local/share/pnpm',
  '.local/share/pypoetry',
  '.local/share/uv/python',
  '.local/share/uv/tools',
  '.m2/repository',
  '.nvm',
  '.pyenv',
  '.rbenv',
  '.rustup',
  '.sdkman',
  '.tool-versions',
  '.volta',
  'go/pkg/mod',
]

/** These often hold a token. */
const GIT_SETTINGS = ['.config/git', '.gitconfig']
/** How a version manager finds its toolchains when HOME is another folder. */
const TOOLCHAIN_VARIABLES = {
  ASDF_DATA_DIR: '.asdf',
  MISE_DATA_DIR: '.local/share/mise',
  NVM_DIR: '.nvm',
  PYENV_ROOT: '.pyenv',
  RBENV_ROOT: '.rbenv',
  RUSTUP_HOME: '.rustup',
  VOLTA_HOME: '.volta',
}

const PLACE_VARIABLE =
  /^(PATH|HOME|USER|LOGNAME|SHELL|TZ|LANG|LANGUAGE|LC_\w+|(CARGO|RUSTUP|JAVA|PNPM|VOLTA)_HOME|GOPATH|GOROOT|(PYENV|RBENV)_ROOT|(NVM|ASDF_DATA)_DIR|SSL_CERT_(FILE|DIR))$/
const DATABASE_VARIABLE = /^(DATABASE_URL|PG[A-Z]+)$/

export const MOST_OPEN_FILES = 4096
export const LARGEST_FILE_BYTES = 2 ** 30
const BLOCK_BYTES = 512

/** No core dumps either. A limit that is already lower stays. */
export const WITH_LIMITS = [
  '/bin/sh',
  '-c',
  `{ ulimit -c 0; ulimit -n ${MOST_OPEN_FILES}; ulimit -f ${LARGEST_FILE_BYTES / BLOCK_BYTES}; } 2>/dev/null; exec "$@"`,
  'sh',
]

/** What the strict policy does beyond the read-only one. Each of `homes` becomes an empty folder that is thrown away. */
export function strictPaths(homes: string[], isConfined: boolean): Record<'hidden' | 'private' | 'readable', string[]> {
  const others = fs
    .readdirSync('/', { withFileTypes: true })
    .filter((top) => top.isDirectory() && !SYSTEM.test(top.name))
  // A service account's home can be a system folder, such as / or /usr/sbin.
  const ownHomes = homes.filter((home) => home !== '/' && !/^\/(usr|s?bin|etc|dev)(\/|$)/.test(home))
  return {
    hidden: [...others.map(({ name }) => `/${name}`), ...SYSTEM_SECRETS, ...(isConfined ? MIXED : [])],
    private: [...ownHomes, '/var/tmp'],
    readable: toolchainsIn(homes, isConfined),
  }
}

export function toolchainsIn(homes: string[], isConfined: boolean): string[] {
  const names = TOOLCHAINS.filter((name) => !isConfined || !GIT_SETTINGS.includes(name))
  return homes.flatMap((home) => names.map((name) => path.join(home, name)))
}

/** The top-level folders of the system, and the links beside them. A folder that is made later is then not seen. */
export function systemRoots(): { folders: string[]; links: string[] } {
  const all = fs.readdirSync('/', { withFileTypes: true })
  const folders = all.filter((top) => top.isDirectory() && SYSTEM.test(top.name) && !/^(proc|dev|tmp)$/.test(top.name))
  const links = all.filter((top) => top.isSymbolicLink())
  return { folders: folders.map(({ name }) => `/${name}`), links: links.map(({ name }) => `/${name}`) }
}

/** What in `folder` is closed to other users, and open to the daemon's, such as a service's file of variables. */
export function closedToOthers(folder: string): string[] {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = `${folder}/${entry.name}`
    const stats = entry.isSymbolicLink() ? undefined : fs.statSync(file, { throwIfNoEntry: false })
    if (!stats) return []
    if (!(stats.mode & fs.constants.S_IROTH)) return [file]
    return entry.isDirectory() && stats.mode & fs.constants.S_IXOTH ? closedToOthers(file) : []
  })
}

/** All that a confined project gets of the daemon's environment: where programs are, the locale, and an open proxy. */
export function memberEnvironment(): Record<string, string> {
  const toolchains = Object.entries(TOOLCHAIN_VARIABLES)
    .map(([name, folder]) => [name, path.join(os.homedir(), folder)] as const)
    .filter(([, folder]) => fs.existsSync(folder))
  const inherited = Object.entries(childEnvironment({})).filter(
    ([name, value]) => PLACE_VARIABLE.test(name) || (/^(https?|no)_proxy$/i.test(name) && !value.includes('@')),
  )
  return Object.fromEntries([...toolchains, ...inherited])
}

/** Whether a variable says where things are, the database of the user's own program included. None is a provider's key. */
export function isBasicVariable(name: string): boolean {
  return PLACE_VARIABLE.test(name) || DATABASE_VARIABLE.test(name)
}
