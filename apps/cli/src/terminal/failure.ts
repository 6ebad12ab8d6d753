import { messageOf, TenutoError } from '@tenuto/contracts'
import { color, note, print } from './output.ts'
import { printable, printableJson } from './printable.ts'

/** The command line itself is wrong, in a way that commander cannot see. Exits with 2. */
export class UsageError extends TenutoError {
  constructor(message: string) {
    super('invalid_request', message)
  }
}

export function showError(error: unknown): void {
  note(`${color.red('error:')} ${printable(messageOf(error))}`)
}

export function reportFailure(error: unknown, json: boolean): void {
  process.exitCode = error instanceof UsageError ? 2 : 1
  showError(error)
  if (json) print(printableJson({ error: asTenutoError(error) }))
}

export function asTenutoError(error: unknown): TenutoError {
  return error instanceof TenutoError ? error : new TenutoError('internal', messageOf(error), { cause: error })
}
