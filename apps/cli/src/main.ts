import { CommanderError } from 'commander'
import type { Installation } from './action.ts'
import { createProgram } from './program.ts'

const WRONG_USAGE = 2

/** Runs one command and ends the process. `argv` is `process.argv`. */
export async function main({ argv, ...installation }: Installation & { argv: string[] }): Promise<never> {
  const program = createProgram(installation)
  const fail = async (error: unknown): Promise<void> => {
    const { reportFailure } = await import('./terminal/failure.ts')
    reportFailure(error, program.opts().json === true)
  }
  process.stdout.on('error', leaveOnClosedOutput)
  // Its failure can be told to nobody, and a daemon must outlive a log that has no room.
  process.stderr.on('error', () => {})
  process.once('uncaughtException', (error) => fail(error).then(exit))
  try {
    await program.parseAsync(withDefaultCommand(argv))
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE
    else await fail(error)
  }
  return exit()
}

/** With nothing but global options, `tenuto` is `tenuto open`. Commander's own default would swallow a typo. */
function withDefaultCommand(argv: string[]): string[] {
  const words = argv.slice(2)
  const isGlobal = (word: string, at: number): boolean =>
    /^--(json$|home$|home=)/.test(word) || words[at - 1] === '--home'
  return words.every(isGlobal) && words.at(-1) !== '--home' ? [...argv, 'open'] : argv
}

/** A reader that has seen enough, such as `head`, is no failure: the command finishes its work unheard. */
function leaveOnClosedOutput(error: NodeJS.ErrnoException): void {
  if (error.code === 'EPIPE' || error.code === 'EIO') return
  if (process.stderr.writable) process.stderr.write(`error: cannot write the output: ${error.message}\n`)
  process.exit(1)
}

/** Writes to a pipe are asynchronous, so exiting without waiting for them would cut a large output short. */
async function exit(): Promise<never> {
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))))
  process.exit()
}
