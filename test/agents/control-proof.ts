import fs from 'node:fs'
import path from 'node:path'
import { expect } from 'vitest'
import type { Tenuto } from '../support/daemon.ts'
import { makeRepo, type Repo } from '../support/repo.ts'
import { until } from '../support/wait.ts'
import type { Subject } from './subjects.ts'

async function chatWith(tenuto: Tenuto, subject: Subject, agent: string, repo: Repo) {
  const { id } = await tenuto.newChat(repo, { permissions: 'all' })
  expect((await tenuto.turn(id, subject.script([{ text: 'Hello.' }]), { agent })).error).toBeNull()
  const { worktree_path } = await tenuto.api.getChat({ id })
  const paths = async () => (await tenuto.api.getChanges({ id })).files.map((file) => file.path)
  return { id, paths, file: (name: string) => path.join(worktree_path, name) }
}

/** A steer lets the running command end, keeps the next from starting, and finds the agent knowing the result. */
export async function proveSteering(tenuto: Tenuto, subject: Subject, agent: string, repo = makeRepo()): Promise<void> {
  const { id, paths, file } = await chatWith(tenuto, subject, agent, repo)
  const shell = (command: string) => ({ call: { tool: 'shell' as const, command } })
  const waits = 'touch began.txt; until [ -e go.txt ]; do sleep 0.1; done; touch one.txt; echo result | tr a-z A-Z'
  const first = await tenuto.send(id, subject.script([shell(waits), shell('touch two.txt')]))
  await until('the first step', () => fs.existsSync(file('began.txt')))
  const second = await tenuto.send(id, subject.script([{ text: 'Steered.' }]), { delivery: 'steer' })
  // The dispatcher hears of the steer apart from its answer. A later task that has started shows that it has looked.
  await tenuto.ended((await tenuto.api.runCommand({ id: (await tenuto.newChat(repo)).id, command: 'true' })).task_id)
  fs.writeFileSync(file('go.txt'), '')
  expect(await tenuto.ended(second)).toMatchObject({ output: 'Steered.', session_origin: 'warm' })
  expect((await tenuto.ended(first)).state).toBe('completed')
  expect(await paths()).toEqual(['began.txt', 'go.txt', 'one.txt'])
  expect(subject.knows()).toContain('RESULT')
}

/** In a chat that allows everything, a plan's turn writes nothing, and the approved plan does. */
export async function provePlanMode(tenuto: Tenuto, subject: Subject, agent: string, repo = makeRepo()): Promise<void> {
  const { id, paths, file } = await chatWith(tenuto, subject, agent, repo)
  const write = { call: { tool: 'write' as const, file: file('made.txt'), content: 'made\n' } }
  for (const call of [write.call, { tool: 'shell' as const, command: 'touch ran.txt' }]) {
    const tried = await tenuto.turn(id, subject.script([{ call }, { text: 'Refused.' }]), { mode: 'plan' })
    expect(tried.state).toBe('completed')
  }
  const plan = await tenuto.turn(id, subject.script([{ text: 'Make a file.' }]), {
    mode: 'plan',
    system_prompt: 'Mind the gap.',
  })
  expect(subject.instructions()).toContain('Mind the gap.')
  expect((await tenuto.api.listMessages({ id })).items.filter((each) => each.changed_files > 0)).toEqual([])
  expect(await tenuto.api.getPlan({ id: plan.id })).toEqual({ text: 'Make a file.' })
  const text = subject.script([write, { text: 'Made.' }])
  const { task_id } = await tenuto.api.answerPlan({ id: plan.id, approved: true, text })
  expect([(await tenuto.ended(task_id)).output, await paths()]).toEqual(['Made.', ['made.txt']])
}

/** A parsed config as the text of config.toml, with every table inline. */
export function toToml(config: object): string {
  const pairs = (table: object): string[] =>
    Object.entries(table).map(([key, value]) => `${JSON.stringify(key)} = ${written(value)}`)
  const written = (value): string =>
    typeof value === 'object' && !Array.isArray(value) ? `{ ${pairs(value).join(', ')} }` : JSON.stringify(value)
  return pairs(config).join('\n')
}
