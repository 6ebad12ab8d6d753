import { setTimeout as sleep } from 'node:timers/promises'
import { HOUR_MS } from '@tenuto/contracts'
import { joinDatabase, startBoss } from '@tenuto/db'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { askWorker } from '../../../../packages/runtime/src/app/hosts/agent-requests.ts'
import { offerQueue } from '../../../../packages/runtime/src/app/hosts/protocol.ts'
import { Holds } from '../../../../packages/runtime/src/app/hosts/worker/holds.ts'
import { Cluster, type WorkerProcess } from '../../../support/cluster.ts'
import { silentLogger } from '../../../support/database.ts'
import { lacks } from '../../../support/programs.ts'
import { expectPromisesKept } from '../../../support/promises.ts'
import { makeRepo } from '../../../support/repo.ts'
import { gate, until } from '../../../support/wait.ts'

describe.skipIf(lacks('postgres'))('three workers under load', () => {
  const cluster = new Cluster()
  const witnesses = []
  let workers: WorkerProcess[]

  beforeAll(async () => {
    // So that a wait for a lost worker's answer would outlast the test.
    await cluster.start('[hosts]\nrun_locally = false\n[pool]\nstart_timeout = "1h"')
    cluster.puppet.traits('alpha').authMethods = [{ id: 'code', name: 'A code' }]
    const repo = makeRepo()
    workers = await Promise.all(['a', 'b', 'c'].map((name) => cluster.addWorker(name, { args: ['--capacity', '2'] })))
    for (let count = 0; count < 6; count++) {
      const { id } = await cluster.front.newChat(repo)
      witnesses.push({ chatId: id, acknowledged: new Map(), frames: cluster.front.watch(id).frames })
    }
  })
  afterAll(() => cluster.stop())

  async function send({ chatId, acknowledged }, text) {
    const taskId = await cluster.front.send(chatId, text)
    acknowledged.set(taskId, text)
    return taskId
  }

  /** Has every chat stream until `trouble` is over, with one more message queued behind. Gives both tasks of each. */
  async function during(word, trouble) {
    const { front, puppet } = cluster
    const over = gate()
    let started = 0
    const streams = puppet.play(async (turn) => {
      started++
      while (!(await Promise.race([over.opened, sleep(50)]))) turn.say('. ')
      await turn.sh(`echo ${word} >> log.txt`)
    })
    const ids = await Promise.all(
      witnesses.map(async (witness) => [await send(witness, streams), await send(witness, puppet.runs('cat log.txt'))]),
    )
    await until('every chat to be running', () => started === witnesses.length)
    await trouble(() => over.open(true))
    const tasks = await Promise.all(ids.map((pair) => Promise.all(pair.map((id) => front.ended(id)))))
    for (const witness of witnesses) await expectPromisesKept(front, witness)
    return tasks
  }

  test('a restart of the front interrupts no turn, and a turn that ends meanwhile waits for it', async () => {
    const tasks = await during('first', async (finish) => {
      await cluster.front.kill()
      finish()
      await cluster.front.start()
    })
    for (const [streamed, queued] of tasks) expect([streamed.state, queued.output]).toEqual(['completed', 'first\n'])
    expect(tasks.map(([{ host }]) => host).sort()).toEqual(['a', 'a', 'b', 'b', 'c', 'c'])
  })

  test('a restart of the database is waited out', async () => {
    const tasks = await during('second', async (finish) => {
      await cluster.postgres.stop()
      await cluster.postgres.start()
      finish()
    })
    for (const [, queued] of tasks) expect(queued.output).toBe('first\nsecond\n')
  })

  test('the chats of a killed and of a paused worker go on elsewhere, and the paused one can write nothing', async () => {
    const [killed, paused] = workers
    const stale = cluster.puppet.processes.filter(({ alive, env }) => alive && env.WORKER === paused.name)
    const tasks = await during('third', async (finish) => {
      killed.child.kill('SIGKILL')
      paused.child.kill('SIGSTOP')
      expect(await cluster.front.api.getAgent({ name: 'alpha' })).toMatchObject({ status: 'ready' })
      await Promise.all([cluster.waitFor('a', 'down'), cluster.waitFor('b', 'down')])
      await until('their chats to be taken back', async () => {
        const { items } = await cluster.front.api.listWorkers()
        return items[0].chats + items[1].chats === 0
      })
      finish()
      paused.child.kill('SIGCONT')
    })
    for (const [streamed, queued] of tasks) {
      expect(streamed.state).toBe(streamed.host === 'c' ? 'completed' : 'interrupted')
      expect(queued.output).toBe(streamed.host === 'c' ? 'first\nsecond\nthird\n' : 'first\nsecond\n')
    }
    expect(stale).toHaveLength(2)
    await until("the paused worker's agents to end", () => stale.every(({ alive }) => !alive))
    await cluster.waitFor('b', 'up')
  })

  test('a worker whose answer is lost is asked again, and signs its agent in once', async () => {
    const database = await joinDatabase(cluster.front.env.TENUTO_DATABASE_URL, silentLogger)
    onTestFinished(database.close)
    let [signIns, answers] = [0, 0]
    cluster.puppet.traits('alpha').onRequest = (method) => method === 'authenticate' && signIns++
    const listen = (channel, hear) => database.listen(channel, (answer) => answers++ > 0 && hear(answer))
    const request = { action: 'sign_in', agent: 'alpha', methodId: 'code' } as const
    expect([await askWorker({ ...database, listen }, 'c', request, HOUR_MS), signIns]).toEqual([true, 1])
  })

  test('a worker whose lease has lapsed takes no chat, though it does not know yet', async () => {
    const database = await joinDatabase(cluster.front.env.TENUTO_DATABASE_URL, silentLogger)
    const { boss, stop } = await startBoss(database, silentLogger, { supervise: false })
    onTestFinished(() => stop().then(database.close))
    const { id } = await cluster.front.newChat()
    async function isTakenBy(name) {
      const holds = new Holds({ sql: database.sql, identity: { name } } as never)
      await holds.offer(boss, ['rare'])
      await boss.send(offerQueue('rare'), { chat: id, agent: 'rare', is_idle: true })
      await holds.take(boss, 1)
      return holds.fenceOf(id) !== undefined
    }
    expect([await isTakenBy('a'), await isTakenBy('c')]).toEqual([false, true])
  })
})
