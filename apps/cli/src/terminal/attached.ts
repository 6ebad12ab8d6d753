import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { constants } from 'node:os'
import { text } from 'node:stream/consumers'
import { TenutoError } from '@tenuto/contracts'
import { forStream, print } from './output.ts'

interface Options {
  cwd?: string
  env?: NodeJS.ProcessEnv
  input?: string
  /** Collects the output in place of showing it. */
  capture?: boolean
}

/** Hands the terminal to a program, and gives its exit status as a shell would. */
export async function runAttached(
  command: string,
  args: string[],
  { input, capture, ...options }: Options = {},
): Promise<{ status: number; stdout: string; stderr: string }> {
  const output = capture ? 'pipe' : 'inherit'
  const child = spawn(command, args, { ...options, stdio: [input === undefined ? 'inherit' : 'pipe', output, output] })
  // The terminal sends Ctrl-C to the program too, and it is the program's to act on.
  const leaveToChild = (): void => {}
  const passOn = (): void => void child.kill('SIGTERM')
  process.on('SIGINT', leaveToChild).on('SIGTERM', passOn)
  child.stdin?.on('error', leaveToChild).end(input)
  try {
    const closed = once(child, 'close') as Promise<[number | null, NodeJS.Signals]>
    const [[code, signal], stdout, stderr] = await Promise.all([
      closed,
      child.stdout ? text(child.stdout) : '',
      child.stderr ? text(child.stderr) : '',
    ])
    return { status: code ?? 128 + constants.signals[signal], stdout, stderr }
  } catch (cause) {
    const missing = (cause as NodeJS.ErrnoException).code === 'ENOENT'
    const why = missing ? 'it is not on the PATH' : 'it is not a program that you may run'
    throw new TenutoError('command_failed', `Cannot run ${command}: ${why}.`, { cause })
  } finally {
    process.off('SIGINT', leaveToChild).off('SIGTERM', passOn)
  }
}

/** Prints text, through `$PAGER` if it is taller than the terminal. */
export async function page(text: string): Promise<void> {
  const pager = process.env.PAGER ?? 'less'
  const fits = !process.stdout.isTTY || text.split('\n').length < process.stdout.rows
  if (fits || !pager.trim()) return print(text)
  const input = `${forStream(process.stdout, text)}\n`
  const { status } = await runAttached('sh', ['-c', pager], { env: { LESS: 'FRX', ...process.env }, input })
  const missing = status === 127
  if (missing) print(text)
}
