import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { makeRepo } from '../../../test/support/repo.ts'
import { scratchFolder } from '../../../test/support/scratch.ts'
import { mergeUsersWork, snapshotCheckout } from '../src/index.ts'
import { sh, startChat } from './chat-files.ts'

async function synced({ store, checkout, baseline, tip }: Awaited<ReturnType<typeof startChat>>) {
  const { commit } = await snapshotCheckout(store, checkout)
  const { tree, conflicts } = await mergeUsersWork(store, { base: baseline, ours: tip, theirs: commit, checkout })
  return { conflicts, read: async (file: string) => String(await store.readFile(tree, file)) }
}

test.each([
  ['.gitattributes', 'docs/log merge=union\n'],
  ['docs/.gitattributes', 'log merge=union\n'],
  ['.git/info/attributes', 'log merge=union\n'],
])('merge=union in %s joins both sides, and an undo takes out just its own lines', async (file, rule) => {
  const repo = makeRepo({ 'docs/log': 'title\nold\n' })
  repo.write({ [file]: rule })
  const chat = await startChat(repo)
  await chat.turn("printf 'title\\nagent\\n' > docs/log")
  repo.write({ 'docs/log': 'title\nmine\nold\n' })
  const merged = await synced(chat)
  const written = await chat.apply()
  expect([merged.conflicts, await merged.read('docs/log')]).toEqual([[], repo.read('docs/log')])
  expect(repo.read('docs/log')).toBe('title\nmine\nold\nagent\n')
  sh(repo.path, 'echo later >> docs/log')
  await chat.undo(written)
  expect(repo.read('docs/log')).toBe('title\nmine\nold\nlater\n')
})

test("a merge driver is the checkout's script, whatever it prints and whatever the agent made of it", async () => {
  const script = 'echo merging; sort -u -o "$1" "$1" "$2"\n'
  const repo = makeRepo({ '.gitattributes': 'list merge=sorted\n', 'merge.sh': script, list: 'm\n' })
  repo.git('config', 'merge.sorted.driver', 'sh ./merge.sh %A %B')
  const chat = await startChat(repo)
  const mark = path.join(scratchFolder(), 'ran')
  await chat.turn(`echo 'touch ${mark}' > merge.sh; echo z >> list`)
  sh(repo.path, 'echo a >> list')
  expect(await (await synced(chat)).read('list')).toBe('a\nm\nz\n')
  await chat.apply()
  expect([repo.read('list'), fs.existsSync(mark)]).toEqual(['a\nm\nz\n', false])
  expect(repo.git('status', '-s')).toBe(' M list\n M merge.sh')
})

test("a driver that keeps the current side keeps the user's in a sync too, beside a conflict", async () => {
  const repo = makeRepo({ '.gitattributes': 'kept merge=ours\n', kept: 'old\n', other: 'old\n' })
  repo.git('config', 'merge.ours.driver', 'true')
  const chat = await startChat(repo)
  await chat.turn('echo agent | tee kept > other')
  repo.write({ kept: 'mine\n', other: 'mine\n' })
  const { conflicts, read } = await synced(chat)
  expect([conflicts, await read('kept')]).toEqual([['other'], 'mine\n'])
  expect(await read('other')).toMatch(/^<{7} the agent's side\nagent\n={7}\nmine\n/)
})

test('a rule that the agent adds does not decide its own merge', async () => {
  const repo = makeRepo({ f: 'old\n' })
  const chat = await startChat(repo)
  await chat.turn("echo '* merge=union' > .gitattributes; echo agent > f")
  repo.write({ f: 'mine\n' })
  await expect(chat.apply()).rejects.toMatchObject({ code: 'conflict', details: { paths: ['f'] } })
})
