import { text as readAll } from 'node:stream/consumers'
import { type ErrorCode, TenutoError } from '@tenuto/contracts'
import { UsageError } from './failure.ts'
import { printableLine } from './printable.ts'

export interface Option<Value> {
  value: Value
  label: string
  hint?: string
}

const STYLE = { output: process.stderr, withGuide: false }
const ROWS = 12
const CTRL_D = '\x04'

/** Whether a person is there to answer. */
export function canAsk({ json }: { json: boolean }): boolean {
  return !json && Boolean(process.stdin.isTTY && process.stderr.isTTY)
}

/** Like every prompt here, it gives null if the person backs out or `signal` aborts. */
export async function choose<Value>(
  message: string,
  options: Option<Value>[],
  signal?: AbortSignal,
): Promise<Value | null> {
  const { select, autocomplete } = await import('@clack/prompts')
  const prompt = options.length > ROWS ? autocomplete : select
  const at = await show((style) => prompt({ ...style, message, options: byPosition(options), maxItems: ROWS }), signal)
  return typeof at === 'number' ? (options[at]?.value ?? null) : null
}

export async function chooseMany<Value>(
  message: string,
  options: Option<Value>[],
  signal?: AbortSignal,
): Promise<Value[] | null> {
  const { multiselect } = await import('@clack/prompts')
  const chosen = await show((style) => multiselect({ ...style, message, options: byPosition(options) }), signal)
  return Array.isArray(chosen) ? options.filter((_, at) => chosen.includes(at)).map(({ value }) => value) : null
}

export async function confirm(message: string, { initialValue = false } = {}): Promise<boolean | null> {
  const prompts = await import('@clack/prompts')
  const answer = await show((style) => prompts.confirm({ ...style, message, initialValue }))
  return typeof answer === 'boolean' ? answer : null
}

export async function askText(message: string, signal?: AbortSignal): Promise<string | null> {
  const { text } = await import('@clack/prompts')
  const answer = await show((style) => text({ ...style, message }), signal)
  return typeof answer === 'string' ? answer : null
}

export async function askSecret(message: string): Promise<string | null> {
  const { password } = await import('@clack/prompts')
  const answer = await show((style) => password({ ...style, message }))
  return typeof answer === 'symbol' ? null : (answer ?? '')
}

/** Goes on only with the user's consent: `--yes`, or an answer at the terminal. */
export async function requireConsent(
  invocation: { json: boolean },
  { yes }: { yes?: boolean },
  warning: string,
  code: ErrorCode = 'invalid_state',
): Promise<void> {
  if (yes) return
  if (!canAsk(invocation)) throw new TenutoError(code, `${warning} Pass --yes to go ahead.`)
  if (!(await confirm(`${printableLine(warning)} Go ahead?`))) throw cancelledByUser()
}

export function cancelledByUser(): TenutoError {
  return new TenutoError('interrupted', 'Cancelled. Nothing was changed.')
}

/** The words of a command line as one text. A last word of `-` stands for standard input. */
export async function textFrom(words: string[], what: string): Promise<string> {
  const fromInput = words.at(-1) === '-' || (words.length === 0 && !process.stdin.isTTY)
  const typed = (fromInput ? words.slice(0, -1) : words).join(' ')
  const piped = fromInput ? (await readAll(process.stdin)).replaceAll('\r\n', '\n') : ''
  const text = [typed, piped.trimEnd()].filter((part) => part.trim()).join('\n\n')
  if (!text) throw new UsageError(`Give ${what}, as an argument or on standard input.`)
  return text
}

/** Ctrl-D on an empty line stops the input unnoticed by the library, whose prompt would never end. It backs out here. */
async function show<Answer>(
  prompt: (style: typeof STYLE & { signal: AbortSignal }) => Promise<Answer>,
  signal?: AbortSignal,
): Promise<Answer> {
  const ended = new AbortController()
  const answer = prompt({ ...STYLE, signal: signal ? AbortSignal.any([signal, ended.signal]) : ended.signal })
  const onKey = (key: unknown): void => {
    if (key === CTRL_D && process.stdin.isPaused()) ended.abort()
  }
  process.stdin.on('keypress', onKey)
  return answer.finally(() => process.stdin.off('keypress', onKey))
}

function byPosition(options: Option<unknown>[]): Option<number>[] {
  return options.map(({ label, hint }, value) => ({
    value,
    label: printableLine(label),
    hint: hint && printableLine(hint),
  }))
}
