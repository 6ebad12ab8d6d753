import { stripVTControlCharacters } from 'node:util'
import picocolors from 'picocolors'
import { printableData, printableJson } from './printable.ts'

/** Always colours; `forStream` takes the colour out again for a stream that should have none. */
export const color = picocolors.createColors(true)

export function forStream(stream: NodeJS.WriteStream, text: string): string {
  const colored = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb'
  return colored ? text : stripVTControlCharacters(text)
}

export function write(stream: NodeJS.WriteStream, text: string): void {
  stream.write(forStream(stream, text))
}

/** A line of the result, on standard output. Text from outside must have been made printable. */
export function print(text = ''): void {
  write(process.stdout, `${text}\n`)
}

/** A line of progress or advice, on standard error, where it stays out of a pipe. */
export function note(text = ''): void {
  write(process.stderr, `${text}\n`)
}

export function warn(text: string): void {
  note(`${color.yellow('warning:')} ${text}`)
}

export function success(text: string): string {
  return `${color.green('✓')} ${text}`
}

/** Prints a command's result: `data` itself with `--json`, and otherwise what `render` makes of a printable copy. */
export function report<Data>({ json }: { json: boolean }, data: Data, render: (data: Data) => string): void {
  const text = json ? printableJson(data) : render(printableData(data))
  if (text) print(text)
}
