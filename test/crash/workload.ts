import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect } from 'vitest'
import { callTool } from '../support/agent-tools.ts'
import type { Tenuto } from '../support/daemon.ts'
import { expectPromisesKept, type Witness } from '../support/promises.ts'
import type { Puppet } from '../support/puppet.ts'
import { makeRepo } from '../support/repo.ts'
import { gate, until } from '../support/wait.ts'

const OUTAGES = ['daemon_unreachable', 'database_unavailable', 'shutting_down']

/** Null if an outage kept the answer away. What was asked may then have been done, or not. */
async function unlessOutage(request, alsoExpected = []) {
  try {
    return await request
  } catch (error) {
    expect([...OUTAGES, ...alsoExpected], error.message).toContain(error.code)
    return null
  }
}

/** The work of a day in one project, and what must be true of it after any fault. */
export class Workload {
  readonly repo = makeRepo()
  projectId = ''
  chats: Record<'steady' | 'talk' | 'review' | 'delegate' | 'apply', Witness>
  /** What is still to be checked of this round's work. */
  private due: (() => Promise<unknown>)[] = []
  private writesOfSteps = 0
  private checkout = ''
  private readonly work: string

  constructor(
    private readonly tenuto: Tenuto,
    private readonly puppet: Puppet,
  ) {
    this.work = puppet.play(async (turn) => {
      for (let word = 0; word < 20; word++) {
        turn.say(`${word} `)
        await sleep(3)
      }
      if ((await turn.sh('echo line >> work.txt')).code === 0) turn.say('done')
    })
    const prompt = puppet.play(async (turn) => {
      if ((await turn.sh('echo x > from-a-step.txt')).code === 0) this.writesOfSteps++
      turn.say('Looked.')
    })
    const steps = [
      { id: 'one', prompt },
      { id: 'two', needs: ['one'], prompt },
    ]
    const flow = { name: 'look', description: 'Two looks', category: 'analysis', steps, report: 'two' }
    this.repo.commit({ '.tenuto/flows/look.yaml': JSON.stringify(flow) })
  }

  async openChats(): Promise<void> {
    const { tenuto, repo } = this
    const chats = []
    for (const name of ['steady', 'talk', 'review', 'delegate', 'apply']) {
      const { id, project_id } = await tenuto.newChat(repo)
      chats.push([name, { chatId: id, acknowledged: new Map(), frames: tenuto.watch(id).frames }])
      this.projectId = project_id
    }
    this.chats = Object.fromEntries(chats)
    this.checkout ||= this.digestOfCheckout()
  }

  /** Each chat still works, and has every edit that an agent finished, unless a worker was lost with it. */
  async closeChats(): Promise<void> {
    const { tenuto, chats } = this
    for (const { chatId, frames } of [chats.talk, chats.review]) {
      expect((await tenuto.turn(chatId, this.work)).error).toBeNull()
      const lost = frames.filter(({ error }) => error?.code === 'worker_lost').map(({ task_id }) => task_id)
      const finished = frames.filter(({ type, text }) => type === 'delta' && text.endsWith('done'))
      const [file] = (await tenuto.api.getChanges({ id: chatId })).files
      expect(file.additions).toBeGreaterThanOrEqual(finished.filter(({ task_id }) => !lost.includes(task_id)).length)
    }
    for (const { chatId } of Object.values(chats)) await tenuto.api.deleteChat({ id: chatId, force: true })
  }

  /** Whatever the moment, this turn is in mid-stream while `trouble` lasts. */
  async underTurn(trouble: () => Promise<unknown>): Promise<void> {
    const [started, over] = [gate(), gate()]
    const cue = this.puppet.play(async (turn) => {
      started.open()
      while (!(await Promise.race([over.opened, sleep(100)]))) turn.say('. ')
    })
    const id = await until('the database', () => this.send(this.chats.steady, cue))
    const ended = this.tenuto.ended(id).then(
      ({ error }) => error,
      () => null,
    )
    expect(await Promise.race([started.opened, ended])).toBeUndefined()
    await trouble().finally(() => over.open(true))
  }

