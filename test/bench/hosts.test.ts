import { execFileSync } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import postgres from 'postgres'
import { describe, onTestFinished, test } from 'vitest'
import { Cluster } from '../support/cluster.ts'
import { lacks } from '../support/programs.ts'
import { show } from './measure.ts'

const IDLE_SECONDS = 20
const TURNS = 40
/** PostgreSQL reports a busy connection's counts once a second, and workers look every two. */
const SETTLE_MS = 3000

describe.skipIf(lacks('postgres'))('workers', () => {
  test('what each costs the database, idle and for a turn', { timeout: 300_000 }, async () => {
    const cluster = new Cluster()
    await cluster.start()
    const { front } = cluster
    const url = new URL(front.env.TENUTO_DATABASE_URL)
    const database = url.pathname.slice(1)
    const sql = postgres(url.href, { database: 'postgres' })
    onTestFinished(async () => void (await sql.end().finally(() => cluster.stop())))
    const stats = async () =>
      (await sql`select xact_commit::int as count, numbackends from pg_stat_database where datname = ${database}`)[0]
    const transactions = async (work: () => Promise<unknown>) => {
      const [before, start] = [(await stats()).count, performance.now()]
      await work()
      return { count: (await stats()).count - before, seconds: (performance.now() - start) / 1000 }
    }
    const first = await cluster.addWorker('first')
    const { id } = await front.newChat()
    const { frame } = front.watch(id)
    const turn = async () => frame('message_complete', await front.send(id, 'Hello', { agent: 'alpha' }))
    await turn()
    for (const workers of [1, 5]) {
      for (let more = 1; more < workers; more++) await cluster.addWorker(`more-${more}`)
      await sleep(SETTLE_MS)
      const idle = await transactions(() => sleep(IDLE_SECONDS * 1000))
      const busy = await transactions(async () => {
        for (let count = 0; count < TURNS; count++) await turn()
        await sleep(SETTLE_MS)
      })
      const rate = idle.count / idle.seconds
      show(`${workers} workers: idle transactions`, rate, undefined, '/s')
      show(
        `${workers} workers: transactions for a warm turn`,
        (busy.count - rate * busy.seconds) / TURNS,
        undefined,
        '',
      )
      show(`${workers} workers: connections`, (await stats()).numbackends, undefined, '')
    }
    const kilobytes = Number(execFileSync('ps', ['-o', 'rss=', '-p', String(first.child.pid)]))
    show("a worker's memory, without its agents", kilobytes / 1024, undefined, 'MB')
  })
})
