import { hasCode } from '@tenuto/contracts'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fuzzing } from '../../../test/support/fuzzing.ts'
import { makeRepo } from '../../../test/support/repo.ts'
import { readTree } from '../../../test/support/tree.ts'
import { readHunks } from '../src/index.ts'
import { startChat } from './chat-files.ts'
import { makeEdits, someEdits, someFiles } from './random-edits.ts'

const settings = { ...fuzzing(6), endOnFailure: true }

const scene = fc.record({ committed: someFiles, uncommitted: someEdits(3), agent: someEdits(8) })
type Scene = typeof scene extends fc.Arbitrary<infer Value> ? Value : never

async function play({ committed, uncommitted, agent }: Scene) {
  const repo = makeRepo(null)
  makeEdits(repo.path, 'first', committed)
  repo.commit()
  makeEdits(repo.path, 'second', uncommitted)
  const chat = await startChat(repo)
  makeEdits(chat.worktree.path, 'agent', agent)
  await chat.checkpoint()
  return { repo, chat }
}

test("apply gives the agent's tree, undo and discard give the original bytes, and none touches .git", () =>
  fc.assert(
    fc.asyncProperty(scene, async (given) => {
      const { repo, chat } = await play(given)
      const original = readTree(repo.path, { withGit: true })
      const start = chat.baseline
      const written = await chat.apply()
      expect(readTree(repo.path)).toEqual(readTree(chat.worktree.path))
      await chat.undo(written)
      expect(readTree(repo.path, { withGit: true })).toEqual(original)
      await chat.worktree.move(chat.tip, start, async () => {})
      expect(readTree(chat.worktree.path)).toEqual(readTree(repo.path))
    }),
    settings,
  ))

test('hunks and files applied one at a time, in any order, give the same tree', () =>
  fc.assert(
    fc.asyncProperty(scene, fc.infiniteStream(fc.nat(100)), async (given, order) => {
      const { repo, chat } = await play(given)
      const next = <Item>(items: Item[]) => items[order.next().value % items.length]
      for (let file = next(await chat.files()); file; file = next(await chat.files())) {
        const hunk = next((await readHunks(chat.store, file)) ?? [])
        await chat.apply(hunk ? { hunkIds: [hunk.id] } : { paths: [file.path] })
      }
      expect(readTree(repo.path)).toEqual(readTree(chat.worktree.path))
    }),
    { ...settings, numRuns: Math.ceil(settings.numRuns / 2) },
  ))

test("a refusal changes nothing, and no line of the user's is lost to an apply or its undo", async () => {
  const outcomes = new Set<string>()
  const linesOf = (folder: string) => new Set(JSON.stringify(readTree(folder)).match(/(user|later)-\d+;/g))

  async function attempt<Result>(folder: string, work: () => Promise<Result>) {
    const [tree, lines] = [readTree(folder, { withGit: true }), linesOf(folder)]
    try {
      const result = await work()
      expect([...linesOf(folder)]).toEqual(expect.arrayContaining([...lines]))
      outcomes.add('merged')
      return result
    } catch (error) {
      if (!hasCode(error, 'conflict')) throw error
      expect(readTree(folder, { withGit: true })).toEqual(tree)
      outcomes.add('refused')
      return null
    }
  }

  await fc.assert(
    fc.asyncProperty(scene, someEdits(3), someEdits(2), async (given, user, later) => {
      const { repo, chat } = await play(given)
      repo.write({ '.git/info/exclude': '*.log\n' })
      makeEdits(repo.path, 'user', user)
      const written = await attempt(repo.path, () => chat.apply())
      makeEdits(repo.path, 'later', later)
      if (written) await attempt(repo.path, () => chat.undo(written))
    }),
    settings,
  )
  expect([...outcomes].sort()).toEqual(['merged', 'refused'])
})
