import { runAttached } from './attached.ts'
import { forStream, print } from './output.ts'

/** Prints text, through `$PAGER` if it is taller than the terminal. */
export async function page(text: string): Promise<void> {
  const pager = process.env.PAGER ?? 'less'
  const fits = !process.stdout.isTTY || text.split('\n').length < process.stdout.rows
  if (fits || !pager.trim()) return print(text)
  const input = `${forStream(process.stdout, text)}\n`
  const { status } = await runAttached('sh', ['-c', pager], { env: { LESS: 'FRX', ...process.env }, input })
  const missing = status === 127
  if (missing) print(text)
}
