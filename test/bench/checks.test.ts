import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { Tenuto } from '../support/daemon.ts'
import { makeRepo } from '../support/repo.ts'
import { startReviewer } from '../support/reviewer.ts'
import { scratchFolder } from '../support/scratch.ts'
import { numbered } from '../support/tree.ts'
import { until } from '../support/wait.ts'
import { median, show, timed } from './measure.ts'

const { tenuto, newChat } = await startReviewer({ Daemon: Tenuto })

test.each([500, 20_000])('a repo of %i files, with as many installed', async (count) => {
  const names = Array.from({ length: count }, (_, at) => `d${at % 200}/f${at}.txt`)
  const repo = makeRepo(null)
  repo.git('config', 'gc.auto', '0')
  const files = Object.fromEntries(names.map((name) => [name, `${name}\n${numbered(20)}`]))
  repo.commit({ ...files, 'package.json': '{}', '.gitignore': 'node_modules\n' })
  repo.git('gc', '-q')
  const mark = path.join(scratchFolder(), 'started')
  const chats = [await newChat(repo), await newChat(repo)]
  const setup = `mkdir -p node_modules && cd node_modules && seq ${count} | xargs touch`
  await tenuto.api.updateProject({ id: chats[0].projectId, setup, checks: [`touch ${mark} litter`] })

  const waits: number[] = []
  const floors: number[] = []
  for (let round = 0; round < 12; round++) {
    const chat = chats[round % 2]
    const { ended_at } = await chat.turn(`echo ${round} >> d${round}/f${round}.txt`)
    await until('the checks', async () => (await tenuto.api.getChat({ id: chat.id })).checks !== 'running')
    expect((await tenuto.api.getChecks({ id: chat.id })).status).toBe('passed')
    waits.push(fs.statSync(mark).mtimeMs - Date.parse(ended_at))
    floors.push(await timed(() => repo.git('status', '--porcelain')))
  }
  const [first, ...later] = waits
  show(`${count} files: a turn's end to its first check ever`, first)
  show(`${count} files: a turn's end to a later check`, median(later), ['git status', median(floors)])
  show(`${count} files: the slowest of those`, Math.max(...later))
})
