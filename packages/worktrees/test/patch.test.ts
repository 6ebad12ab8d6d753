import { text } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import { makeRepo } from '../../../test/support/repo.ts'
import { readPatch, streamPatch } from '../src/index.ts'
import { startChat } from './chat-files.ts'

async function changesOf(script: string) {
  const chat = await startChat(makeRepo())
  await chat.turn(script)
  return [chat.store, chat.baseline, chat.tip] as const
}

test('a patch that fits is whole, and one that does not keeps its short files and says what it cut', async () => {
  const span = await changesOf(
    `seq 100000 > a.log; printf 'diff --git x\\né\\n' > m.txt; head -c 300000 /dev/zero | tr '\\0' y > z.min`,
  )
  expect(await readPatch(...span, 2 ** 21)).toBe(await text(streamPatch(...span, { binary: false })))
  const patch = await readPatch(...span, 20_000)
  expect(Buffer.byteLength(patch)).toBeLessThanOrEqual(20_000)
  expect(patch).toMatch(
    /\+1000\n.*\+\d+\n\[\d+ more bytes.*\n\+diff --git x\n\+é\ndiff --git a\/z.min.*\[\d+ more bytes[^\n]*\n$/s,
  )
})

test('files that find no room are counted, and one too large to compare is named', async () => {
  const span = await changesOf('for n in $(seq 300); do seq 400 > f$n; done; yes row | head -c 9000000 > z.csv')
  const patch = await readPatch(...span, 20_000)
  const shown = patch.match(/^diff --git/gm).length
  expect(shown).toBe(20)
  expect(patch).toContain(`[${301 - shown} more changed files`)
  expect(patch).toMatch(/Too large to compare.*z\.csv/)
})

test('a patch that git cannot make is an error, not an empty one', async () => {
  const [store, from] = await changesOf('true')
  await expect(text(streamPatch(store, from, 'f'.repeat(40)))).rejects.toMatchObject({ code: 'git_failed' })
})
