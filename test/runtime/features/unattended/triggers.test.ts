import fs from 'node:fs'
import path from 'node:path'
import { afterAll, describe, expect, test } from 'vitest'
import { startHosted } from '../../../forges/hosted.ts'
import { callTool, toolNames } from '../../../support/agent-tools.ts'
import { stageInProcess } from '../../../support/in-process.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { scratchFolder, writeFiles } from '../../../support/scratch.ts'
import { until } from '../../../support/wait.ts'
import { triggersOf } from './triggers.ts'

const hosted = await startHosted()
afterAll(() => hosted.site.close())
const locked = `[forges.locked]\napi = "github"\nurl = "${hosted.site.url}/locked"\ntoken_env = "UNSET_TOKEN"\n`
const { tenuto, puppet } = await stageInProcess(locked + hosted.config, hosted.env)
const { add, firingsOf, fired, openWebhook } = triggersOf(tenuto)

describe('a schedule on an event', () => {
  test('fires for a turn that fits its filter, with the turn as data, and a loop of them ends', async () => {
    const repo = makeRepo()
    const { id, project_id } = await tenuto.newChat(repo)
    await expect(add(project_id, 'turn.end', { filter: { pahts: '*' } })).rejects.toThrow(/"pahts".*state, agent/)
    const words = ['schedule', 'add', 'docs', '--on', 'turn.end', '--if', 'paths=*.MD', 'Proofread.']
    const docs = JSON.parse((await tenuto.cli([...words, '--json'], { cwd: repo.path })).stdout)
    await tenuto.api.updateChat({ id, title: 'Words ``` here' })
    await tenuto.turn(id, puppet.runs('echo one > a.txt'))
    await tenuto.turn(id, puppet.runs('echo one > a.md'))
    expect(await fired(docs, 1)).toEqual([
      expect.stringMatching(/^Proofread\.\n\n.*permits nothing.*````event-data\n.*"a\.md".*````$/s),
    ])

    await tenuto.api.deleteSchedule(docs)
    const filter = { origin: 'schedule' }
    const pair = [
      await add(project_id, 'turn.end', { name: 'ping', filter }),
      await add(project_id, 'turn.end', { name: 'pong', filter }),
    ]
    await tenuto.api.runSchedule(pair[0])
    await until('the end of the loop', async () => (await firingsOf(pair[0])).length === 2)
    expect(await firingsOf(pair[0])).toMatchObject([
      { outcome: 'started' },
      { outcome: 'skipped', reason: expect.stringContaining('may be a loop') },
    ])
    expect(await firingsOf(pair[1])).toMatchObject([{ outcome: 'started' }])
  })

  test.skipIf(lacks('bubblewrap'))('fires for failed checks, an apply and a finding', async () => {
    const flow =
      'name: look\ndescription: One look\ncategory: review\nsteps:\n  - id: look\n    prompt: "{{question}}"\nreport: look\n'
    writeFiles(tenuto.home, { 'flows/look.yaml': flow })
    const { id, project_id } = await tenuto.newChat(makeRepo({ 'a.txt': 'one\n' }))
    const checks = await add(project_id, 'checks.failed')
    const applies = await add(project_id, 'changes.applied', { filter: { paths: ['b.*', 'a.*'] } })
    const findings = await add(project_id, 'flow.finding', { filter: { severity: 'high' } })
    await tenuto.api.updateProject({ id: project_id, checks: ['echo Out of $((6*7)); false'] })
    await tenuto.turn(id, puppet.runs('echo two > a.txt'))
    await tenuto.cli(['check', id])
    expect(await fired(checks, 1)).toEqual([expect.stringContaining('Out of 42')])
    await tenuto.api.applyChanges({ id, revision: (await tenuto.api.getChanges({ id })).revision })
    expect(await fired(applies, 1)).toEqual([expect.stringContaining('a.txt')])

    const question = puppet.play(async (turn) => {
      for (const severity of (await toolNames(turn)).includes('report_finding') ? ['high', 'low'] : []) {
        await callTool(turn, 'report_finding', {
          severity,
          title: `A ${severity} one`,
          path: 'a.txt',
          line: 1,
          detail: 'So.',
        })
      }
      turn.say('Done.')
    })
    await tenuto.api.startRun({ project_id, flow_name: 'look', input: { question } })
    const [text] = await fired(findings, 1)
    expect([text.includes('A high one'), text.includes('A low one')]).toEqual([true, false])
  })

  test("fires once for each of a forge's new issues and comments, but for a stranger's only if told to", async () => {
    const { site } = hosted
    const { project_id } = await tenuto.newChat(hosted.clone())
    site.postedAt = '2999-01-01T00:00:00Z'
    site.issues.push({ number: site.nextId(), title: 'Spam', body: '', author: 'guest' })
    site.comment({ on: hosted.addIssue('Broken', 'It is.'), author: 'guest', text: '/look at it' })
    const issues = await add(project_id, 'forge.issue')
    const comments = await add(project_id, 'forge.comment', { filter: { author: '*', text: '/look*' } })
    expect(await fired(comments, 1)).toEqual([expect.stringContaining('/look at it')])
    await fired(issues, 1)

    await tenuto.stop()
    hosted.addIssue('Meanwhile', '')
    await tenuto.start()
    expect(await fired(issues, 2)).toEqual([expect.stringContaining('Broken'), expect.stringContaining('Meanwhile')])

    const { project_id: plain } = await tenuto.newChat()
    const deaf = await add(plain, 'forge.issue')
    expect(await until('its problem', async () => (await tenuto.api.getSchedule(deaf)).problem)).toMatch(/remote/)
  })

  test('says so when the forge of one of several repos has no token, and still hears the others', async () => {
    const { site } = hosted
    const folder = scratchFolder()
    makeRepo(undefined, path.join(folder, 'api')).git('remote', 'add', 'origin', `${site.url}/locked/dev/api.git`)
    makeRepo(undefined, path.join(folder, 'local'))
    makeRepo(undefined, path.join(folder, 'shop')).git('remote', 'add', 'origin', `${site.url}/dev/shop.git`)
    const { id } = await tenuto.api.createProject({ path: folder, plain: true })
    site.postedAt = '2999-01-01T00:00:00Z'
    hosted.addIssue('In the shop', '')
    const schedule = await add(id, 'forge.issue', { filter: { title: 'In the shop' } })
    await fired(schedule, 1)
    await tenuto.drain()
    expect(await tenuto.api.getSchedule(schedule)).toMatchObject({ problem: expect.stringContaining('UNSET_TOKEN') })
  })
})

