import fs from 'node:fs'
import { expect, test } from 'vitest'
import { scratchFolder, writeFiles } from '../../../test/support/scratch.ts'
import { Workspace } from '../src/workspace/workspace.ts'

function workspaceWith(profile: Buffer) {
  const folder = scratchFolder('workspace')
  writeFiles(folder, { 'USER.md': profile })
  const workspace = new Workspace(
    () => folder,
    async () => ({ files: [], trusted: false }),
  )
  return { workspace, onDisk: () => fs.readFileSync(`${folder}/USER.md`) }
}

test.each(['utf8', 'utf16le'] as const)('a change to USER.md in %s keeps its BOM and line endings', (encoding) => {
  const { workspace, onDisk } = workspaceWith(Buffer.from('\uFEFF## Likes\r\n', encoding))
  workspace.changeProfile((text) => `# Zoë\r\n${text}`)
  expect(onDisk()).toEqual(Buffer.from('\uFEFF# Zoë\r\n## Likes\r\n', encoding))
})

test('a file that is not text is left as it is, and a session is told why', async () => {
  const latin = Buffer.from('Zoë', 'latin1')
  const { workspace, onDisk } = workspaceWith(latin)
  workspace.changeProfile(() => 'Lost')
  expect(onDisk()).toEqual(latin)
  expect(await workspace.inEffect('p')).toMatchObject([
    { text: '', problem: 'USER.md is not UTF-8 text. Save it as UTF-8.' },
  ])
})
