import { setTimeout as sleep } from 'node:timers/promises'
import { expect, onTestFinished, test, vi } from 'vitest'
import { startTenuto } from '../support/daemon.ts'
import { openTestDatabase } from '../support/database.ts'
import { databaseOf, findProcess } from '../support/processes.ts'
import { until } from '../support/wait.ts'

test('a slow query is not taken for a freeze', async () => {
  // Looks are counted and not timed, so those of twenty seconds can come in two.
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  onTestFinished(() => void vi.useRealTimers())
  const database = await openTestDatabase()
  onTestFinished(() => database.close())
  const slow = database.sql`select 1 as one from pg_sleep(3)`.execute()
  async function lookTenTimes() {
    for (let looks = 0; looks < 10; looks++) await sleep(200).then(() => vi.advanceTimersByTime(2000))
  }
  await Promise.all([database.check(), lookTenTimes()])
  expect(await slow).toEqual([{ one: 1 }])
})

test('a frozen embedded database is reported and restarted, and blocks neither a stop nor a start', async () => {
  const tenuto = await startTenuto()
  onTestFinished(async () => void (await tenuto.stop()))
  const { id } = await tenuto.newChat()
  function freeze() {
    const { pid } = databaseOf(tenuto.pid)
    process.kill(pid, 'SIGSTOP')
    return pid
  }

  const frozen = freeze()
  await expect(tenuto.api.getHealth()).rejects.toMatchObject({ code: 'database_unavailable' })
  const read = () => tenuto.api.getChat({ id }).catch((error) => void expect(error.code).toBe('database_unavailable'))
  expect(await until('the chat', async () => (await read())?.id)).toBe(id)
  expect([findProcess(frozen), (await tenuto.api.getHealth()).ok]).toEqual([undefined, true])

  const orphan = freeze()
  await tenuto.kill()
  await tenuto.start()
  expect(findProcess(orphan)).toBeUndefined()

  const last = freeze()
  expect([await tenuto.stop(), findProcess(last)]).toEqual([0, undefined])
})
