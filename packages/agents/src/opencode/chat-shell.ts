import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { sha256 } from '@tenuto/formats/digest'
import { findProgram, shellWords } from '@tenuto/sandbox'

const POINTER = '.git/tenuto-shell'
/** opencode does not run commands in these either. */
const NOT_POSIX = ['fish', 'nu']

/** One value of opencode's `shell` gives each chat its own, since the file is read from the folder of the session. */
export function shellSetting({ folder }: { folder?: string }): string {
  return `{file:${'../'.repeat(folder ? folder.split('/').length : 0)}${POINTER}}`
}

interface ChatShell {
  /** The server's folder of shells, which no agent can write to. */
  folder: string
  cwd: string
  /** The shell that opencode would have used. */
  wanted: string | undefined
  env: Record<string, string>
  /** The words that put a command under a guard of the chat's own. */
  guard: string
}

/** Makes the shell of the chat in `cwd`, which starts the real one without the server's password. Gives its path. */
export async function installShell({ folder, cwd, wanted, env, guard }: ChatShell): Promise<string> {
  const usable = [wanted, env.SHELL, 'bash'].filter((name) => name && !NOT_POSIX.includes(path.basename(name)))
  const real = usable.map((name = '') => findProgram(name, env)).find(Boolean) ?? '/bin/sh'
  // opencode tells the model which shell it has by this name.
  const script = path.join(folder, sha256(cwd, 16), path.basename(real))
  const text = `#!/bin/sh\nunset OPENCODE_SERVER_PASSWORD\nexec ${guard} ${shellWords([real])} "$@"\n`
  await fs.mkdir(path.dirname(script), { recursive: true })
  await fs.writeFile(script, text, { mode: 0o700 })
  await point(cwd, script)
  return script
}

/** The worktree is the agent's to change, so no link in it is followed. */
async function point(cwd: string, script: string): Promise<void> {
  const pointer = path.join(cwd, POINTER)
  await fs.mkdir(path.dirname(pointer), { recursive: true })
  if (!(await fs.lstat(path.dirname(pointer))).isDirectory()) {
    throw new TenutoError(
      'agent_unavailable',
      `${path.dirname(pointer)} is a link. Remove it, and Tenuto makes it again.`,
    )
  }
  await fs.rm(pointer, { force: true, recursive: true })
  await fs.writeFile(pointer, script, { flag: 'wx' })
}
