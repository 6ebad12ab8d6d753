import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { callTool, toolNames } from '../../../support/agent-tools.ts'
import { stageInProcess } from '../../../support/in-process.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { scratchFolder } from '../../../support/scratch.ts'
import { until } from '../../../support/wait.ts'

const { tenuto, puppet } = await stageInProcess()

async function use(chatId: string, name: string, input = {}): Promise<string> {
  const asks = puppet.play(async (turn) => turn.say(await callTool(turn, name, input)))
  return (await tenuto.turn(chatId, asks)).output
}

describe('a proposed hook', () => {
  test('runs only once it is approved, outlasts a restart and its chat, and can be removed', async () => {
    const repo = makeRepo()
    const { id, project_id } = await tenuto.newChat(repo, { permissions: 'all' })
    const heard = path.join(scratchFolder(), 'heard')
    const args = ['-c', `pwd >> ${heard} # \u202esecret`]
    const hook = { name: 'note it', event: 'turn.start', mode: 'sync', command: 'sh', args, reason: 'To count turns.' }
    expect(await use(id, 'hook_propose', hook)).toContain('Nothing runs until')
    await use(id, 'hook_propose', hook)
    expect(fs.existsSync(heard)).toBe(false)

    const [proposal, ...others] = (await tenuto.api.listProposals({ project_id })).items
    expect(others).toEqual([])
    expect(proposal.preview).toContain(`args = ["-c","pwd >> ${heard} # \\u{202e}secret"]`)
    expect((await tenuto.api.listInbox({})).items).toMatchObject([{ reason: 'approval', proposal_id: proposal.id }])
    const unasked = await tenuto.cli(['proposal', 'approve', proposal.id.slice(0, 6)])
    expect(unasked).toMatchObject({ code: 1, stderr: expect.stringMatching(/outside the sandbox.*--yes/s) })
    expect((await tenuto.cli(['proposal', 'approve', proposal.id, '--yes'])).code).toBe(0)
    await expect(tenuto.api.answerProposal({ id: proposal.id, approve: false })).rejects.toThrow('already approved')

    await tenuto.stop()
    await tenuto.start()
    const listed = await use(id, 'hook_list')
    expect(listed).toMatch(/"name":"note it".*"source":"approved"/)
    expect(listed).not.toContain('secret')
    expect(fs.readFileSync(heard, 'utf8')).toBe(`${repo.path}\n`)

    await tenuto.api.deleteChat({ id })
    expect((await tenuto.api.listProposals({ project_id })).items).toEqual([])
    expect((await tenuto.api.listHooks({ project_id })).items).toHaveLength(1)
    await tenuto.api.removeApprovedHook({ id: project_id, name: 'note it' })
    expect((await tenuto.api.listHooks({ project_id })).items).toEqual([])
  })

  test('is checked as it is proposed, and a declined one does nothing', async () => {
    const { id, project_id } = await tenuto.newChat()
    const hook = { name: 'lint', event: 'turn.end', command: 'true', reason: 'Why not.' }
    expect(await use(id, 'hook_propose', { ...hook, mode: 'sync' })).toContain('can only be observed')
    await use(id, 'hook_propose', hook)
    const [proposal] = (await tenuto.api.listProposals({ project_id })).items
    expect(await tenuto.api.answerProposal({ id: proposal.id, approve: false })).toMatchObject({ status: 'declined' })
    expect((await tenuto.api.listHooks({ project_id })).items).toEqual([])
  })
})

test.skipIf(lacks('bubblewrap'))('an agent has its turn reviewed, and reads the verdict', async () => {
  const { id } = await tenuto.newChat()
  expect(await use(id, 'review_request', { reviewer: 'nobody' })).toContain('nobody')
  // The reviewer is shown the turn's message, and so plays the same part.
  const asks = puppet.play(async (turn) =>
    (await toolNames(turn)).includes('submit_review')
      ? callTool(turn, 'submit_review', { outcome: 'approved', reason: 'Sound.' })
      : turn.say(await callTool(turn, 'review_request', { reviewer: 'beta' })),
  )
  expect((await tenuto.turn(id, asks)).output).toContain('begins when this turn ends')
  await until('the verdict', async () => (await tenuto.api.listChatReviews({ id })).items[0]?.outcome)
  expect(JSON.parse(await use(id, 'review_list'))).toMatchObject({ reviewer: 'beta', reason: 'Sound.' })
})

test('of two chats that claim an item at once one gets it, and it is open again when that chat goes', async () => {
  const repo = makeRepo()
  const chats = [await tenuto.newChat(repo), await tenuto.newChat(repo)]
  const { project_id } = chats[0]
  const list = async (status?) => (await tenuto.api.listWork({ id: project_id, status })).items
  await tenuto.cli(['work', 'add', 'Mend the gate', '--detail', 'It creaks.'], { cwd: repo.path })
  const [{ id }] = await list()

  const answers = await Promise.all(chats.map((chat) => use(chat.id, 'work_update', { id, action: 'claim' })))
  const won = answers.findIndex((answer) => answer.includes('It creaks.'))
  const [winner, loser] = [chats[won].id, chats[1 - won].id]
  expect(answers[1 - won]).toContain('claimed by another chat')
  expect(await use(loser, 'work_update', { id, action: 'finish' })).toContain('claimed by another chat')

  await use(winner, 'work_add', { title: 'Oil the hinge' })
  const added = (await list('open'))[0]
  expect(added).toMatchObject({ added_by: 'alpha', source_chat_id: winner })
  expect(await use(winner, 'work_update', { id: added.id, action: 'claim' })).toContain('claimed another item')

  await tenuto.api.deleteChat({ id: winner })
  expect(await list()).toMatchObject([{ id, status: 'open' }])
  await use(loser, 'work_update', { id, action: 'claim' })
  await use(loser, 'work_update', { id, action: 'finish' })
  expect(await list('done')).toMatchObject([{ id, chat_id: loser }])
  expect(await use(loser, 'work_list')).toBe('There is none.')
})
