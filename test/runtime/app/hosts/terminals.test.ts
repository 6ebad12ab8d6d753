import fs from 'node:fs'
import path from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { Cluster, type WorkerProcess } from '../../../support/cluster.ts'
import type { Tenuto } from '../../../support/daemon.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { attachTerminal } from '../../../support/terminal.ts'
import { gate, until } from '../../../support/wait.ts'

describe.skipIf(lacks('postgres', 'bubblewrap'))('a terminal of a chat on a worker', () => {
  const cluster = new Cluster()
  const repo = makeRepo({ 'a.txt': 'one\n', '.gitignore': 'ready\n' })
  const env = { SHELL: '/bin/bash' }
  let front: Tenuto
  let worker: WorkerProcess
  beforeAll(async () => {
    const settings = `[projects.${JSON.stringify(repo.path)}]\nsetup = "echo set up > ready"`
    await cluster.start(`[hosts]\nrun_locally = false\n${settings}`)
    front = cluster.front
    worker = await cluster.addWorker('one', { env })
  })
  afterAll(() => cluster.stop())

  async function open(chatId: string) {
    const { id } = await front.api.openTerminal({ id: chatId })
    const terminal = attachTerminal(front, id)
    let count = 0
    /** Resolves once the command has ended. */
    const run = async (command: string) => {
      await terminal.type(`${command}; echo done-$((${++count}))-\r`)
      await terminal.shows(`done-${count}-`)
    }
    return { ...terminal, id, run }
  }

  async function newChat() {
    await until('the agent', async () => (await front.api.listAgents()).items.some(({ name }) => name === 'alpha'))
    const { id, project_id } = await front.newChat(repo, { agent: 'alpha' })
    return { id, folder: path.join(worker.home, 'worktrees', project_id, id) }
  }

  test("runs there before, during and after turns, and follows the editor and the front's discard", async () => {
    const { id, folder } = await newChat()
    const first = await open(id)
    await first.run('cat ready; echo hand > hand.txt')
    expect([first.seen.text.includes('set up'), fs.readFileSync(`${folder}/hand.txt`, 'utf8')]).toEqual([
      true,
      'hand\n',
    ])
    first.close()
    await until('the edit to be staged', async () => (await front.api.getChat({ id })).changed_files === 1)

    const [started, finish] = [gate(), gate()]
    const script = cluster.puppet.play(async (turn) => {
      await turn.sh('cp hand.txt agent.txt')
      started.open()
      await finish.opened
    })
    const task = await front.send(id, script)
    await started.opened
    const second = await open(id)
    await second.run('tr a-z A-Z < agent.txt')
    expect(second.seen.text).toContain('HAND')
    finish.open()
    expect(await front.ended(task)).toMatchObject({ state: 'completed', host: 'one' })
    await attachTerminal(front, first.id).shows('done-1-')

    await second.run('echo late > late.txt')
    await front.api.saveFile({ id, ...(await front.api.getFile({ id, path: 'a.txt' })), text: 'two\n'.repeat(9000) })
    const { files, revision } = await front.api.getChanges({ id })
    expect(files.map(({ path, agents }) => `${path} ${agents}`)).toEqual([
      'a.txt manual',
      'agent.txt alpha',
      'hand.txt manual',
      'late.txt manual',
    ])
    await front.api.discardChanges({ id, revision })
    await second.run('echo [$(ls) $(cat a.txt)]')
    expect(second.seen.text).toContain('[a.txt ready one]')

    await front.api.deleteChat({ id, force: true })
    await until('its end', () => second.seen.exit !== undefined)
    await until('its folder to go', () => !fs.existsSync(folder))
    await expect(front.api.closeTerminal({ id: first.id })).rejects.toMatchObject({ code: 'not_found' })
  })

  test('keeps of a flood only its end for a watcher that has stalled, and its edits through a restart of the front', async () => {
    const { id, folder } = await newChat()
    const terminal = await open(id)
    await terminal.type(`yes ${'x'.repeat(90)} | head -c 20000000; touch over; echo end-$((1+1))\r`)
    terminal.seen.socket.pause()
    await until('the end of the flood', () => fs.existsSync(`${folder}/over`))
    terminal.seen.socket.resume()
    await terminal.shows('end-2')
    expect(terminal.seen.text.length).toBeLessThan(15_000_000)

    await terminal.type('touch last; while echo busy; do sleep 0.1; done\r')
    await until('the edit', () => fs.existsSync(`${folder}/last`))
    terminal.close()
    await front.kill()
    await front.start()
    await until('the edits to be staged', async () => (await front.api.getChat({ id })).changed_files === 2)
  })

  test('ends with a reason when its worker stops, which keeps its edits, and when that is lost', async () => {
    const { id, folder } = await newChat()
    const stopped = await open(id)
    await stopped.type('echo kept > kept.txt; while echo busy; do sleep 0.1; done\r')
    await stopped.shows('busy\r\nbusy')
    worker.child.kill('SIGTERM')
    await stopped.shows('The worker was stopped')
    expect([(await worker.exited).code, fs.existsSync(folder)]).toEqual([0, false])

    const next = await cluster.addWorker('two', { env })
    expect(await front.turn(id, cluster.puppet.runs('cat kept.txt'))).toMatchObject({ host: 'two', output: 'kept\n' })
    const lost = await open(id)
    await lost.run('true')
    next.child.kill('SIGKILL')
    await lost.shows('The connection to the worker was lost')
    expect((await front.api.listTerminals({ id })).items).toMatchObject([{ status: 'ended' }, { status: 'ended' }])
  })
})
