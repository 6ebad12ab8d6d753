import { execFile } from 'node:child_process'
import fs from 'node:fs'
import { promisify } from 'node:util'
import { describe, expect, onTestFinished, test } from 'vitest'
import { startTenuto } from '../../support/daemon.ts'
import { makeRepo } from '../../support/repo.ts'
import { realSubject } from './subjects.ts'

describe.runIf(process.env.TENUTO_REAL_AGENTS)('adoption', () => {
  test("takes a session of qwen's own command line, and leaves its file as it was", { timeout: 400_000 }, async () => {
    const subject = await realSubject('qwen')
    const { env } = subject.config.agents.qwen
    const variables = Object.entries(env).map(([key, value]) => `${key} = "${value}"`)
    const tenuto = await startTenuto({ config: `[agents.qwen.env]\n${variables.join('\n')}` })
    onTestFinished(async () => void (await Promise.all([tenuto.stop(), subject.close()])))
    const repo = makeRepo()
    const prompt = `The word is heron ${subject.script([{ text: 'Noted.' }])}`
    const running = promisify(execFile)('qwen', [prompt], { cwd: repo.path, env: { PATH: process.env.PATH, ...env } })
    running.child.stdin?.end()
    await running

    const { id: project_id } = await tenuto.api.createProject({ path: repo.path })
    const [{ id: session_id }] = (await tenuto.api.listNativeSessions({ id: project_id, agent: 'qwen' })).items
    const file = fs.readdirSync(env.HOME, { recursive: true }).find((name) => `${name}`.endsWith(`${session_id}.jsonl`))
    const original = fs.readFileSync(`${env.HOME}/${file}`, 'utf8')
    const { id } = await tenuto.api.createChat({ project_id, adopt: { agent: 'qwen', session_id } })
    expect((await tenuto.api.listMessages({ id })).items).toMatchObject([{ text: prompt }, { text: 'Noted.' }, {}])
    const task = await tenuto.turn(id, subject.script([{ text: 'Still here.' }]))
    expect(task.output).toContain('Still here.')
    expect((await tenuto.api.getHandoff({ id: task.id })).text).toContain('heron')
    expect(fs.readFileSync(`${env.HOME}/${file}`, 'utf8')).toBe(original)
  })
})
