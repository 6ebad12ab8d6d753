import { TenutoError } from '@tenuto/contracts'
import Papa from 'papaparse'

/** What a spreadsheet would run. A plain number with a sign is none. */
const FORMULA = /^(?![+-]?(\d+[.,]?\d*|\.\d+)(e[+-]?\d+)?%?$)(\s*[=+\-@＝＋－＠]|[\t\r])/i

/** Throws `invalid_request`. */
export function readTable(csv: string): string[][] {
  const { data, errors } = Papa.parse<string[]>(csv.replaceAll('\r\n', '\n'), {
    delimiter: ',',
    newline: '\n',
    skipEmptyLines: true,
  })
  const [error] = errors
  if (error)
    throw new TenutoError('invalid_request', `That is not CSV: ${error.message}, in row ${(error.row ?? 0) + 1}.`)
  return data
}

/** With a byte order mark, without which Excel guesses the encoding. */
export function toSpreadsheetCsv(csv: string): string {
  return `\uFEFF${Papa.unparse(readTable(csv), { escapeFormulae: FORMULA })}\r\n`
}
