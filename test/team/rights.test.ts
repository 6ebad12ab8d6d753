import type { Role } from '@tenuto/contracts'
import { type Caller, owner } from '@tenuto/runtime'
import { expect, onTestFinished, test, vi } from 'vitest'
import { SignIns } from '../../apps/server/src/http/sign-ins.ts'
import { inProcess } from '../support/runtime.ts'
import { refusal } from '../support/team.ts'

const app = await inProcess()
const { access, router, tools, tasks } = app.runtime

async function actorWith(name: string, role: Role, ...project_ids: string[]) {
  return access.authenticate((await router.call('createUser', { name, role, project_ids }, owner())).token)
}

test("every tool declares a need, and has only the rights of its task's actor", async () => {
  const { id: chatId, project_id } = await app.newChat()
  const [viewer, outsider] = [await actorWith('Vi', 'viewer', project_id), await actorWith('Otto', 'member')]
  const removed = await actorWith('Rem', 'member', project_id)
  await router.call('removeUser', { id: removed.id }, owner())
  expect(tools.all.length).toBeGreaterThan(30)
  for (const tool of tools.all) {
    const run = (actor: object) =>
      refusal(tool.run({}, { projectId: project_id, chatId, task: { actor } } as Caller, AbortSignal.abort()))
    expect
      .soft(tool.needs, tool.name)
      .toMatch(tool.readOnly ? /^(admin|(read|write) project)$/ : /^(admin|write project)$/)
    expect.soft(await run(removed), tool.name).toBe('unauthorized')
    expect.soft(await run(outsider), tool.name).toBe(tool.needs === 'admin' ? 'forbidden' : 'not_found')
    if (tool.needs !== 'read project') expect.soft(await run(viewer), tool.name).toBe('forbidden')
  }
  expect(await refusal(tasks.send(chatId, { text: 'A late follow-up' }, removed))).toBe('forbidden')
})

test('a limited token has only the needs that it was given, and no more than its user', async () => {
  const { project_id } = await app.newChat()
  const { token, revoke } = access.issueLimited(await actorWith('Lim', 'member', project_id), ['read project', 'admin'])
  const actor = access.authenticate(token)
  const calls = [
    router.call('listMembers', { id: project_id }, actor),
    router.call('createToken', { name: 'Wider' }, actor),
    router.call('listUsers', {}, actor),
  ]
  expect(await Promise.all(calls.map(refusal))).toEqual(['allowed', 'forbidden', 'forbidden'])
  revoke()
  expect(access.authenticate(token)).toBe(null)
})

test('the check of a chat that has been asked for before costs no query', async () => {
  const { id, project_id } = await app.newChat()
  const member = await actorWith('Mem', 'member', project_id)
  await access.check(member, 'write chat', { id })
  await app.runtime.sql`delete from chats where id = ${id}`
  expect(await refusal(access.check(member, 'write chat', { id }))).toBe('allowed')
})

test('wrong tokens from one address wait longer and longer, and are then turned away; a repeated one does not', async () => {
  vi.useFakeTimers({ toFake: ['performance'] })
  onTestFinished(() => void vi.useRealTimers())
  const waits = []
  const signIns = new SignIns(app.runtime, async (ms) => void waits.push(ms))
  const codes = []
  for (let guess = 0; guess < 16; guess++) codes.push(await refusal(signIns.failed(`guess ${guess}`, 'one')))
  expect(waits.slice(4, 9)).toEqual([0, 100, 300, 700, 1500])
  expect(codes.indexOf('rate_limited')).toBe(14)
  for (let again = 0; again < 20; again++) await signIns.failed('stale', 'another')
  expect(waits.slice(14)).toEqual([0])
  const { items } = await router.call('listAudit', { action: 'sign_in.failed' }, owner())
  expect(items.map(({ details }) => details.failures)).toEqual([1, 8, 4, 2, 1])
})
