import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { Tenuto } from '../support/daemon.ts'
import { makeRepo } from '../support/repo.ts'
import { startReviewer } from '../support/reviewer.ts'
import { scratchFolder } from '../support/scratch.ts'
import { numbered } from '../support/tree.ts'
import { medians, show, timed } from './measure.ts'
import { openTurnClock } from './turn-clock.ts'

async function compare(what: string, rounds: number, ours: () => unknown, floorName: string, floor: () => unknown) {
  const [mine, gits] = await medians(
    rounds,
    () => timed(ours),
    () => timed(floor),
  )
  show(what, mine, [floorName, gits])
}

const { tenuto, puppet, newChat } = await startReviewer({ Daemon: Tenuto })

test.each([500, 20_000])('a repo of %i files', async (count) => {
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
    `${count} files: a new chat's worktree`,
    count > 500 ? 5 : 15,
    async () => tenuto.api.openWorktree({ id: (await tenuto.api.createChat({ project_id: chat.projectId })).id }),
    'git worktree add',
    addWorktree,
  )

  const status = () => repo.git('status', '--porcelain')
  const clock = await openTurnClock(tenuto, chat.id)
  const turn = () => clock.run(puppet.runs('echo x >> d0/f0.txt'))
  await compare(`${count} files: a turn and its checkpoint`, 15, turn, 'git status', status)
  clock.close()

  const changed = Math.min(count, 5000)
  await chat.turn(`git ls-files | head -${changed} | xargs sed -i 's/line 3/three/'`)
  const list = await timed(async () => expect((await chat.changes()).files).toHaveLength(changed))
  const hunks = await timed(() => tenuto.api.getFileDiff({ id: chat.id, path: 'd0/f0.txt' }))
  const apply = await timed(() => chat.apply())
  show(`${changed} changed files: their list`, list)
  show(`${changed} changed files: one file's hunks`, hunks)
  show(`${changed} changed files: apply`, apply)
})
