import path from 'node:path'
import { installExtension, installSkills } from '../runtime/features/installs/stage.ts'
import { callTool } from '../support/agent-tools.ts'
import type { Tenuto } from '../support/daemon.ts'
import type { Puppet } from '../support/puppet.ts'
import type { Repo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { read } from './answers.ts'

/** Stores something of every kind, and gives the addresses at which to read it back. */
export async function use(tenuto: Tenuto, puppet: Puppet, repo: Repo): Promise<string[]> {
  const { api } = tenuto
  const { id, project_id } = await tenuto.newChat(repo, { title: 'Greetings, 你好' })
  const reviewed = async () => ({ id, revision: (await api.getChanges({ id })).revision })
  const file = await api.uploadAttachment({ id, name: 'notes.txt', media_type: 'text/plain', data: btoa('Be polite.') })
  const { frame } = tenuto.watch(id)
  const asks = puppet.play(async (turn) => {
    turn.think('A greeting, then.')
    turn.plan([{ content: 'Write it', status: 'completed' }])
    await turn.ask('execute', 'echo hello > applied.txt')
    turn.tool('execute', 'echo hello > applied.txt').finish((await turn.sh('echo hello > applied.txt')).output)
    turn.say('I chose the aardvark greeting.')
  })
  const first = await tenuto.send(id, `Add a greeting. ${asks}`, { attachment_ids: [file.id] })
  await api.answerPermission({
    id: (await frame('permission_request')).request_id,
    option_id: 'allow_always',
    scope: 'project',
  })
  await tenuto.ended(first)
  await api.applyChanges(await reviewed())
  await tenuto.turn(id, puppet.runs('echo no > discarded.txt'), { agent: 'beta' })
  await api.discardChanges(await reviewed())
  const table = { type: 'table', title: 'Greetings', content: 'word,language\nhello,English' }
  await tenuto.turn(
    id,
    puppet.play((turn) => callTool(turn, 'artifact_create', table)),
  )
  await tenuto.turn(id, '/compact', { agent: 'tenuto' })
  await tenuto.turn(id, puppet.runs('echo staged > staged.txt'), {
    agent: 'alpha',
    review: { policy: 'always', agent: 'beta' },
  })
  await until('the review', async () => (await read(tenuto, `chats/${id}/reviews`)).items[0]?.outcome)
  await api.updateProject({ id: project_id, checks: ['test -s staged.txt'] })
  await api.runChecks({ id })
  await until('the checks', async () => (await api.getChecks({ id })).status === 'passed')
  await api.addComment({ id, path: 'staged.txt', line: 1, text: 'Say more.' })
  await api.addPin({ id, text: 'Keep it short.' })

  const { run_id } = await api.startRun({
    project_id,
    flow_name: 'investigate',
    input: { question: 'Who is greeted?' },
  })
  await until('the run', async () => (await api.getRun({ id: run_id })).report)
  const note = { scope: 'project', project_id, type: 'project', name: 'Tone' } as const
  for (const content of ['Greetings are formal.', 'Greetings are warm.']) await api.writeMemory({ ...note, content })
  await api.addFact({ project_id, subject: 'greeting', predicate: 'has_status', object: 'drafted' })
  await api.writeDiary({ project_id, text: 'The greeting took two tries.' })
  await api.createWikiPage({ project_id, title: 'Greeting', text: 'One word, said warmly.' })
  await api.addMemoLine({ project_id, agent: 'alpha', kind: 'loop', text: 'Greet in more languages.' })
  await api.addWork({ id: project_id, title: 'Add a farewell' })
  await api.createSchedule({ project_id, name: 'far-off', at: '2999-01-01T00:00:00Z', prompt: 'Greet again.' })
  await api.setBudget({ scope: 'chat', chat_id: id, tokens: 1_000_000 })

  const ofChat = [
    '',
    '/messages',
    '/changes',
    '/changes/patch',
    '/artifacts',
    '/checks',
    '/comments',
    '/discards',
    '/pins',
    '/reviews',
    '/summaries',
  ]
  const ofProject = ['applies', 'memory', 'memory/decisions', 'memory/facts', 'memory/memos', 'schedules']
  return [
    ...ofChat.map((part) => `chats/${id}${part}`),
    ...ofProject.map((list) => `${list}?project_id=${project_id}`),
    ...[`tasks/${first}`, `attachments/${file.id}`, `runs/${run_id}`, `runs/${run_id}/file?path=README.md`],
    ...[`projects/${project_id}/grants`, `projects/${project_id}/work`, 'budgets'],
    `memory/wiki?project_id=${project_id}&title=Greeting`,
    ...(await useService(tenuto, project_id)),
  ]
}

/** What belongs to the whole service. */
async function useService(tenuto: Tenuto, project_id: string): Promise<string[]> {
  const { api } = tenuto
  await api.createUser({ name: 'member', role: 'member' })
  await api.createUser({ name: 'viewer', role: 'viewer', project_ids: [project_id] })
  await api.setPreferences({ time_zone: 'Asia/Tokyo' })
  await api.saveHeartbeat({ agent: 'tenuto', text: '', digest: null })
  const sources = path.join(tenuto.home, '../sources')
  writeFiles(sources, {
    'manners/extension.toml': 'name = "manners"\n',
    'manners/personas/polite.md': 'Be polite.\n',
    'greet/SKILL.md': '---\nname: greet\ndescription: How to greet\n---\nSay hello.\n',
  })
  await installExtension(tenuto, path.join(sources, 'manners'))
  await installSkills(tenuto, path.join(sources, 'greet'))
  return [
    'users',
    `projects/${project_id}/members`,
    'me/preferences',
    'heartbeats/tenuto/versions',
    'extensions',
    'skills',
  ]
}
