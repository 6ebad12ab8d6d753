import { execFile } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { makeRepo } from '../../support/repo.ts'
import { projectRoot, scratchFolder, writeFiles } from '../../support/scratch.ts'

const { tenuto, puppet } = await stageInProcess()
const run = promisify(execFile)
const [, example] = /```js\n(.*?)```/s.exec(fs.readFileSync(path.join(projectRoot, 'docs/reference/api.md'), 'utf8'))
const tsc = (folder) =>
  run(path.join(projectRoot, 'node_modules/.bin/tsc'), ['-p', folder]).catch((failure) => expect.fail(failure.stdout))

/** A program's folder, with the package and nothing else installed. */
function consumer(files) {
  const folder = scratchFolder('consumer')
  writeFiles(folder, { 'package.json': '{"type":"module"}', ...files })
  for (const name of ['package.json', 'dist']) {
    const filter = (file) => !/dist\/(node_modules|web)$/.test(file)
    fs.cpSync(path.join(projectRoot, name), path.join(folder, 'node_modules/tenuto', name), { recursive: true, filter })
  }
  return folder
}

test('the documented example runs', async () => {
  puppet.traits('alpha').fallback = async (turn) => {
    turn.say('Adding ')
    await turn.sh('touch CHANGELOG.md')
    turn.say('it.')
  }
  const program = path.join(consumer({ 'example.js': example }), 'example.js')
  const output = await run(process.execPath, [program], { cwd: makeRepo().path, env: tenuto.env })
  expect(output).toEqual({ stdout: 'Adding it.\nadd CHANGELOG.md\n', stderr: '' })
})

test('refusals, an abort and a listener that throws all reject', async () => {
  const library = await import(pathToFileURL(path.join(projectRoot, 'dist/client.js')).href)
  const { connect, TenutoError } = library
  expect(Object.keys(library).sort()).toEqual(['TenutoError', 'connect'])
  await expect(connect({ home: scratchFolder() })).rejects.toThrow('tenuto serve')
  await expect(connect({ url: tenuto.url, token: 'wrong' })).rejects.toBeInstanceOf(TenutoError)
  const { api, follow } = await connect({ home: tenuto.home })
  const cue = puppet.play((turn) => turn.cancelled)
  const id = await tenuto.send((await tenuto.newChat()).id, cue)
  await expect(follow(id, { onReply: () => expect.fail('mine') })).rejects.toThrow('mine')
  const left = new AbortController()
  await expect(follow(id, { onReply: () => left.abort(), signal: left.signal })).rejects.toThrow('aborted')
  await api.cancelTask({ id })
  expect((await follow(id)).state).toBe('cancelled')
})

test.concurrent('its types pass a strict check with nothing else installed', async () => {
  const compilerOptions = { strict: true, module: 'nodenext', types: [], noEmit: true, skipLibCheck: false }
  const program = `declare const process: { cwd(): string; stdout: { write(text: string): void } }
    ${example}
    // @ts-expect-error: the text is missing
    await api.sendMessage({ id: chat.id })
    // @ts-expect-error: there is no such state
    if (task.state === 'done') throw new Error()`
  await tsc(consumer({ 'tsconfig.json': JSON.stringify({ compilerOptions }), 'program.ts': program }))
})

test.concurrent('its types are those of its source', async () => {
  const source = (file) => JSON.stringify(path.join(projectRoot, file))
  const program = `import type * as declared from 'tenuto/client'
    import { connect } from ${source('apps/cli/src/library/index.ts')}
    export const same: typeof declared.connect = connect`
  const config = `{ "extends": ${source('tsconfig.json')}, "include": ["program.ts"],
    "compilerOptions": { "typeRoots": [${source('node_modules/@types')}, ${source('node_modules')}] } }`
  await tsc(consumer({ 'tsconfig.json': config, 'program.ts': program }))
})
