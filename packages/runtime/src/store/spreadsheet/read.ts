import path from 'node:path'
import { awakeTimeout, TenutoError } from '@tenuto/contracts'

export const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet'
export const MAX_SHEET_TEXT_BYTES = 4 * 2 ** 20
const TIMEOUT_MS = 60_000

/** Each sheet as CSV, with what its formulas last gave. Throws `unsupported_attachment`. */
export async function spreadsheetText(distDir: string, name: string, data: Buffer): Promise<string> {
  const { execa } = await import('execa')
  const { failed, stdout } = await execa(
    process.execPath,
    ['--max-old-space-size=512', path.join(distDir, 'spreadsheet.js')],
    {
      input: data,
      maxBuffer: MAX_SHEET_TEXT_BYTES,
      cancelSignal: awakeTimeout(TIMEOUT_MS),
      reject: false,
    },
  )
  if (!failed) return stdout
  const remedy = 'Save the part that matters as CSV, or put the file in the repo and name its path.'
  throw new TenutoError('unsupported_attachment', `${name} is damaged, or holds over 4 MiB of text. ${remedy}`)
}
