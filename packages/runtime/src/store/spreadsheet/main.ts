// Prints the sheets of the .xlsx on its input as CSV. It is a process of its own, since a small file can unpack to any size.
import { buffer } from 'node:stream/consumers'
import { unzipSync, zipSync } from 'fflate'
import Papa from 'papaparse'
import readExcelFile from 'read-excel-file/node'

const MAX_UNPACKED_BYTES = 100 * 2 ** 20

let unpacked = 0
// This unpacks no more than each part declares, and leaves out pictures.
const parts = unzipSync(await buffer(process.stdin), {
  filter({ name, originalSize }) {
    if (!/\.(xml|rels)$/.test(name)) return false
    unpacked += originalSize
    if (unpacked > MAX_UNPACKED_BYTES) throw new Error('It unpacks to over 100 MiB.')
    return true
  },
})
for (const { sheet, data } of await readExcelFile(Buffer.from(zipSync(parts, { level: 0 })))) {
  const rows = data.map((row) =>
    row.map((cell) => (cell instanceof Date ? cell.toISOString().replace(/(T00:00:00)?\.000Z$/, '') : cell)),
  )
  process.stdout.write(`# Sheet: ${sheet}\n${Papa.unparse(rows, { newline: '\n' })}\n\n`)
}
