import fs from 'node:fs'
import path from 'node:path'
import { brotliCompressSync, brotliDecompressSync } from 'node:zlib'
import { beforeAll, expect, test } from 'vitest'
import { stageInProcess } from '../support/in-process.ts'
import { until } from '../support/wait.ts'
import { read } from './answers.ts'
import { breaks, describeInterface } from './interface.ts'
import { releaseFolder, releases } from './unpack.ts'

const { tenuto } = await stageInProcess(`[[hooks]]
name = "keep"
event = "turn.end"
command = "sh"
args = ["-c", "cat > draft && mv draft payload.json"]`)

const recordOf = (release: string) => path.join(releaseFolder(release), 'interface.txt.br')
let current: string[]

beforeAll(async () => {
  await tenuto.turn((await tenuto.newChat()).id, 'Hello')
  const payload = path.join(tenuto.home, 'payload.json')
  await until('the hook', () => fs.existsSync(payload))
  current = describeInterface(await read(tenuto, 'openapi.json'), JSON.parse(fs.readFileSync(payload, 'utf8')))
  const record = process.env.RELEASE && recordOf(process.env.RELEASE)
  if (!record || fs.existsSync(record)) return
  fs.mkdirSync(path.dirname(record), { recursive: true })
  fs.writeFileSync(record, brotliCompressSync(current.join('\n')))
})

test.each(releases())('the routes, frames, errors, commands, settings and hook payloads of %s hold', (release) => {
  const released = String(brotliDecompressSync(fs.readFileSync(recordOf(release)))).split('\n')
  expect(breaks(released, current)).toEqual([])
})

test('a lost name, a lowered limit and a new demand are breaks, and what is added or relaxed is none', () => {
  const released = ['body', 'body.a', 'body.a is required', 'body.a maxLength up to 10', 'body.b']
  const relaxed = ['body', 'body.a', 'body.a maxLength up to 20', 'body.b', 'body.c', 'body.c.d is required']
  expect(breaks(released, relaxed)).toEqual([])
  expect(breaks(released, ['body', 'body.a', 'body.a maxLength up to 5', 'body.c is required'])).toEqual([
    'no longer: body.a maxLength up to 10',
    'no longer: body.b',
    'new: body.c is required',
  ])
})
