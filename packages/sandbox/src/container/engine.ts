import { execFile } from 'node:child_process'
import path from 'node:path'
import { promisify } from 'node:util'
import { awakeTimeout, type Config, messageOf, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { childEnvironment, findProgram } from '../environment.ts'

export type ContainerSettings = Config['container']

/** What differs between engines, and between installations of one. */
export interface Engine {
  program: string
  isPodman: boolean
  isRootless: boolean
  cpus: number
}

export const ENGINE_TIMEOUT_MS = 60_000

const PodmanInfo = z.object({ host: z.object({ cpus: z.number(), security: z.object({ rootless: z.boolean() }) }) })
const DockerInfo = z.object({ NCPU: z.number().min(1), SecurityOptions: z.array(z.string()).nullish() })

/** The engine's program and the image. Throws `command_failed`, with the remedy, if either is missing. */
export function requireSettings({ engine, image }: ContainerSettings): { program: string; image: string } {
  const env = childEnvironment({})
  const program = (engine ? [engine] : ['podman', 'docker']).map((name) => findProgram(name, env)).find(Boolean)
  if (!program) {
    const cause = engine ? `The container engine ${engine} was not found.` : 'Neither podman nor Docker was found.'
    throw unusable(`${cause} Install one, or set container.engine in config.toml to its path.`)
  }
  if (!image) throw unusable('No image is set for containers. Set container.image in config.toml, such as "node:22".')
  return { program, image }
}

/** Throws `command_failed`, with the remedy, unless the engine answers and has the image. */
export async function inspectEngine(settings: ContainerSettings): Promise<Engine> {
  const { program, image } = requireSettings(settings)
  const name = path.basename(program)
  const engine = await callEngine(program, ['info', '--format', '{{json .}}'])
    .then((text) => describe(program, JSON.parse(text)))
    .catch((error: unknown) => {
      throw unusable(`${name} does not answer (${messageOf(error)}). Start it, and see that \`${name} info\` works.`)
    })
  await callEngine(program, ['image', 'inspect', '--format', '{{.Id}}', image]).catch(() => {
    throw unusable(`${name} has no image ${image}. Run \`${name} pull ${image}\`, or build it.`)
  })
  return engine
}

/** By its answer and not its name, since `docker` is often a script that runs podman. */
function describe(program: string, info: unknown): Engine {
  const podman = PodmanInfo.safeParse(info).data?.host
  if (podman) return { program, isPodman: true, isRootless: podman.security.rootless, cpus: podman.cpus }
  const docker = DockerInfo.safeParse(info).data
  if (!docker) throw new Error('it named no server')
  const isRootless = docker.SecurityOptions?.includes('name=rootless') ?? false
  return { program, isPodman: false, isRootless, cpus: docker.NCPU }
}

/** Gives its output. A failure has its last words as the message. */
export async function callEngine(program: string, args: string[], timeoutMs = ENGINE_TIMEOUT_MS): Promise<string> {
  const options = { cwd: '/', env: childEnvironment({}), signal: awakeTimeout(timeoutMs), maxBuffer: 2 ** 24 }
  try {
    return (await promisify(execFile)(program, args, options)).stdout
  } catch (cause) {
    const { stderr = '', code } = cause as { stderr?: string; code?: unknown }
    throw new Error(options.signal.aborted ? 'it took too long' : lastWords(stderr) || `exit code ${code}`, { cause })
  }
}

/** Docker follows its error with a line that points to its help. */
export function lastWords(output: string): string {
  return output.split('\n').findLast((line) => line.trim() && !line.includes('--help')) ?? ''
}

export function unusable(message: string): TenutoError {
  return new TenutoError('command_failed', message)
}
