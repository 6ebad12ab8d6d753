import postgres from 'postgres'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { trimFrames } from '../../../packages/runtime/src/store/frames.ts'
import { startTenuto, type Tenuto } from '../../support/daemon.ts'
import { type PostgresServer, startPostgres } from '../../support/postgres-server.ts'
import { lacks } from '../../support/programs.ts'
import { type Puppet, startPuppet } from '../../support/puppet.ts'
import { makeRepo } from '../../support/repo.ts'
import { shownText } from '../../support/stage.ts'
import { gate, until } from '../../support/wait.ts'

// On a server, because a test can stop it, and reach its tables beside the daemon.
describe.skipIf(lacks('postgres'))('a reply that is under way', () => {
  const repo = makeRepo()
  let server: PostgresServer
  let sql: postgres.Sql
  let puppet: Puppet
  let tenuto: Tenuto

  beforeAll(async () => {
    server = await startPostgres()
    puppet = await startPuppet()
    const env = { TENUTO_DATABASE_URL: server.newDatabase() }
    sql = postgres(env.TENUTO_DATABASE_URL, { onnotice: () => {} })
    const config = `default_agent = "alpha"\n[turns]\ndrain_timeout = "1s"\n[pool]\nsilence_timeout = "4s"\n${puppet.config('alpha')}`
    tenuto = await startTenuto({ config, env })
  })
  afterAll(async () => {
    await Promise.all([tenuto.stop(), sql.end()])
    await Promise.all([puppet.close(), server.stop()])
  })

  /** A turn that has shown its first half and edited a file. `finish` has the agent say the rest and end. */
  async function halfway() {
    const chat = await tenuto.newChat(repo)
    const [resume, done] = [gate(), gate()]
    const cue = puppet.play(async (turn) => {
      await turn.sh('echo kept > work.txt')
      turn.say('One half, ')
      for (let resumed = false; !resumed; turn.think('.')) {
        resumed = await Promise.race([resume.opened.then(() => true), turn.sh('sleep 0.2').then(() => false)])
      }
      turn.say('and the other.')
      done.open()
    })
    const { frames, frame } = tenuto.watch(chat.id)
    const task = await tenuto.send(chat.id, cue)
    await frame('delta')
    const finish = () => {
      resume.open()
      return done.opened
    }
    const expectWhole = async () => {
      expect(await frame('message_complete', task)).toMatchObject({ state: 'completed', changed_files: 1 })
      expect(shownText(frames)).toBe('One half, and the other.')
      expect(frames.map(({ seq }) => seq)).toEqual(frames.map((_, at) => at + 1))
      expect((await tenuto.ended(task)).output).toBe('One half, and the other.')
    }
    return { chat, frames, finish, expectWhole }
  }

  test('keeps its text and edits when the agent falls silent, and the next turn runs', async () => {
    const chat = await tenuto.newChat(repo)
    const cue = puppet.play(async (turn) => {
      await turn.sh('echo kept > work.txt')
      turn.say('So far')
      await turn.hang()
    })
    const task = await tenuto.turn(chat.id, cue)
    expect(task).toMatchObject({ state: 'failed', output: 'So far', error: { code: 'agent_timeout' } })
    expect((await tenuto.api.getChanges({ id: chat.id })).files).toMatchObject([{ path: 'work.txt' }])
    await until('the agent to end', () => !puppet.turns.at(-1).process.alive)
    expect((await tenuto.turn(chat.id, puppet.says('Back'))).output).toBe('Back')
  })

  test('arrives whole when it ends while the database is away', async () => {
    const { finish, expectWhole } = await halfway()
    await server.stop()
    await finish()
    await server.start()
    await expectWhole()
  })

  test('is held while the disk is full, and a new message is refused', async () => {
    const { frames, finish, expectWhole } = await halfway()
    const other = await tenuto.newChat(repo)
    await sql.unsafe(`
      create function full_disk() returns trigger language plpgsql as $$ begin raise disk_full; end $$;
      create trigger full_disk before insert on frames execute function full_disk()`)
    await finish()
    await expect(tenuto.send(other.id, 'Hello')).rejects.toMatchObject({ code: 'disk_full' })
    expect(shownText(frames)).toBe('One half, ')
    await sql`drop trigger full_disk on frames`
    await expectWhole()
    expect((await tenuto.api.listMessages({ id: other.id })).items).toEqual([])
  })

  test('keeps its frames when the log is trimmed, while an idle chat is read from its messages', async () => {
    const idle = await tenuto.newChat(repo)
    await tenuto.turn(idle.id, puppet.says('Yesterday'))
    const { chat, finish, expectWhole } = await halfway()
    await sql`update frames set created_at = now() - interval '25 hours'`
    await trimFrames(sql)
    expect(await sql`select distinct chat_id from frames`).toEqual([{ chat_id: chat.id }])
    await finish()
    await expectWhole()

    const late = tenuto.watch(idle.id)
    await until('a resync', () => late.resyncs.length > 0)
    expect(late.frames).toEqual([])
    expect((await tenuto.api.listMessages({ id: idle.id })).items.at(-1).text).toBe('Yesterday')
  })

  test('does not keep the daemon from being stopped while the database is away', async () => {
    await halfway()
    await server.stop()
    expect(await tenuto.cli(['stop'])).toMatchObject({ code: 0, stdout: expect.stringContaining('Stopped') })
  })
})
