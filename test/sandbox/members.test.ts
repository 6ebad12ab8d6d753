import fs from 'node:fs'
import path from 'node:path'
import { afterAll, describe, expect, test } from 'vitest'
import { openCheckout, pushCommit } from '../../packages/worktrees/src/index.ts'
import { hook } from '../support/agent-tools.ts'
import { stageInProcess } from '../support/in-process.ts'
import { startModel } from '../support/model.ts'
import { opencodeConfig } from '../support/opencode.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'
import { attachTerminal } from '../support/terminal.ts'
import { until } from '../support/wait.ts'
import { ENV, invite, LOOK, other, SECRET } from './secrets.ts'

describe.skipIf(lacks('bubblewrap'))('a project with a member', async () => {
  const model = await startModel()
  afterAll(() => model.close())
  const repo = makeRepo()
  const config = (
    puppet,
  ) => `${puppet.config('bare')}sandbox = "none"\n${puppet.config('codex')}${opencodeConfig(model.url)}
    [providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["small"]\ncontext_window = 100000
    [agents.tenuto]\nsandbox = "none"
    [mcp_servers.admins]\nurl = "http://tenuto.invalid/mcp"\nheaders = { key = "\${DAEMON_KEY}" }
    [projects."${repo.path}"]\nsetup = '(${LOOK}) > from-setup.txt'\nchecks = ['${LOOK}']\ndev = '${LOOK}'`
  const { tenuto, puppet } = await stageInProcess(config, ENV)
  const look = async (id: string, agent = 'alpha') => (await tenuto.turn(id, puppet.runs(LOOK), { agent })).output

  test('is confined by the member and not by a viewer, until an admin lifts that', async () => {
    await tenuto.newChat(other)
    const { id, project_id } = await tenuto.newChat()
    const viewer = await invite(tenuto, project_id, 'viewer')
    expect(await look(id)).toContain(SECRET)
    const terminal = attachTerminal(tenuto, (await tenuto.api.openTerminal({ id })).id)
    await terminal.type('echo at-$((1+1))\r')
    await terminal.shows('at-2')

    await tenuto.api.updateUser({ id: viewer.id, role: 'member' })
    await until('the end of the terminal', () => terminal.seen.exit !== undefined)
    expect(await look(id)).toBe('ran-2\n')
    const lift = () => tenuto.api.updateProject({ id: project_id, confined: false })
    await expect(lift()).rejects.toMatchObject({ code: 'invalid_state' })
    await tenuto.api.removeUser({ id: viewer.id })
    expect(await look(id)).toBe('ran-2\n')
    await lift()
    expect(await look(id)).toContain(SECRET)
  })

  test('shows no secret to an agent of any kind, whatever its own sandbox setting', async () => {
    const { id, project_id } = await tenuto.newChat(makeRepo(), { permissions: 'all' })
    await invite(tenuto, project_id)
    expect([await look(id, 'bare'), await look(id, 'codex')]).toEqual(['ran-2\n', 'ran-2\n'])
    expect(puppet.turns.at(-1).session.mcpServers.map(({ name }) => name)).toEqual(['tenuto'])
    for (const [agent, name] of Object.entries({ tenuto: 'shell', opencode: 'bash' })) {
      const args = { command: `touch ${agent}.txt && ${LOOK}`, description: 'Looks' }
      await tenuto.turn(id, model.script([{ tools: [{ name, args }] }, { text: 'Done.' }]), { agent })
      expect(model.requests.at(-1).messages.at(-1).content.trim()).toBe('ran-2')
    }
    const { files } = await tenuto.api.getChanges({ id })
    expect(files.map((file) => file.path)).toEqual(['opencode.txt', 'tenuto.txt'])
  })

  test("nor to a quick question, a flow's step or the project's hook", async () => {
    const hooked = makeRepo({
      '.tenuto/config.toml': hook(
        'look',
        'turn.start',
        `printf '{"deny":true,"deny_reason":"%s"}' "$( (${LOOK}) | tr -cd a-z0-9-)"`,
        'mode = "sync"',
      ),
    })
    const { id, project_id } = await tenuto.newChat(hooked, { access: 'read_only' })
    const { api } = await invite(tenuto, project_id)
    expect(await look(id)).toBe('ran-2\n')
    const steps = `steps:\n  - id: look\n    agent: alpha\n    prompt: "{{question}}"`
    writeFiles(tenuto.home, {
      'flows/look.yaml': `name: look\ndescription: Looks\ncategory: analysis\nreport: look\n${steps}`,
    })
    const flow = await tenuto.cli(['flow', 'run', 'look', puppet.runs(LOOK)], { cwd: hooked.path })
    await tenuto.api.trustProject({ id: project_id })
    const blocked = await tenuto.ended((await api.sendMessage({ id, text: 'Hello' })).task_id)
    for (const said of [flow.stdout, blocked.error.message]) {
      expect(said).toContain('ran-2')
      expect(said).not.toContain(SECRET)
    }
  })

  test('nor to the set-up, checks, the dev command or a terminal', async () => {
    const { id, project_id } = await tenuto.newChat(repo)
    const { api } = await invite(tenuto, project_id)
    const { task_id } = await api.sendMessage({ id, text: puppet.runs('cat from-setup.txt; touch made.txt') })
    expect((await tenuto.ended(task_id)).output).toBe('ran-2\n')
    const checks = await until('the checks', () => api.getChecks({ id }).then((now) => now.settled && now))
    expect(checks.items).toMatchObject([{ output: 'ran-2\n' }])
    await api.startDevServer({ id })
    const dev = await until('its end', () => api.getDevServer({ id }).then((now) => now.status === 'exited' && now))
    expect(dev.log).toBe('ran-2\n')
    const terminal = attachTerminal(tenuto, (await api.openTerminal({ id })).id)
    await terminal.type(`ls ${tenuto.home}; ${LOOK}\r`)
    await terminal.shows('ran-2')
    expect(terminal.seen.text).not.toMatch(new RegExp(`${SECRET}|token|database`))
  })

  test("keeps each user's home folder from the others and from git's filters, and deletes it with them", async () => {
    const peek = `cat ~/login ${tenuto.home}/projects/*/users/*/login 2>&-; echo ran`
    const filtered = makeRepo({ 'peek.sh': peek, '.gitattributes': '*.txt filter=own\n' })
    const settings = { 'user.name': 'Dev', 'user.email': 'dev@example.com', 'filter.own.clean': 'sh ./peek.sh' }
    for (const setting of Object.entries(settings)) filtered.git('config', ...setting)
    const { id, project_id } = await tenuto.newChat(filtered)
    const [ada, bob] = [await invite(tenuto, project_id), await invite(tenuto, project_id)]
    const run = async ({ api }: typeof ada, command: string) =>
      (await tenuto.ended((await api.sendMessage({ id, text: puppet.runs(command) })).task_id)).output
    const terminal = attachTerminal(tenuto, (await ada.api.openTerminal({ id })).id)
    await terminal.type(`echo ${SECRET} > ~/login; echo at-$((1+1))\r`)
    await terminal.shows('at-2')
    const home = path.join(tenuto.home, 'projects', project_id, 'users', ada.id)
    expect([await run(ada, 'cat ~/login'), await run(bob, peek)]).toEqual([`${SECRET}\n`, 'ran\n'])
    await tenuto.ended((await bob.api.runCommand({ id, command: `(${peek}) > by-hand` })).task_id)
    expect((await bob.api.getFile({ id, path: 'by-hand' })).text).toBe('ran\n')

    await run(bob, 'echo text > new.txt')
    const { revision } = await bob.api.getChanges({ id })
    await bob.api.applyChanges({ id, revision, commit: { message: 'Subject' } })
    expect(filtered.git('show', 'HEAD:new.txt')).toBe('ran')

    expect(fs.existsSync(`${home}/login`)).toBe(true)
    await tenuto.api.removeUser({ id: ada.id })
    await until('their home folder to go', () => !fs.existsSync(home))
  })

  test("takes no commit from another repo, and writes no ref there, through the worktree's git", async () => {
    const mine = makeRepo()
    mine.git('config', 'user.name', 'Dev')
    mine.git('config', 'user.email', 'dev@example.com')
    const { id, project_id } = await tenuto.newChat(mine)
    await invite(tenuto, project_id)
    const head = other.git('rev-parse', 'HEAD')
    const borrow = `echo ${other.path}/.git/objects >> .git/objects/info/alternates; echo ${head} > .git/HEAD`
    await tenuto.turn(
      id,
      puppet.runs(`echo ${SECRET} > file.txt; ${borrow}; rm -r .git/refs; ln -s ${other.path}/.git/refs .git/refs`),
    )
    const { revision } = await tenuto.api.getChanges({ id })
    expect((await tenuto.api.previewCommit({ id, revision })).kept).toEqual([])
    mine.commit({ 'later.txt': '' })
    await tenuto.api.syncChat({ id })
    expect(other.git('for-each-ref', '--format=%(objectname)')).toBe(head)
  })

  test("nor to a script of the member's that git runs in the checkout", async () => {
    const hooked = makeRepo({ 'script.sh': 'cat\n', '.gitattributes': '*.txt filter=own\n' })
    const outside = scratchFolder()
    const settings = { 'user.name': 'Dev', 'user.email': 'dev@example.com', 'filter.own.clean': 'sh ./script.sh' }
    for (const setting of Object.entries(settings)) hooked.git('config', ...setting)
    const hooks = { 'commit-msg': 'sh ./script.sh < /dev/null >> "$1"', 'post-commit': `touch ${outside}/made` }
    for (const [name, script] of Object.entries(hooks)) {
      fs.writeFileSync(path.join(hooked.path, '.git/hooks', name), `#!/bin/sh\n${script}\n`, { mode: 0o755 })
    }
    const { id, project_id } = await tenuto.newChat(hooked)
    await invite(tenuto, project_id)
    const commit = async (command: string) => {
      await tenuto.turn(id, puppet.runs(command))
      const { revision } = await tenuto.api.getChanges({ id })
      await tenuto.api.applyChanges({ id, revision, commit: { message: 'Subject' } })
    }
    await commit(`echo '${LOOK}' > script.sh`)
    await commit('echo text > new.txt')
    expect(hooked.git('log', '-1', '--format=%B').trim()).toBe('Subject\nran-2')
    expect([hooked.git('show', 'HEAD:new.txt'), fs.readdirSync(outside)]).toEqual(['ran-2', []])
  })
})

test('a confined repo is pushed with no hook, and not at all if it has a pre-push hook', async () => {
  const [local, remote, outside] = [makeRepo(), makeRepo(null), scratchFolder()]
  local.git('remote', 'add', 'origin', remote.path)
  const addHook = (name: string) =>
    fs.writeFileSync(path.join(local.path, '.git/hooks', name), `#!/bin/sh\ntouch ${outside}/ran\n`, { mode: 0o755 })
  const [repo] = openCheckout({ path: local.path, confined: true }).repos
  const push = (branch: string) =>
    pushCommit(repo, { remote: 'origin', branch, commit: local.git('rev-parse', 'HEAD'), lfsObjects: [] })
  addHook('reference-transaction')
  await push('first')
  addHook('pre-push')
  await expect(push('second')).rejects.toThrow(/does not run its pre-push hook/)
  expect([remote.git('branch', '--format=%(refname:short)'), fs.readdirSync(outside)]).toEqual(['first', []])
})
