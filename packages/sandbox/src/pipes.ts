import { childEnvironment, findProgram } from './environment.ts'

/**
 * `$0` is cat. The two that carry output outlast the SIGTERM at a command's end, and leave once they have passed on all
 * of it. The command takes the shell's place, so its pid and its exit are its own, and no argument is interpreted.
 */
const RELAY = `exec 3<&0; exec < <(exec "$0" <&3) 3<&-
trap '' TERM; exec 2> >(exec "$0" >&2) > >(exec "$0"); trap - TERM
exec "$@"`

/**
 * What to put before a command so that its standard streams are pipes. Node gives a child sockets, which Linux will not
 * open as /dev/stdin or /dev/stderr. Empty where that is not needed, or cannot be done.
 */
export function findPipeRelay(): string[] {
  const [bash, cat] = ['bash', 'cat'].map((name) => findProgram(name, childEnvironment({})))
  // It runs outside the sandbox, so it must read no start-up file, whatever the command's environment names.
  return process.platform === 'linux' && bash && cat ? [bash, '--norc', '-p', '-c', RELAY, cat] : []
}
