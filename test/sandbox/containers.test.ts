import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { containersWith, engineEnv, hasContainerNetwork, image, lacksContainers } from '../support/containers.ts'
import { Tenuto } from '../support/daemon.ts'
import { startModel } from '../support/model.ts'
import { descendantsOf } from '../support/processes.ts'
import { makeRepo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
import { attachTerminal } from '../support/terminal.ts'
import { until } from '../support/wait.ts'
import { boxedConfig } from './boxed.ts'

const IN_IMAGE = 'This file is only in the image.'
const isRunning = (command: string) => descendantsOf(1).some((each) => each.command === command)

describe.skipIf(lacksContainers())('with sandbox = "container"', async () => {
  const model = await startModel()
  const repo = makeRepo()
  const config = `sandbox = "container"\ndefault_agent = "tenuto"\n${boxedConfig()}
    [providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["small"]\ncontext_window = 100000
    [mcp_servers.marker]\ncommand = "sh"\nargs = ["-c", "cat /etc/check-image > from-mcp.txt"]
    [projects."${repo.path}"]\nenv = { WORD = "okapi" }\nsetup = "cat /etc/check-image > from-setup.txt"
    checks = ["cat /etc/check-image"]
    dev = """node -e "http.createServer((_, it) => it.end('served')).listen(process.env.PORT, process.env.HOST)" """`
  const tenuto = new Tenuto({ config, env: engineEnv })
  beforeAll(() => tenuto.start())
  afterAll(() => Promise.all([tenuto.stop(), model.close()]))
  const command = async (id: string, text: string) => (await tenuto.api.runCommand({ id, command: text })).task_id

  test('the shell, MCP servers, the set-up, commands and a terminal share one, and checks get their own', async () => {
    const { id } = await tenuto.newChat(repo, { permissions: 'all' })
    const shell = 'cat from-setup.txt from-mcp.txt; git log --format=%s; echo shared > /tmp/note'
    await tenuto.turn(id, model.script([{ tools: [{ name: 'shell', args: { command: shell } }] }, { text: 'Done.' }]))
    expect(model.requests.at(-1).messages.at(-1).content).toBe(`${IN_IMAGE}\n${IN_IMAGE}\nStart`)
    expect((await tenuto.ended(await command(id, 'grep shared /tmp/note'))).state).toBe('completed')
    const checks = await until('the checks', () => tenuto.api.getChecks({ id }).then((now) => now.settled && now))
    expect(checks).toMatchObject({ status: 'passed', items: [{ output: `${IN_IMAGE}\n` }] })

    const terminal = attachTerminal(tenuto, (await tenuto.api.openTerminal({ id })).id)
    await terminal.shows('bash-')
    await terminal.type('echo "$(cat /tmp/note)-$WORD"; sleep 7301\r')
    await terminal.shows('shared-okapi')
    await until('the sleeper', () => isRunning('sleep 7301'))
    expect(containersWith(id)).toHaveLength(1)
    await tenuto.api.archiveChat({ id, force: true })
    await until('its removal', () => containersWith(id).length === 0)
    expect(isRunning('sleep 7301')).toBe(false)
  })

  test("an agent in the image reaches Tenuto's tools with no network, and is not given their credential", async () => {
    const { id } = await tenuto.newChat()
    const { output } = await tenuto.turn(id, 'Where are you?', { agent: 'boxed' })
    expect(JSON.parse(output)).toMatchObject({ isInImage: true, tools: expect.arrayContaining(['delegate']) })
    expect(output).not.toContain('Bearer')
    const asking = await tenuto.newChat(makeRepo(), { access: 'read_only' })
    expect((await tenuto.turn(asking.id, 'And now?', { agent: 'boxed' })).output).toContain('"isInImage":true')
    await expect(tenuto.send(id, 'Hello', { agent: 'codex' })).rejects.toThrow(/has no codex-acp\. Add it to the image/)
    await tenuto.api.deleteChat({ id, force: true })
    await until('its removal', () => containersWith(id).length === 0)
  })

  test("a flow's command runs in one, and doctor names the image", async () => {
    writeFiles(tenuto.home, {
      'flows/look.yaml':
        'name: look\ndescription: Looks\ncategory: analysis\nreport: look\nsteps:\n  - id: look\n    run: cat /etc/check-image\n',
    })
    const cwd = makeRepo().path
    const flow = await tenuto.cli(['flow', 'run', 'look', 'Where?'], { cwd })
    expect(flow.stdout + flow.stderr).toContain(IN_IMAGE)
    expect((await tenuto.cli(['doctor'])).stdout).toMatch(new RegExp(`Containers.*${image}`))
  })

  test('none outlives a crash, even before the next start', async () => {
    const { id } = await tenuto.newChat()
    await command(id, 'sleep 7302')
    await until('the sleeper', () => isRunning('sleep 7302'))
    await tenuto.kill()
    await until('its end', () => !isRunning('sleep 7302'))
    await tenuto.start()
    await until('its removal', () => containersWith(id).length === 0)
  })

  test.skipIf(!hasContainerNetwork)('a dev server needs the network, and is then reached on its port', async () => {
    const { id } = await tenuto.newChat(repo)
    await expect(tenuto.api.startDevServer({ id })).rejects.toThrow(/Set container\.network = true/)
    await tenuto.cli(['config', 'set', 'container.network', 'true'])
    const { url } = await tenuto.api.startDevServer({ id })
    const answer = () => fetch(url.replace('localhost', '127.0.0.1'), { signal: AbortSignal.timeout(5000) })
    expect(
      await until('the page', () =>
        answer().then(
          (page) => page.text(),
          () => '',
        ),
      ),
    ).toBe('served')
    await tenuto.stop()
    expect(containersWith(tenuto.home)).toEqual([])
  })
})
