// One round of each feature's ordinary use. An act leaves no chat but the one that it is given.
import path from 'node:path'
import { afterAll, expect } from 'vitest'
import { channelConfig, personOn } from '../channels/rig.ts'
import { startTelegram } from '../channels/stand-ins/telegram.ts'
import { startHosted } from '../forges/hosted.ts'
import { folderOf, installExtension, providerOf } from '../runtime/features/installs/stage.ts'
import { callTool, hook } from '../support/agent-tools.ts'
import { startModel } from '../support/model.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { stage } from '../support/stage.ts'
import { addUser } from '../support/team.ts'
import { attachTerminal } from '../support/terminal.ts'
import { gate, until } from '../support/wait.ts'

const [forge, telegram, model] = await Promise.all([startHosted(), startTelegram(), startModel()])
model.fallback = () => ({ text: 'Nothing to change.' })
afterAll(() => Promise.all([forge.site.close(), telegram.close(), model.close()]))

const FLOW = '.tenuto/flows/look.yaml'
const look = { name: 'look', description: 'Looks', category: 'analysis', report: 'look' }
export const repo = makeRepo({
  [FLOW]: JSON.stringify({ ...look, steps: [{ id: 'look', prompt: 'Look.' }] }),
})
const heapProbe = {
  NODE_OPTIONS: `--expose-gc --import=${new URL('heap-probe.mjs', import.meta.url)}`,
  HEAP_REPORT: path.join(scratchFolder('heap'), 'bytes'),
}
const [shipped, shared] = [forge.clone(), makeRepo()]
export const { tenuto, puppet } = await stage(
  (puppet) => `[pool]\nmax_warm = 5\n[worktrees]\nmax_live = 4\n[projects."${shipped.path}"]\nchecks = ["true"]
${forge.config}${channelConfig('telegram', telegram)}${hook('applied', 'changes.applied', 'true')}
${providerOf(model.url)}[agents.tenuto]\nmodel = "local/small"\n${puppet.config('judge')}`,
  { ...forge.env, ...telegram.env, ...heapProbe },
)
puppet.traits('judge').role = (turn) => callTool(turn, 'submit_review', { outcome: 'approved', reason: 'All there.' })

const talks = puppet.says('Some words about the login and its retries.')
const calls = (name, input) => puppet.play(async (turn) => turn.say(await callTool(turn, name, input)))
const current = async ({ id }) => ({ id, revision: (await tenuto.api.getChanges({ id })).revision })
const remove = (id) => tenuto.api.deleteChat({ id, force: true })
let count = 0

async function completes(chat, text, more = {}) {
  const task = await tenuto.turn(chat.id, text, more)
  expect(task.error).toBeNull()
  return task
}

async function inNewChat(folder, work) {
  const chat = await tenuto.newChat(folder)
  await work(chat)
  await remove(chat.id)
}

