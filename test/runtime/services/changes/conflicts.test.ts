import { execSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { storeIn, wordsInStore } from '../../../support/objects.ts'
import { makeRepo } from '../../../support/repo.ts'
import { refusal, startReviewer } from '../../../support/reviewer.ts'
import { numbered, readTree } from '../../../support/tree.ts'

const { tenuto, newChat, handle } = await startReviewer()
const { api } = tenuto

const BINARY = ["printf '\\0agent' > bin", "printf '\\0mine' > bin"] as const

/** Both sides make their edit, and the agent that is asked to settle the conflict does nothing. */
async function inConflict(
  agent: string,
  user: string,
  files: Record<string, string> = { bin: '\0old', text: numbered(20) },
) {
  const chat = await newChat(makeRepo(files))
  await chat.command(`${agent}; echo fine > other`)
  const worktree = await chat.worktree()
  const agents = readTree(worktree.path)
  execSync(user, { cwd: chat.repo.path })
  const task = await tenuto.ended((await api.syncChat({ id: chat.id, resolve: true })).task_id ?? '')
  const conflicts = async () => (await chat.changes()).conflicts.map(({ paths }) => paths.join())
  return { chat, task, worktree, conflicts, agents, mine: readTree(chat.repo.path) }
}

/** Each has a folder of its own, which is named for it. */
const KINDS = [
  ['a binary', ...BINARY, 'bin'],
  ['an edit of what the user deleted', 'echo agent >> text', 'rm text', 'text'],
  ['a deletion of what the user edited', 'rm text', 'echo mine >> text', 'text'],
  ['a symlink', 'ln -s bin link', 'ln -s text link', 'link'],
  ['a mode', 'echo same > new; chmod +x new', 'echo same > new', 'new'],
  ['a file and a symlink', 'echo agent > new', 'ln -s text new', 'new'],
  ["a folder on the user's file", 'mkdir new; echo agent > new/f', 'echo mine > new', 'new'],
  ["a file on the user's folder", 'echo agent > new', 'mkdir new; echo mine > new/f', 'new'],
  ['two renames', 'mv text agents', 'mv text mine', 'agents,mine,text'],
  ['a rename of what the user deleted', 'mv text agents', 'rm text', 'agents,text'],
]

test('each kind that markers cannot show stays a conflict until a side is chosen', async () => {
  // No two texts are alike, or git would see renames from one folder to another.
  const files = KINDS.flatMap(([kind]) => [
    [`${kind}/bin`, '\0old'],
    [`${kind}/text`, numbered(20).replaceAll('line', kind)],
  ])
  const inEach = (side: 1 | 2) => KINDS.map((kind) => `(cd "${kind[0]}"; ${kind[side]})`).join('; ')
  const groups = KINDS.map(([kind, , , paths]) => paths.split(',').map((path) => `${kind}/${path}`))
  const { chat, worktree, conflicts, agents, mine } = await inConflict(inEach(1), inEach(2), Object.fromEntries(files))
  const { id } = chat
  expect((await conflicts()).sort()).toEqual(groups.map(String).sort())
  const { code, details } = await chat.apply().catch((error) => error)
  expect([code, details.paths.sort()]).toEqual(['conflict', groups.flat().sort()])
  await expect(api.syncChat({ id })).rejects.toMatchObject(refusal('invalid_state'))
  await chat.apply({ paths: ['other'] })
  const withOther = { ...mine, other: 'file fine\n' }
  expect(readTree(chat.repo.path)).toEqual(withOther)

  const fork = handle((await api.forkChat({ id })).id, chat.repo)
  await api.chooseSide({ id, side: 'mine' })
  expect([await conflicts(), await chat.staged(), readTree(worktree.path)]).toEqual([[], {}, withOther])
  await api.chooseSide({ id: fork.id, side: 'agent', paths: groups.map(([first]) => first) })
  await fork.apply()
  expect(readTree(chat.repo.path)).toEqual(agents)
})

test('an edit settles a conflict, but not a new mode; and it is back with the file', async () => {
  const { chat, task, conflicts } = await inConflict(...BINARY)
  await chat.turn('chmod +x bin')
  const branch = api.saveBranch({ ...(await chat.selection({ paths: ['bin'] })), branch: 'topic' })
  await expect(branch).rejects.toMatchObject(refusal('conflict'))
  await api.restoreDiscard({ id: (await chat.discard()).discard_id })
  expect(await conflicts()).toEqual(['bin'])
  const merged = await chat.turn("printf '\\0both' > bin")
  await api.rewindChat({ id: chat.id, task_id: task.id })
  expect(await conflicts()).toEqual(['bin'])
  await api.rewindChat({ id: chat.id, task_id: merged.id })
  await expect(api.chooseSide({ id: chat.id, side: 'mine' })).rejects.toMatchObject(refusal('invalid_state'))
  await chat.apply()
  expect(chat.repo.read('bin')).toBe('\0both')
})

test('a conflict with nothing staged outlasts a commit of the user, and turns go on', async () => {
  const { chat, conflicts } = await inConflict('rm text', 'echo mine >> text')
  await chat.apply({ paths: ['other'] })
  chat.repo.commit()
  await chat.turn('true')
  expect(await conflicts()).toEqual(['text'])
  await chat.turn('rm text')
  await chat.apply()
  expect(chat.repo.read('text')).toBeNull()
})

test('markers are not applied under another name', async () => {
  const { chat } = await inConflict('echo agent >> text', 'echo mine >> text')
  await chat.turn('mv text moved')
  expect((await chat.changes()).warnings).toMatchObject([{ path: 'moved' }])
  await expect(chat.apply()).rejects.toMatchObject(refusal('conflict', { paths: ['moved'] }))
  await chat.turn("sed -i '/^[<=>]/d' moved")
  await chat.apply()
  expect(chat.repo.read('moved')).toBe(`${numbered(20)}agent\nmine\n`)
})

test("a fork from before a conflict keeps none of its source's later work in the store", async () => {
  const chat = await newChat(makeRepo({ bin: '\0old' }))
  const early = await chat.command('echo wombat > early')
  await chat.command(`${BINARY[0]}; echo numbat > later`)
  execSync(BINARY[1], { cwd: chat.repo.path })
  await tenuto.ended((await api.syncChat({ id: chat.id, resolve: true })).task_id ?? '')
  await api.forkChat({ id: chat.id, task_id: early.id })
  await api.deleteChat({ id: chat.id, force: true })
  expect(wordsInStore(storeIn(tenuto.home, chat.projectId), ['wombat', 'numbat'])).toEqual(['wombat'])
})

test("a discard is restored by the checkout's merge attributes", async () => {
  const chat = await newChat(makeRepo({ '.gitattributes': 'log merge=union\n', log: 'title\n' }))
  await chat.command('echo first >> log')
  const { discard_id } = await chat.discard()
  await chat.command('echo second >> log')
  await api.restoreDiscard({ id: discard_id })
  expect((await chat.worktree()).read('log')).toBe('title\nsecond\nfirst\n')
})
