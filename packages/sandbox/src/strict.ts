import fs from 'node:fs'
import path from 'node:path'

/** The top-level folders that stay visible. All others are hidden, and with them the sockets that programs keep there. */
const SYSTEM = /^(usr|s?bin|lib\w*|etc|opt|nix|gnu|snap|sys|proc|dev|tmp)$/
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
export function strictPaths(homes: string[]): Record<'hidden' | 'private' | 'readable', string[]> {
  const others = fs
    .readdirSync('/', { withFileTypes: true })
    .filter((top) => top.isDirectory() && !SYSTEM.test(top.name))
  // A service account's home can be a system folder, such as / or /usr/sbin.
  const ownHomes = homes.filter((home) => home !== '/' && !/^\/(usr|s?bin|etc|dev)(\/|$)/.test(home))
  return {
    hidden: [...others.map(({ name }) => `/${name}`), ...SYSTEM_SECRETS],
    private: [...ownHomes, '/var/tmp'],
    readable: toolchainsIn(homes),
  }
}

export function toolchainsIn(homes: string[]): string[] {
  return homes.flatMap((home) => TOOLCHAINS.map((name) => path.join(home, name)))
}

/** Whether a variable says where things are, the database of the user's own program included. None is a provider's key. */
export function isBasicVariable(name: string): boolean {
  return PLACE_VARIABLE.test(name) || DATABASE_VARIABLE.test(name)
}
