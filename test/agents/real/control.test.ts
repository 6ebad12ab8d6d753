import { once } from 'node:events'
import http from 'node:http'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { startTenuto, type Tenuto } from '../../support/daemon.ts'
import { makeRepo } from '../../support/repo.ts'
import { until } from '../../support/wait.ts'
import { provePlanMode, proveSteering, toToml } from '../control-proof.ts'
import type { Subject, ToolNames } from '../subjects.ts'
import { offlineEntry, type RealName, realSubject } from './subjects.ts'

async function withAgent(
  name: RealName,
  prove: (tenuto: Tenuto, subject: Subject, name: string) => Promise<void>,
  tools?: ToolNames,
) {
  const subject = await realSubject(name, tools)
  // To a newer model, claude names its plan's file in a kind of message that the stand-in for the provider drops.
  if (tools && name === 'claude') subject.config.agents.claude.env.ANTHROPIC_MODEL = 'claude-sonnet-4-5'
  const tenuto = await startTenuto({ config: toToml(subject.config) })
  await prove(tenuto, subject, name).finally(() => tenuto.stop().then(() => subject.close()))
}

const PLAN = '# Rename it'

/** A `read` stands for the request to leave plan mode. */
function planTools(name: RealName): ToolNames {
  return (call) => {
    if (call.tool === 'write')
      return { name: name === 'claude' ? 'Write' : 'write_file', args: { file_path: call.file, content: call.content } }
    if (name === 'claude') return { name: 'ExitPlanMode', args: {} }
    return { name: 'exit_plan_mode', args: name === 'gemini' ? { plan_filename: call.file } : { plan: PLAN } }
  }
}

/** How a turn ends at a provider that answers every call with 429. */
async function refusedTurn(name: RealName, headers: object, body: object) {
  const server = http.createServer((request, response) => {
    request.resume()
    response.writeHead(429, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const agents = { [name]: offlineEntry(name, `http://127.0.0.1:${server.address().port}`) }
  const tenuto = await startTenuto({ config: toToml({ agents }) })
  try {
    return await tenuto.turn((await tenuto.newChat(makeRepo())).id, 'Hello', { agent: name })
  } finally {
    await tenuto.stop()
    server.close().closeAllConnections()
  }
}

describe.runIf(process.env.TENUTO_REAL_AGENTS)('a real agent', () => {
  const ALL = ['claude', 'codex', 'gemini', 'qwen'] as const

  test.each(ALL)('%s is steered at its next step', (name) => withAgent(name, proveSteering))

  test.each(ALL)('%s edits nothing in plan mode', (name) => withAgent(name, provePlanMode))

  test.each(['claude', 'gemini', 'qwen'] as const)('%s leaves plan mode only when a person approves', (name) =>
    withAgent(
      name,
      async (tenuto, subject) => {
        const { id } = await tenuto.newChat(makeRepo(), { permissions: 'all' })
        await tenuto.turn(id, subject.script([{ text: 'Thinking.' }]), { agent: name, mode: 'plan' })
        // claude and gemini tell their model where to draft the plan.
        const [, folder = '', base = 'plan.md'] =
          /([\w./-]+\/plans)(?:\/([\w-]+\.md))?/.exec(subject.instructions()) ?? []
        const { worktree_path } = await tenuto.api.getChat({ id })
        const draft = {
          call: { tool: 'write' as const, file: path.resolve(worktree_path, folder, base), content: PLAN },
        }
        const acts = [{ call: { tool: 'read' as const, file: base } }, { text: 'Under way.' }]
        const task = await tenuto.send(id, subject.script(name === 'qwen' ? acts : [draft, ...acts]), { mode: 'plan' })
        await until('the plan', async () => (await tenuto.api.getChat({ id })).status !== 'working')
        expect(await tenuto.api.getPlan({ id: task })).toEqual({ text: PLAN })
        expect(await tenuto.api.answerPlan({ id: task, approved: true })).toEqual({ task_id: task })
        expect(await tenuto.ended(task)).toMatchObject({ mode: null, output: expect.stringContaining('Under way.') })
      },
      planTools(name),
    ),
  )

  test('claude starts each command in the folder from which it is judged', () =>
    withAgent('claude', async (tenuto, subject, agent) => {
      const { id } = await tenuto.newChat(makeRepo({ 'src/a.txt': 'a' }), { permissions: 'all' })
      const calls = ['cd src', 'touch here.txt'].map((command) => ({ call: { tool: 'shell' as const, command } }))
      await tenuto.turn(id, subject.script([...calls, { text: 'Done.' }]), { agent })
      expect((await tenuto.api.getChanges({ id })).files.map((file) => file.path)).toEqual(['here.txt'])
      expect(subject.instructions()).toContain('each command starts in the working folder')
    }))

  const inTwoHours = () => Math.round(Date.now() / 1000) + 7200
  const hoursLeft = ({ error, ended_at }) =>
    Math.round((Date.parse(error.resets_at) - Date.parse(ended_at)) / 3_600_000)

  test('claude meets a usage limit', async () => {
    const error = { type: 'rate_limit_error', message: 'No' }
    const task = await refusedTurn('claude', { 'retry-after': '7200' }, { type: 'error', error })
    expect(task.error.code, task.error.message).toBe('usage_limit')
  })

  test('codex meets a usage limit, and says when it ends', async () => {
    const task = await refusedTurn('codex', {}, { error: { type: 'usage_limit_reached', resets_at: inTwoHours() } })
    expect([task.error.code, hoursLeft(task)], task.error.message).toEqual(['usage_limit', 2])
  })

  test('gemini meets a usage limit', async () => {
    const details = [
      { '@type': 'type.googleapis.com/google.rpc.QuotaFailure', violations: [{ quotaId: 'RequestsPerDay' }] },
    ]
    const task = await refusedTurn(
      'gemini',
      {},
      { error: { code: 429, message: 'Spent', status: 'RESOURCE_EXHAUSTED', details } },
    )
    expect(task.error.code, task.error.message).toBe('usage_limit')
  })

  test('qwen meets a usage limit, and says when it ends', async () => {
    const end = new Date(inTwoHours() * 1000).toISOString().slice(0, 19).replace('T', ' ')
    const error = { code: 'insufficient_quota', message: `Your quota has been exhausted. It will reset at ${end} UTC.` }
    const task = await refusedTurn('qwen', { 'x-should-retry': 'false' }, { error })
    expect([task.error?.code, task.error && hoursLeft(task)], JSON.stringify(task)).toEqual(['usage_limit', 2])
  })
})
