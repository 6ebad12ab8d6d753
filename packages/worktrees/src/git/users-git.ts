import { Readable } from 'node:stream'
import { AwakeTimer, messageOf, TenutoError } from '@tenuto/contracts'
import type { SimpleGit } from 'simple-git'
import { repoFreeEnvironment } from './git.ts'
import type { Repo } from './repo.ts'

/** A hook may run a test suite without printing a word. */
const SILENCE_MS = 15 * 60_000
const MAX_SHOWN_OUTPUT = 8000
/** The library holds all that git and its hooks print. */
export const MAX_PRINTED_BYTES = 32 * 2 ** 20

/** Runs git in the checkout as the user would, with their settings and hooks. A failure carries what those printed. */
export async function usersGit<Result>(
  { root, confined }: Repo,
  work: (git: SimpleGit) => Promise<Result>,
): Promise<Result> {
  const { simpleGit } = await import('simple-git')
  const env = repoFreeEnvironment()
  const flooded = new AbortController()
  const silent = new AbortController()
  const git = simpleGit({
    abort: AbortSignal.any([flooded.signal, silent.signal]),
    baseDir: root,
    allowEnvironment: Object.keys(env),
    // Otherwise git is told to refuse abbreviated options, in the user's hooks too.
    unsafe: { allowAbbreviatedOptions: true, allowUnsafeHooksPath: confined },
    config: confined ? ['core.hooksPath=/dev/null'] : [],
    // Left to itself, the library takes a failure that prints nothing for a success.
    errors: (error, { exitCode, stdOut, stdErr }) =>
      exitCode === 0
        ? error
        : (error instanceof Error && error) || Buffer.concat([...stdOut, ...stdErr, Buffer.from('\n')]),
  })
  const silence = new AwakeTimer(SILENCE_MS, () => silent.abort())
  let isRunning = true
  let printed = 0
  git.outputHandler((_command, stdout, stderr) => {
    for (const stream of [stdout, stderr]) {
      stream.on('data', (chunk: Buffer) => {
        if (isRunning) silence.refresh()
        printed += chunk.length
        if (printed <= MAX_PRINTED_BYTES) return
        flooded.abort()
        if (stream instanceof Readable) stream.destroy()
      })
    }
  })
  try {
    return await work(git.env(env))
  } catch (cause) {
    if (flooded.signal.aborted) {
      throw new TenutoError('git_failed', 'A git hook printed over 32 MiB, and was stopped. Make it print less.')
    }
    const reason = silent.signal.aborted ? `it was silent for ${SILENCE_MS / 60_000} minutes` : messageOf(cause)
    throw new TenutoError('git_failed', `git failed: ${reason.trim().slice(-MAX_SHOWN_OUTPUT)}`, { cause })
  } finally {
    // What a hook left running may go on printing.
    isRunning = false
    silence.clear()
  }
}
