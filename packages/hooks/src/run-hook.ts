import { pipeline, type Readable } from 'node:stream'
import { StringDecoder } from 'node:string_decoder'
import { AwakeTimer, HOOK_DEPTH_VARIABLE, type HookResult, messageOf } from '@tenuto/contracts'
import type { Sandbox, SandboxedProcess } from '@tenuto/sandbox'
import { type Answer, readAnswer, refusal } from './answer.ts'
import { type Hook, type Payload, STREAMED } from './hook.ts'

export const KEPT_BYTES = 8192
/** A patch may be its payload written again with every character escaped, and this much besides. */
const SPARE_BYTES = 2 ** 20
const ESCAPE_GROWTH = 6
export const MOST_PRINTED_BYTES = 32 * 2 ** 20

export interface HookHost {
  sandbox: Sandbox
  home: string
}

export type HookOutcome = Answer & HookResult

/** Runs a hook's command to its end, and ends all that it started. It never rejects. */
export async function runHook(
  host: HookHost,
  hook: Hook,
  payload: Payload,
  signal?: AbortSignal,
): Promise<HookOutcome> {
  const began = performance.now()
  const ran = await runToEnd(host, hook, payload, signal).catch((error: unknown) => ({
    ...refusal('failed', messageOf(error)),
    output: '',
  }))
  return { ...ran, duration_ms: Math.round(performance.now() - began) }
}

async function runToEnd(
  host: HookHost,
  hook: Hook,
  payload: Payload,
  signal?: AbortSignal,
): Promise<Omit<HookOutcome, 'duration_ms'>> {
  const child = start(host, hook, payload)
  const cutShort: Answer[] = []
  const end = (outcome: Answer['outcome'], reason: string): void => {
    if (cutShort.push(refusal(outcome, reason)) === 1) void child.end()
  }
  const stop = (): void => end('dropped', 'it was stopped before it finished')
  const timer = new AwakeTimer(hook.timeout, () => end('failed', `it timed out after ${hook.timeout} ms`))
  signal?.addEventListener('abort', stop)
  let given = 0
  const most = (): number => Math.min(given * ESCAPE_GROWTH + SPARE_BYTES, MOST_PRINTED_BYTES)
  const stdout = collect(child.stdout, most, () => end('failed', 'it printed far more than its payload'))
  const stderr = collect(child.stderr, () => KEPT_BYTES)
  async function* input(): AsyncGenerator<string> {
    try {
      for await (const piece of jsonOf(payload)) {
        given += Buffer.byteLength(piece)
        yield piece
      }
    } catch (error) {
      end('failed', `its payload could not be read: ${messageOf(error)}`)
    }
  }
  // A hook need not read its input.
  pipeline(input, child.stdin, () => {})
  const exit = await child.exited
  timer.clear()
  signal?.removeEventListener('abort', stop)

  const [said, logged] = [Buffer.concat(stdout), Buffer.concat(stderr)]
  const failure = exit.code === null ? `it was ended by ${exit.signal}` : `it exited with code ${exit.code}`
  const answer =
    cutShort[0] ?? (exit.code === 0 ? readAnswer(hook, payload, said.toString()) : refusal('failed', failure))
  return { ...answer, output: keep(Buffer.concat([logged, said.subarray(0, KEPT_BYTES)])) }
}

/** The payload as one line of JSON, in pieces. */
async function* jsonOf({ [STREAMED]: streamed = {}, ...fields }: Payload): AsyncGenerator<string> {
  yield JSON.stringify(Object.fromEntries(Object.entries(fields).filter(([name]) => !(name in streamed)))).slice(0, -1)
  for (const [name, read] of Object.entries(streamed)) {
    const decoder = new StringDecoder()
    yield `,${JSON.stringify(name)}:"`
    for await (const chunk of read()) yield JSON.stringify(decoder.write(chunk)).slice(1, -1)
    yield `${decoder.end()}"`
  }
  yield '}\n'
}

function start({ sandbox, home }: HookHost, hook: Hook, { depth }: Payload): SandboxedProcess {
  const passed = hook.pass_env.flatMap((name) => (name in process.env ? [[name, process.env[name]]] : []))
  const env = { ...Object.fromEntries(passed), ...hook.env, TENUTO_HOME: home, [HOOK_DEPTH_VARIABLE]: `${depth + 1}` }
  const { command, args, cwd } = hook
  return sandbox.spawn({ command, args, cwd, env, bareEnvironment: true, pipes: true, policy: { kind: 'none' } })
}

function collect(stream: Readable, most: () => number, onTooMuch?: () => void): Buffer[] {
  const chunks: Buffer[] = []
  let size = 0
  stream.on('data', (chunk: Buffer) => {
    if (size <= most()) chunks.push(chunk)
    else onTooMuch?.()
    size += chunk.length
  })
  return chunks
}

/** Whole characters within the bound. Bytes that are no text grow when they are replaced, so that comes first. */
function keep(output: Buffer): string {
  const text = output.toString().replaceAll('\0', '\uFFFD')
  return new StringDecoder().write(Buffer.from(text).subarray(0, KEPT_BYTES))
}
