import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { Tenuto } from '../../support/daemon.ts'
import { makeRepo } from '../../support/repo.ts'
import { refusal, startReviewer } from '../../support/reviewer.ts'
import { scratchFolder } from '../../support/scratch.ts'
import { until } from '../../support/wait.ts'

const signals = scratchFolder()
const [hold, held] = [path.join(signals, 'hold'), path.join(signals, 'held')]
/** Only a merge with the checkout has both `slow` and `here`, so no chat's own checks wait. */
const WAIT = `if [ -e slow ] && [ -e here ]; then touch ${held}; while [ -e ${hold} ]; do sleep 0.05; done; fi`
const checks = JSON.stringify([`${WAIT}; if [ -e left ] && [ -e right ]; then echo they clash; exit 1; fi`])
const [plain, moving] = [makeRepo({ a: 'a\n' }), makeRepo()]
const config = [plain, moving].map((repo) => `[projects."${repo.path}"]\nchecks = ${checks}\n`).join('')
const { tenuto, puppet, newChat } = await startReviewer({ config, Daemon: Tenuto })
const { api } = tenuto

async function entryFor(repo: typeof plain, script: string) {
  const chat = await newChat(repo)
  await chat.command(script)
  return { chat, chat_id: chat.id, revision: (await chat.changes()).revision }
}

async function start(entries: Awaited<ReturnType<typeof entryFor>>[], options = {}) {
  const project_id = entries[0]?.chat.projectId ?? ''
  const named = entries.map(({ chat_id, revision }) => ({ chat_id, revision }))
  return (await api.startLanding({ project_id, entries: named, ...options })).id
}

async function ended(id: string) {
  await until('the landing', async () => (await api.getLanding({ id })).status !== 'running')
  return (await api.getLanding({ id })).entries
}

test('those land that pass together, and the cause goes to the agents of the others', async () => {
  plain.identify()
  const left = await entryFor(plain, 'touch left; echo one > a')
  const right = await entryFor(plain, 'touch right')
  const rival = await entryFor(plain, 'echo two > a')
  const late = await entryFor(plain, 'touch late')
  await late.chat.command('touch later')
  expect(await api.getTrialMerge({ id: rival.chat_id })).toMatchObject({
    status: 'clean',
    chats: [{ chat_id: left.chat_id, status: 'conflict', paths: ['a'] }],
  })
  await expect(start([left, left])).rejects.toMatchObject(refusal('invalid_request'))

  const id = await start([left, right, rival, late], { commit: {} })
  expect((await ended(id)).map(({ status }) => status)).toEqual(['landed', 'checks_failed', 'conflict', 'stale'])
  expect([plain.git('ls-tree', '--name-only', 'HEAD'), plain.git('status', '--porcelain')]).toEqual(['a\nleft', ''])
  await tenuto.ended((await api.sendLandingCause({ id, chat_id: right.chat_id })).task_id)
  expect(puppet.turns.at(-1)?.prompt).toMatch(/they clash\n\[exit code 1/)
  expect((await right.chat.worktree()).read('left')).toBe('')
  await tenuto.ended((await api.sendLandingCause({ id, chat_id: rival.chat_id })).task_id)
  expect((await rival.chat.changes()).marked).toEqual(['a'])

  await api.deleteChat({ id: late.chat_id, force: true })
  expect(await ended(id)).toHaveLength(3)
})

test('a landing can be cancelled, outlasts a crash, and notices a checkout that moves', async () => {
  const first = await entryFor(moving, 'touch first')
  const slow = await entryFor(moving, 'touch slow left')
  moving.write({ here: '' })
  fs.writeFileSync(hold, '')
  const checking = async () => {
    await until('the check', () => fs.existsSync(held))
    fs.rmSync(held)
  }
  const cancelled = await start([slow])
  await checking()
  const behind = await start([first])
  expect((await api.cancelLanding({ id: behind })).entries).toMatchObject([{ status: 'cancelled' }])
  expect(await api.cancelLanding({ id: cancelled })).toMatchObject({
    status: 'cancelled',
    entries: [{ status: 'cancelled' }],
  })

  const id = await start([first, slow])
  await checking()
  await tenuto.kill()
  await tenuto.start()
  await checking()
  moving.write({ right: '' })
  fs.rmSync(hold)
  expect((await ended(id)).map(({ status }) => status)).toEqual(['landed', 'checks_failed'])
  expect([moving.read('first'), moving.read('left')]).toEqual(['', null])
  expect((await api.listApplies({ chat_id: first.chat_id })).items).toHaveLength(1)

  const again = await start([{ ...first, revision: (await first.chat.changes()).revision }])
  expect(await ended(again)).toMatchObject([{ status: 'refused' }])
})

test('nothing lands untested once an earlier chat has put the trusted checks out of force', async () => {
  const repo = makeRepo({ '.tenuto/config.toml': 'checks = ["test ! -e bad"]\n' })
  const first = await entryFor(repo, 'echo "# A remark" >> .tenuto/config.toml')
  const bad = await entryFor(repo, 'touch bad')
  await api.trustProject({ id: first.chat.projectId })
  expect(await ended(await start([first, bad]))).toMatchObject([
    { status: 'landed' },
    { status: 'refused', output: expect.stringContaining('tenuto project trust') },
  ])
  expect(repo.read('bad')).toBeNull()
})