describe('a webhook', () => {
  test('takes each signed body that fits once, and nothing else', async () => {
    const { schedule, secret, post } = await openWebhook({ filter: { 'body.tags.name': 'live' } })
    const body = '{ "tags": [{"name": "live"}],  "n": 1 }'
    expect(await post(body, 'guess')).toBe(401)
    expect(await post(`"${'x'.repeat(2 ** 20)}"`)).toBe(413)
    expect(await post('plain words')).toBe('filtered')
    expect((await Promise.all([post(body), post(body)])).sort()).toEqual(['duplicate', 'queued'])
    expect(await fired(schedule, 1)).toEqual([expect.stringContaining('"name": "live"')])
    expect(JSON.stringify(await tenuto.api.listSchedules({}))).not.toContain(secret)

    const member = await tenuto.api.createUser({ name: 'Mia', role: 'member' })
    await tenuto.api.addMember({ id: schedule.project_id, user_id: member.id })
    const headers = { authorization: `Bearer ${member.token}` }
    expect((await fetch(`${tenuto.url}/api/schedules/${schedule.id}/webhook`, { headers })).status).toBe(403)
    await tenuto.api.removeUser({ id: member.id })

    const rotated = await tenuto.api.rotateScheduleWebhook(schedule)
    await tenuto.api.updateSchedule({ id: schedule.id, paused: true })
    expect([await post(body), await post(body, rotated.secret)]).toEqual([401, 'paused'])
  })

  test('is held to the budget', async () => {
    const { schedule, post } = await openWebhook()
    const budget = await tenuto.cli(['budget', 'set', 'day', '--tokens', '0'])
    expect([budget.code, await post('one')]).toEqual([0, 'queued'])
    const firing = await until('its firing', async () => (await firingsOf(schedule))[0])
    expect(firing).toMatchObject({ outcome: 'skipped', reason: expect.stringContaining('budget') })
    await tenuto.cli(['budget', 'remove', 'day'])
  })
})

test('a heartbeat is saved under its digest and rolled back, and its wake tells of open work', async () => {
  const { api } = tenuto
  const agent = 'alpha'
  await expect(api.getHeartbeat({ agent: '../alpha' })).rejects.toMatchObject({ code: 'invalid_request' })
  await expect(api.saveHeartbeat({ agent, digest: null, text: '---\nevery: 1h\n---\nGo.' })).rejects.toThrow(/every/)
  const first = await api.saveHeartbeat({ agent, digest: null, text: 'Water the plants.\n' })
  expect(first.file).toBe(path.join(tenuto.home, 'agents/alpha/HEARTBEAT.md'))

  fs.writeFileSync(first.file, 'Feed the cat.\n')
  await expect(api.saveHeartbeat({ ...first, text: 'Lost.' })).rejects.toMatchObject({ code: 'conflict' })
  expect((await tenuto.cli(['wake', 'set', 'Alpha'], { input: 'Sweep.' })).code).toBe(0)
  const { items } = await api.listHeartbeatVersions({ agent })
  expect(items).toMatchObject([
    { text: 'Sweep.\n', saved_by: 'Owner' },
    { text: 'Feed the cat.\n', saved_by: null },
    { text: 'Water the plants.\n' },
  ])
  await tenuto.cli(['wake', 'rollback', agent, items[1].id])

  const { id, project_id } = await tenuto.newChat()
  await tenuto.turn(id, 'Hello')
  await api.addWork({ id: project_id, title: 'Mend the gate' })
  await tenuto.ended((await api.wakeChat({ id })).task_id)
  expect(puppet.turns.findLast(({ prompt }) => prompt.includes('automatic wake')).prompt).toMatch(
    /work_list.*Feed the cat/s,
  )
})