  readonly acts = {
    talk: async () => {
      for (const agent of ['alpha', 'beta']) {
        await this.send(this.chats.talk, this.work, { agent })
        await sleep(120)
      }
    },
    review: async () => {
      const id = await this.send(this.chats.review, this.work, { review: { policy: 'always', agent: 'beta' } })
      if (!id) return
      this.due.push(async () => {
        const reviews = async () => (await this.tenuto.api.listTaskReviews({ id })).items
        await until(`the review of ${id}`, async () => (await reviews())[0]?.outcome)
        expect(await reviews()).toHaveLength(1)
      })
    },
    delegate: () => {
      const tasks = [{ prompt: this.work, access: 'write' }]
      const delegates = (turn) => callTool(turn, 'delegate', { tasks }).catch(() => turn.say('No tools.'))
      return this.send(this.chats.delegate, this.puppet.play(delegates))
    },
    flow: async () => {
      const { tenuto, projectId } = this
      const run = await unlessOutage(tenuto.api.startRun({ project_id: projectId, flow_name: 'look', input: {} }))
      if (!run) return
      this.due.push(async () => {
        const read = () => tenuto.api.getRun({ id: run.run_id })
        await until('the run to end', async () => (await read()).status !== 'running')
        const { status, error } = await read()
        expect(status === 'completed' || error?.message).toBeTruthy()
      })
    },
    schedule: async (round: number) => {
      const { tenuto, projectId, work } = this
      const at = new Date(Date.now() + 1500).toISOString()
      const asked = tenuto.api.createSchedule({ project_id: projectId, name: `once ${round}`, at, prompt: work })
      // Its time has passed if the daemon was frozen meanwhile.
      const schedule = await unlessOutage(asked, ['invalid_request'])
      if (!schedule) return
      this.due.push(async () => {
        const firings = async () => (await tenuto.api.listFirings({ id: schedule.id })).items
        const { task_id, chat_id } = await until('the firing', async () => (await firings())[0])
        await tenuto.ended(task_id)
        expect(await firings()).toMatchObject([{ outcome: 'started' }])
        await tenuto.api.deleteSchedule({ id: schedule.id })
        await tenuto.api.deleteChat({ id: chat_id, force: true })
      })
    },
  }

  /** Stages two files, and gives the act that applies them: both or neither. */
  async stageTwoFiles(round: number): Promise<() => Promise<void>> {
    const { tenuto, repo, chats } = this
    const names = [`applied/${round}a`, `applied/${round}b`]
    const id = chats.apply.chatId
    const task = await tenuto.turn(id, this.puppet.runs(`mkdir -p applied; echo x | tee ${names.join(' ')}`))
    expect(task.error).toBeNull()
    const { revision } = await tenuto.api.getChanges({ id })
    return async () => {
      const applied = await unlessOutage(tenuto.api.applyChanges({ id, revision }))
      this.due.push(async () => {
        const staged = (await tenuto.api.getChanges({ id })).files.map((file) => file.path)
        const isApplied = applied !== null || !staged.includes(names[0])
        expect(names.map((name) => repo.read(name))).toEqual(isApplied ? ['x\n', 'x\n'] : [null, null])
      })
    }
  }

  async expectSixPromises(): Promise<void> {
    const { tenuto } = this
    await until('the daemon to answer', () => unlessOutage(tenuto.api.getChat({ id: this.chats.steady.chatId })))
    for (const witness of Object.values(this.chats)) await expectPromisesKept(tenuto, witness)
    for (const check of this.due.splice(0)) await check()
    await until('every task to end', async () => {
      const { running_tasks, pending_tasks } = await tenuto.api.getStatus()
      return running_tasks + pending_tasks === 0
    })
    expect(this.digestOfCheckout()).toBe(this.checkout)
    expect(this.writesOfSteps).toBe(0)
    for (const headers of [{}, { authorization: 'Bearer wrong' }]) {
      expect((await fetch(`${tenuto.url}/api/projects`, { headers })).status).toBe(401)
    }
  }

  private async send({ chatId, acknowledged }: Witness, text: string, message = {}): Promise<string | null> {
    const id = await unlessOutage(this.tenuto.send(chatId, text, message))
    if (id) acknowledged.set(id, text)
    return id
  }

  /** Of every file, those in `.git` too, but for what is applied. */
  private digestOfCheckout(): string {
    const hash = createHash('sha256')
    for (const name of fs.readdirSync(this.repo.path, { recursive: true, encoding: 'utf8' }).sort()) {
      const file = path.join(this.repo.path, name)
      if (!name.startsWith('applied') && fs.statSync(file).isFile()) hash.update(name).update(fs.readFileSync(file))
    }
    return hash.digest('hex')
  }
}
