import fs from 'node:fs'
import path from 'node:path'
import { gunzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import {
  button,
  choose,
  download,
  expectAccessible,
  messageBox,
  pick,
  REFUSAL,
  send,
  shown,
} from '../support/browser.ts'
import { storeIn } from '../support/objects.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('a project', () => {
  const tools = scratchFolder('tools')
  fs.writeFileSync(path.join(tools, 'gh'), '#!/bin/sh\necho https://example.com/pull/7\n', { mode: 0o755 })
  const stage = useStage({ env: { PATH: `${tools}:${process.env.PATH}` } })

  test('starts a chat in a folder, warms it while a message is typed, and applies each turn', async () => {
    const { browser, tenuto, puppet } = stage
    const repo = makeRepo({ 'apps/api/a.txt': 'a\n', 'top.txt': 'top\n' })
    const project = await tenuto.api.createProject({ path: repo.path })
    const page = await browser.open(tenuto, `/projects/${project.id}`)
    await choose(page, 'Project actions', 'New chat in a folder…')
    await page.getByLabel('Folder', { exact: true }).fill('apps/api')
    await button(page, 'Start chat').click()
    await choose(page, 'Chat actions', 'Apply each turn')
    await page.getByText('auto-apply', { exact: true }).waitFor()

    const [{ id }] = (await tenuto.api.listChats({ project_id: project.id })).items
    await button(page, /alpha/).waitFor()
    await messageBox(page).pressSequentially('See @top')
    await page.getByText('@../../top.txt').waitFor()
    await until('the warmed session', () => [...puppet.sessions.values()].some(({ cwd }) => cwd.includes(id)))
    await send(page, puppet.runs('echo more >> a.txt'))
    await button(page, 'Undo').waitFor()
    expect(repo.read('apps/api/a.txt')).toBe('a\nmore\n')
  })

  test('gives up its work as an export, a patch, a pull request, an editor link and a backup', async () => {
    const { browser, tenuto, puppet } = stage
    const [repo, remote] = [makeRepo(), makeRepo()]
    repo.git('remote', 'add', 'origin', remote.path)
    const chat = await tenuto.newChat(repo, { title: 'Add notes' })
    await tenuto.turn(chat.id, puppet.runs('echo noted | tee notes.txt'))
    const page = await browser.open(tenuto, `/chats/${chat.id}?beside=/chats/${chat.id}/changes`)

    const markdown = await download(page, () => choose(page, 'Chat actions', 'Export as Markdown'))
    expect(markdown.toString()).toMatch(/^# Add notes.*noted/s)
    const json = await download(page, () => choose(page, 'Chat actions', 'Export as JSON'))
    expect(JSON.parse(json.toString()).messages).toHaveLength(2)
    const patch = await download(page, () => choose(page, 'Review actions', 'Save as a patch'))
    expect(patch.toString()).toMatch(/\+\+\+ b\/notes.txt.*\+noted/s)

    await choose(page, 'Review actions', 'Open a pull request…')
    await page.getByLabel('Branch').fill('add-notes')
    await page.getByText('Pushed to origin').waitFor()
    await button(page, 'Push and open').click()
    await page.getByRole('region', { name: 'Pull request' }).waitFor()
    expect(await page.getByRole('link', { name: 'Open', exact: true }).getAttribute('href')).toBe(
      'https://example.com/pull/7',
    )
    expect(remote.git('show', 'add-notes:notes.txt')).toBe('noted')

    browser.expectInConsole(/^Requested vscode:/)
    const [link] = await Promise.all([page.waitForRequest(/^vscode:/), choose(page, 'Chat actions', 'Open in editor')])
    expect(link.url()).toBe(`vscode://file${(await tenuto.api.getChat({ id: chat.id })).worktree_path}`)

    const settings = await browser.open(tenuto, '/settings')
    const backup = await download(settings, () => button(settings, 'Download').click())
    expect(gunzipSync(backup).includes('.json')).toBe(true)
  })

  test('is added from two of the repos in a folder, and each gets a commit', async () => {
    const { browser, tenuto, puppet } = stage
    const [api, web] = ['api', 'web', 'other'].map((name) => {
      const folder = path.join(tenuto.env.HOME, 'shop', name)
      fs.mkdirSync(folder, { recursive: true })
      const repo = makeRepo(undefined, folder)
      repo.git('config', 'user.name', 'Test')
      repo.git('config', 'user.email', 'test@example.com')
      return repo
    })
    const page = await browser.open(tenuto, '/settings')
    await button(page, 'Add a project').click()
    await button(page.getByRole('dialog'), /^shop/).click()
    await button(page, /^other/).waitFor()
    for (const label of ['It has no git, or holds several repos', 'Include api', 'Include web']) {
      await page.getByLabel(label).check()
    }
    await expectAccessible(page)
    await button(page, 'Add project').click()
    await page.getByRole('dialog').waitFor({ state: 'detached' })
    await send(page, puppet.runs('echo new | tee api/a.txt web/b.txt; ls | paste -s -d +'))
    await shown(page, /api\+web$/)
    await button(page, 'Changes 2').click()
    await button(page, 'Apply and commit…').click()
    await page.getByText('On main in api, and on main in web').waitFor()
    await page.getByLabel('Commit message').fill('Add both')
    await button(page, 'Commit').click()
    await page.getByText(/into your checkout, as 2 commits/).waitFor()
    expect([api, web].map((repo) => repo.git('show', '--format=%s', '--name-only'))).toEqual([
      'Add both\n\na.txt',
      'Add both\n\nb.txt',
    ])
  })

  test('remembers what is always allowed, until it is revoked', async () => {
    const { browser, tenuto, puppet } = stage
    const chat = await tenuto.newChat()
    const page = await browser.open(tenuto, `/chats/${chat.id}?beside=/projects/${chat.project_id}/settings`)
    const asks = (name: string) => puppet.play(async (turn) => turn.say(`${name} ${await turn.ask('execute', 'make')}`))
    await send(page, asks('first'))
    await choose(page, 'Always allow…', 'In this project')
    await shown(page, /first allow/)
    await send(page, asks('second'))
    await shown(page, /second allow/)
    await button(page, 'Revoke').click()
    await page.getByText('Nothing yet.').waitFor()
    await send(page, asks('third'))
    await button(page, 'Refuse').click()
    await shown(page, /third reject/)
  })

  test('starts a chat from a branch, deletes it, and is found again after a move, then removed', async () => {
    const { browser, tenuto, puppet } = stage
    const repo = makeRepo()
    repo.git('switch', '-c', 'topic')
    repo.commit({ 'topic.txt': 'only on topic\n' })
    repo.git('switch', 'main')
    const project = await tenuto.api.createProject({ path: repo.path })
    const page = await browser.open(tenuto, `/projects/${project.id}`)
    browser.expectInConsole(REFUSAL)
    const answer = async (label: string, text: string) => {
      await page.getByRole('textbox', { name: label }).fill(text)
      await page.keyboard.press('Enter')
    }
    await choose(page, 'Project actions', 'New chat from a branch…')
    await answer('Branch or commit', 'topci')
    await page.getByRole('dialog').getByRole('alert').getByText('topci').waitFor()
    await answer('Branch or commit', 'topic')
    await page.getByText('works in a copy of topic').waitFor()
    await send(page, puppet.runs('cat topic.txt | tee copy.txt'))
    await shown(page, 'only on topic')
    await button(page, 'Changes 1').click()
    await choose(page, 'Chat actions', 'Delete…')
    await button(page, 'Delete').click()
    await button(page, 'Delete anyway').click()
    await page.getByText('No chats yet. Start one').waitFor()
    expect(page.url()).toBe(`${tenuto.url}/projects/${project.id}`)

    const moved = `${repo.path}-moved`
    fs.renameSync(repo.path, moved)
    await page.reload()
    await button(page, 'Locate it').click()
    await answer('Folder', moved)
    await page.getByRole('main').getByText(moved).waitFor()
    await button(page, 'Locate it').waitFor({ state: 'detached' })
    await choose(page, 'Project actions', 'Project settings')
    await button(page, 'Remove').click()
    await button(page.getByRole('dialog'), 'Remove').click()
    await page.waitForURL((url) => !url.pathname.includes(project.id))
    expect((await tenuto.api.listProjects()).items.map(({ id }) => id)).not.toContain(project.id)
  })

  test.skipIf(lacks('bubblewrap'))(
    'answers in Ask mode, runs a step on another agent, and counts the cost',
    async () => {
      const { browser, tenuto, puppet } = stage
      const repo = makeRepo()
      const chat = await tenuto.newChat(repo)
      const page = await browser.open(tenuto, `/chats/${chat.id}`)
      const costly = (text: string) =>
        puppet.play((turn) => {
          turn.update({
            sessionUpdate: 'usage_update',
            used: 9000,
            size: 200_000,
            cost: { amount: 0.25, currency: 'USD' },
          })
          turn.response.usage = { inputTokens: 9000, outputTokens: 1000, totalTokens: 10_000 }
          turn.say(`${text} ${turn.cwd}`)
        })
      await pick(page, 'Permissions', 'Ask mode')
      await page.getByText('What would you like to know?').waitFor()
      await send(page, costly('I read'))
      await shown(page, `I read ${repo.path}`)
      await shown(page, '10K tokens · $0.25')
      expect(await button(page, /^Rewind/).count()).toBe(0)

      const steps = [
        { id: 'look', agent: 'beta', prompt: costly('Seen') },
        { id: 'sum', needs: ['look'], prompt: costly('Summed') },
      ]
      const flow = { name: 'pair', description: 'Two', category: 'planning', steps, report: 'sum' }
      repo.write({ '.tenuto/flows/pair.yaml': JSON.stringify(flow) })
      await button(page, 'Flows').click()
      await page.getByRole('tab', { name: 'Planning' }).click()
      await page.getByRole('radio', { name: /^pair/ }).check()
      await page.getByText('An agent for each step').click()
      await button(page.getByRole('group', { name: 'Look' }), 'Agent: beta').waitFor()
      await button(page.getByRole('group', { name: 'Sum' }), /^Agent: /).click()
      await page.getByRole('option', { name: 'beta' }).click()
      await button(page, 'Launch').click()
      await page.getByRole('article', { name: 'Report' }).waitFor()
      await button(page, /^Completed Sum beta/).waitFor()
      expect((await download(page, () => button(page, 'Save the report').click())).toString()).toContain('Summed')

      await page.goto(`${tenuto.url}/usage`)
      await page
        .getByRole('list', { name: 'Cost by day' })
        .getByLabel(/\$0\.75$/)
        .waitFor()
      const [week] = await Promise.all([
        page.waitForResponse((response) => /[?&]days=7\b/.test(response.url()) && response.url().includes('by=day')),
        page.getByRole('radio', { name: '7 days' }).click(),
      ])
      const bars = page.getByRole('list', { name: 'Cost by day' }).getByRole('listitem')
      await expect.poll(() => bars.count(), { timeout: 20_000 }).toBe(7)
      const labels = await bars.evaluateAll((all) => all.map((bar) => bar.getAttribute('aria-label')))
      const charted = labels.reduce((sum, label) => sum + Number(label.split('$')[1]), 0)
      expect([week.ok(), await page.getByRole('definition').first().textContent()]).toEqual([
        true,
        `$${charted.toFixed(2)}`,
      ])
      await page.getByRole('row', { name: /^beta/ }).getByText('$0.50').waitFor()
      await page
        .getByRole('row', { name: /^pair .*\$0\.50$/ })
        .getByRole('link', { name: 'pair' })
        .click()
      await page.getByRole('article', { name: 'Report' }).waitFor()
    },
  )

  test("is listed on its project's page, to be dropped or made a chat", async () => {
    const { browser, tenuto, puppet } = stage
    const chat = await tenuto.newChat()
    await tenuto.turn(chat.id, puppet.runs('echo noted | tee notes.txt plan.md'))
    const refs = path.join(storeIn(tenuto.home, chat.project_id), 'refs/tenuto')
    for (const letter of 'ab') {
      fs.cpSync(path.join(refs, `chat-${chat.id}`), path.join(refs, `chat-${letter.repeat(20)}`), { recursive: true })
    }
    const page = await browser.open(tenuto, `/projects/${chat.project_id}`)
    const rows = page.getByRole('list', { name: 'Work to recover' }).getByRole('listitem')
    await rows.nth(1).waitFor()
    expect(await rows.first().textContent()).toContain('notes.txt, plan.md')

    await rows.first().getByRole('button', { name: 'Drop' }).click()
    await page.getByRole('dialog').getByRole('button', { name: 'Drop' }).click()
    await rows.nth(1).waitFor({ state: 'detached' })
    await button(page, 'Make a chat').click()
    await page.getByText('These files were in the store and in no chat.').waitFor()
    expect((await tenuto.api.listSetAsideWork({ id: chat.project_id })).items).toEqual([])
  })

  test("a chat names the agents' settings that wait, and leads to where they are read and trusted", async () => {
    const { browser, tenuto, puppet } = stage
    const files = { '.mcp.json': '{ "mcpServers": {} }\n', '.claude/settings.json': '{ "hooks": {} }\n' }
    const chat = await tenuto.newChat(makeRepo({ ...files, 'package-lock.json': '{}' }))
    await tenuto.turn(chat.id, puppet.says('Hello.'))
    const page = await browser.open(tenuto, `/chats/${chat.id}`)
    await shown(page, /settings in \.claude\/settings\.json, \.mcp\.json can run commands/)
    const link = page.getByRole('link', { name: 'Read and trust' })
    await link.click()
    await page.getByText('Not in force: .claude/settings.json, .mcp.json').waitFor()
    await expectAccessible(page)
    await button(page, 'Trust these settings').click()
    await button(page, 'Stop trusting').waitFor()
    await link.waitFor({ state: 'detached' })
    expect((await tenuto.api.getProject({ id: chat.project_id })).trust).toBe('trusted')
  })
})
