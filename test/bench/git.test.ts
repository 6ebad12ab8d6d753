import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { startReviewer } from '../changes/reviewer.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { numbered } from '../support/tree.ts'

async function timed(work: () => unknown): Promise<number> {
  const start = performance.now()
  await work()
  return performance.now() - start
}

const median = (times: number[]) => times.toSorted((a, b) => a - b)[times.length >> 1] ?? Number.NaN

/** Runs ours and its floor in turns, so that both meet the same load. */
async function compare(what: string, rounds: number, ours: () => unknown, floor: () => unknown) {
  const times: [number[], number[]] = [[], []]
  for (let round = 0; round < rounds; round++) {
    times[0].push(await timed(ours))
    times[1].push(await timed(floor))
  }
  const [mine = 0, gits = 0] = times.map(median)
  console.log(`${what}: ${mine.toFixed(0)} ms against ${gits.toFixed(0)} ms, ${(mine / gits).toFixed(1)} times`)
}

// BENCH=1 pnpm exec vitest run test/bench/git
if (!process.env.BENCH) test.skip('the git benchmark runs with BENCH=1')
else
  describe('git', async () => {
    const { tenuto, puppet, newChat } = await startReviewer()

    test.each([500, 20_000])('a repo of %i files', { timeout: 600_000 }, async (count) => {
      const names = Array.from({ length: count }, (_, at) => `d${at % 200}/f${at}.txt`)
      const repo = makeRepo(null)
      repo.git('config', 'gc.auto', '0')
      repo.commit(Object.fromEntries(names.map((name) => [name, `${name}\n${numbered(20)}`])))
      repo.git('gc', '-q')
      await sleep(1100)
      repo.git('status', '-s')
      const addWorktree = () => repo.git('worktree', 'add', '-q', '--detach', scratchFolder())
      const chat = await newChat(repo)
      await chat.turn('true')
      await compare(
        `${count}: new worktree, git worktree add`,
        5,
        async () => (await newChat(repo)).worktree(),
        addWorktree,
      )

      const status = () => repo.git('status', '--porcelain')
      const turn = () => tenuto.turn(chat.id, puppet.runs('echo x >> d0/f0.txt'))
      await compare(`${count}: turn and checkpoint, git status`, 15, turn, status)

      const changed = Math.min(count, 5000)
      await chat.turn(`git ls-files | head -${changed} | xargs sed -i 's/line 3/three/'`)
      const list = await timed(async () => expect((await chat.changes()).files).toHaveLength(changed))
      const hunks = await timed(() => tenuto.api.getFileDiff({ id: chat.id, path: 'd0/f0.txt' }))
      const apply = await timed(() => chat.apply())
      console.log(
        `${count}: ${changed} changed files: list, one file's hunks, apply:`,
        [list, hunks, apply].map(Math.round),
      )
    })
  })