export const ACTS = {
  talk: (chat) => completes(chat, talks, { agent: 'alpha' }),
  switch: (chat) => completes(chat, talks, { agent: 'beta' }).then(() => ACTS.talk(chat)),
  builtIn: (chat) => completes(chat, 'Hello', { agent: 'tenuto' }).then(() => ACTS.talk(chat)),
  manager: (chat) => completes(chat, `@alpha ${talks}`, { agent: 'auto' }),
  async stop(chat) {
    const started = gate()
    const waits = puppet.play((turn) => Promise.all([started.open(), turn.cancelled]))
    const id = await tenuto.send(chat.id, waits)
    await started.opened
    await tenuto.api.cancelTask({ id })
    expect((await tenuto.ended(id)).state).toBe('cancelled')
  },
  async request({ id }) {
    const asks = puppet.play((turn) => turn.ask('execute', 'make'))
    const task = await tenuto.send(id, asks)
    const request = await until('the request', async () =>
      (await tenuto.api.listMessages({ id, limit: 1 })).items[0].parts.find(({ type }) => type === 'permission'),
    )
    await tenuto.api.answerPermission({ id: request.request_id, option_id: 'allow_once' })
    await tenuto.ended(task)
  },
  async plan(chat) {
    const { id } = await completes(chat, puppet.says('Rename it.'), { mode: 'plan' })
    await tenuto.ended((await tenuto.api.answerPlan({ id, approved: true })).task_id)
  },
  async apply(chat, lane) {
    await completes(chat, puppet.runs(`echo ${count++} > lane${lane}.txt`))
    await tenuto.api.applyChanges(await current(chat))
  },
  async discard(chat) {
    await tenuto.api.saveFile({
      id: chat.id,
      ...(await tenuto.api.getFile({ id: chat.id, path: FLOW })),
      text: 'No.\n',
    })
    await tenuto.api.discardChanges(await current(chat))
  },
  /** One chat more than there is room for. */
  evict: () => inNewChat(repo, ACTS.talk),
  async flow({ id: chat_id, project_id }) {
    const { run_id: id } = await tenuto.api.startRun({ project_id, chat_id, flow_name: 'look', input: {} })
    await until('the run', async () => (await tenuto.api.getRun({ id })).status === 'completed')
  },
  async review(chat) {
    const { id } = await completes(chat, talks)
    await tenuto.api.requestReview({ id, agent: 'judge' })
    await until('the verdict', async () => (await tenuto.api.listTaskReviews({ id })).items[0]?.outcome)
  },
  async delegate(chat) {
    const { output } = await completes(chat, calls('delegate', { tasks: [{ agent: 'beta', prompt: talks }] }))
    expect(output).toContain('Some words')
  },
  async contest(chat) {
    const entrants = [{ agent: 'alpha' }, { agent: 'beta' }]
    const { id, entries } = await tenuto.api.startContest({ id: chat.id, text: talks, entrants })
    await until('the contest', async () => (await tenuto.api.getContest({ id })).entries.every(({ checks }) => checks))
    for (const { chat_id } of entries) await remove(chat_id)
  },
  ship: () =>
    inNewChat(shipped, async (chat) => {
      await completes(chat, puppet.runs(`echo ${count++} > a.txt`))
      await until('the checks', async () => (await tenuto.api.getChecks({ id: chat.id })).settled)
      await tenuto.api.publishPullRequest({ ...(await current(chat)), branch: `change-${count++}` })
    }),
  async terminal(chat) {
    const { id } = await tenuto.api.openTerminal({ id: chat.id })
    const terminal = attachTerminal(tenuto, id)
    await terminal.type('echo at-$((1+1))\r')
    await terminal.shows('at-2')
    await tenuto.api.closeTerminal({ id })
    terminal.close()
  },
  async artifact(chat) {
    const { id } = await tenuto.api.uploadAttachment({
      id: chat.id,
      name: 'a.txt',
      media_type: 'text/plain',
      data: 'YQ==',
    })
    const makes = calls('artifact_create', { type: 'table', title: 'Sums', content: 'a,b\n1,2' })
    expect((await completes(chat, makes, { attachment_ids: [id] })).output).toContain('/artifacts/')
  },
  async memory({ project_id }) {
    const note = {
      scope: 'project',
      type: 'project',
      name: `Note ${count++}`,
      content: `Login ${count} retries twice.`,
    }
    const { id } = await tenuto.api.writeMemory({ ...note, project_id })
    await tenuto.api.searchMemory({ project_id, query: 'login retries' })
    await tenuto.api.forgetMemory({ id })
  },
  async schedule({ project_id }) {
    const { id } = await tenuto.api.createSchedule({ project_id, name: `daily-${count++}`, prompt: talks, every: '1d' })
    const { chat_id } = await tenuto.api.runSchedule({ id })
    await until('its turn', async () => (await tenuto.api.getChat({ id: chat_id })).status === 'idle')
    await tenuto.api.deleteSchedule({ id })
    await remove(chat_id)
  },
  async channel({ project_id }, lane) {
    const person = personOn(telegram, { from: `lane${lane}` })
    await person.pair(tenuto.api, project_id)
    await person.gets(talks, 'Some words')
    for (const { chat_id } of (await tenuto.api.listConversations()).items.filter(({ title }) =>
      title.includes(`lane${lane}`),
    ))
      await remove(chat_id)
  },
  member: () =>
    inNewChat(shared, async (chat) => {
      const member = await addUser(tenuto, 'member', chat.project_id)
      const { task_id } = await member.api.runCommand({ id: chat.id, command: 'true' })
      expect((await tenuto.ended(task_id)).error).toBeNull()
      await tenuto.api.removeUser({ id: member.id })
    }),
  async extension() {
    const name = `idle-${count++}`
    await installExtension(tenuto, folderOf({ 'extension.toml': `name = "${name}"\n` }))
    await tenuto.api.removeExtension({ name })
  },
}
