import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { callTool, toolNames } from '../../../support/agent-tools.ts'
import { Cluster, type WorkerProcess } from '../../../support/cluster.ts'
import { InProcessTenuto } from '../../../support/in-process.ts'
import { startPgBouncer } from '../../../support/pgbouncer.ts'
import { lacks } from '../../../support/programs.ts'
import type { PuppetTurn } from '../../../support/puppet.ts'
import { gate, until } from '../../../support/wait.ts'

/** Longer than a lease. */
const OUTAGE_MS = 15_000

describe.skipIf(lacks('postgres', 'pgbouncer'))('a front and a worker behind PgBouncer', () => {
  const cluster = new Cluster(InProcessTenuto)
  let pooler: Awaited<ReturnType<typeof startPgBouncer>>
  let worker: WorkerProcess

  beforeAll(async () => {
    await cluster.start(undefined, async (direct) => {
      pooler = await startPgBouncer(direct)
      return pooler.url
    })
    worker = await cluster.addWorker('one')
  })
  afterAll(() => cluster.stop().finally(() => pooler?.stop()))

  async function startTurn() {
    const { id } = await cluster.front.newChat()
    const [begun, finish] = [gate<PuppetTurn>(), gate()]
    const cue = cluster.puppet.play(async (turn) => {
      await turn.sh('echo kept > work.txt')
      begun.open(turn)
      await finish.opened
    })
    const task = await cluster.front.send(id, cue)
    return { id, task, turn: await begun.opened, finish: finish.open }
  }

  test('a database that is frozen for longer than a lease is reported, and costs no turn its files', async () => {
    const { front, postgres } = cluster
    const turns = [await startTurn(), await startTurn()]
    postgres.signal('SIGSTOP')
    try {
      turns[0].finish()
      const [{ stdout }] = await Promise.all([front.cli(['doctor', '--json']), sleep(OUTAGE_MS)])
      const found = Object.fromEntries(JSON.parse(stdout).findings.map(({ name, status }) => [name, status]))
      expect(found).toMatchObject({ Daemon: 'ok', Database: 'failed' })
      await expect(front.api.getHealth()).rejects.toMatchObject({ code: 'database_unavailable' })
    } finally {
      postgres.signal('SIGCONT')
    }
    await until('health', () => front.api.getHealth().catch(() => null))
    for (const { id, task, finish } of turns) {
      finish()
      expect(await front.ended(task)).toMatchObject({ state: 'completed', host: 'one' })
      expect((await front.api.getChanges({ id })).files).toMatchObject([{ path: 'work.txt' }])
    }
  })

  test("a lost worker's agent can use no tool", async () => {
    const { task, turn } = await startTurn()
    expect(await toolNames(turn)).toContain('delegate')
    worker.child.kill('SIGSTOP')
    expect(await cluster.front.ended(task)).toMatchObject({ error: { code: 'worker_lost' } })
    await expect(callTool(turn, 'delegate', { tasks: [{ prompt: 'Late' }] })).rejects.toThrow(/unauthorized/)
  })
})
