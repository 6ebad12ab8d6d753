import { type ChildProcess, spawn } from 'node:child_process'
import { Readable } from 'node:stream'
import { AwakeTimer } from '@tenuto/contracts'

/** A filter that hangs must not hold a chat for ever. */
const TIMEOUT_MS = 15 * 60_000
const KEPT_STDERR_BYTES = 16 * 2 ** 20

/** No git outlives the process that started it. */
const running = new Set<ChildProcess>()
const killAll = (): void => {
  for (const child of running) child.kill()
}

export interface Launch {
  cwd: string
  env: Record<string, string | undefined>
  input?: Uint8Array | string | Readable | undefined
  signal?: AbortSignal | undefined
}

/** `failure` says why git did not start, or did not run to its end. */
export type Ending = { code: number; stderr: string } | { failure: Error }

export interface GitProcess {
  stdout: Readable
  /** Never rejects. It waits for `stdout` to be read, unless git is stopped. */
  ended: Promise<Ending>
  stop(reason: Error): void
}

/** Uses Node's own `spawn`: a library's streams and handlers cost as much as a short git does. */
export function startGit(args: string[], { cwd, env, input, signal }: Launch): GitProcess {
  let child: ChildProcess
  try {
    signal?.throwIfAborted()
    child = spawn('git', args, { cwd, env, stdio: [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'] })
  } catch (error) {
    return { stdout: Readable.from([]), ended: Promise.resolve({ failure: error as Error }), stop() {} }
  }
  let failure: Error | undefined
  const stop = (reason: Error): void => {
    failure ??= reason
    child.kill()
    // A filter may still hold the pipes.
    for (const pipe of [child.stdin, child.stdout, child.stderr]) pipe?.destroy()
  }
  const abort = (): void => stop(new Error('it was cancelled', { cause: signal?.reason }))
  const timer = new AwakeTimer(TIMEOUT_MS, () => stop(new Error(`it took over ${TIMEOUT_MS / 60_000} minutes`)))
  signal?.addEventListener('abort', abort)
  if (running.add(child).size === 1) process.on('exit', killAll)
  feed(child, input, stop)
  const stderr = keepEnd(child.stderr)
  const ended = new Promise<Ending>((resolve) => {
    child.on('error', stop).on('close', (code, killedBy) => {
      timer.clear()
      signal?.removeEventListener('abort', abort)
      if (running.delete(child) && running.size === 0) process.off('exit', killAll)
      if (!failure && code !== null) resolve({ code, stderr: stderr() })
      else resolve({ failure: failure ?? new Error(`it was killed with ${killedBy}`) })
    })
  })
  return { stdout: child.stdout ?? Readable.from([]), ended, stop }
}

function feed(child: ChildProcess, input: Launch['input'], stop: (reason: Error) => void): void {
  if (input instanceof Readable) {
    input.on('error', stop)
    child.on('close', () => input.destroy())
  }
  // It has no pipes if the process is out of file handles.
  if (!child.stdin) return
  // Git may end before it has read everything, and its exit code then says why.
  child.stdin.on('error', () => {})
  if (input instanceof Readable) input.pipe(child.stdin)
  else child.stdin.end(input)
}

function keepEnd(stream: Readable | null): () => string {
  const chunks: Buffer[] = []
  let size = 0
  stream?.on('data', (chunk: Buffer) => {
    chunks.push(chunk)
    size += chunk.length
    while (size > KEPT_STDERR_BYTES) size -= chunks.shift()?.length ?? size
  })
  return () => Buffer.concat(chunks).toString().trim()
}
