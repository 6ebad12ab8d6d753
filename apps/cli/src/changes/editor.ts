import fs from 'node:fs/promises'
import os from 'node:os'
import path from 'node:path'
import { runAttached } from '../terminal/attached.ts'
import { warn } from '../terminal/output.ts'
import { cancelledByUser } from '../terminal/prompts.ts'

/** Lets the user edit a text in the editor that git would use. If `save` fails, the edit is left on disk and named. */
export async function editText<Result>(
  name: string,
  text: string,
  save: (edited: string) => Promise<Result>,
): Promise<Result> {
  const chosen = await runAttached('git', ['var', 'GIT_EDITOR'], { capture: true }).catch(() => null)
  const editor = chosen?.stdout.trim() || process.env.VISUAL || process.env.EDITOR || 'vi'
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'tenuto-'))
  const file = path.join(folder, path.basename(name))
  await fs.writeFile(file, text)
  let edited = text
  try {
    if ((await runAttached('sh', ['-c', `${editor} "$1"`, 'sh', file])).status !== 0) throw cancelledByUser()
    edited = await fs.readFile(file, 'utf8')
    const result = await save(edited)
    edited = text
    return result
  } finally {
    if (edited === text || !edited.trim()) await fs.rm(folder, { recursive: true })
    else warn(`What you wrote is kept in ${file}.`)
  }
}
