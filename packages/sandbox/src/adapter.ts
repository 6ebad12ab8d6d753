import type { Readable, Writable } from 'node:stream'
import type { Policy } from './mounts.ts'

export interface SpawnRequest {
  /** In an image that has no `bash`, `sh` stands in for it. */
  command: string
  args: string[]
  /** Programs and scripts that it may start, which stay readable wherever they are installed. */
  helpers?: string[]
  cwd: string
  /** Added to the daemon's environment, less Tenuto's secrets. In a container, added to the image's. */
  env: Record<string, string>
  /** Of the daemon's environment, only an allowlist is passed on. */
  bareEnvironment?: boolean
  /** Variables of the daemon's that are not passed on. */
  withheld?: string[]
  /** For a user's script, which may open /dev/stdin, /dev/stdout or /dev/stderr. */
  pipes?: boolean
  policy: Policy
  /** In a confined project, its HOME is then this user's own folder, which nobody else's process sees. */
  user?: string
  /** Overrides the `sandbox` setting, either way. */
  container?: ContainerChoice | false
  /**
   * For a program that runs a shell on a pseudo-terminal. It cannot run in a container, so it stays outside, and is
   * given as further arguments the command that opens a shell inside, with these variables.
   */
  terminal?: { env: Record<string, string> }
}

export interface ContainerChoice {
  /** By default as a strict policy says, or else `container.network`. */
  network?: boolean
  /** The container ends with its last process, and is not kept warm. */
  once?: boolean
  /** Published on the host's loopback. */
  port?: number
}

export interface ProcessExit {
  code: number | null
  signal: NodeJS.Signals | null
}

export interface SandboxedProcess {
  pid: number
  stdin: Writable
  stdout: Readable
  stderr: Readable
  guarded: boolean
  /** Resolves, and never rejects, once the process and its descendants are gone and its output has been read. */
  exited: Promise<ProcessExit>
  /** Ends the process and every descendant: SIGTERM, then SIGKILL. */
  end(): Promise<void>
  /** In a container: runs a shell's script in the same one. */
  beside?(script: string, ...args: string[]): SandboxedProcess
}

/** One way to carry out a policy. */
export interface Adapter {
  spawn(request: SpawnRequest): SandboxedProcess
  /** Whether what it starts for this request can read `folder` or a part of it. */
  shows(request: SpawnRequest, folder: string): boolean
}
