// On demand: `pnpm run screenshots`. Takes the demo through every screen, in both themes and at both widths.
import fs from 'node:fs'
import path from 'node:path'
import { demoConfig, demoProject, demoPrompts, demoRepoFiles } from '@tenuto/agents'
import type { Locator, Page } from 'playwright-core'
import { describe, expect, onTestFinished, test } from 'vitest'
import { callTool } from '../support/agent-tools.ts'
import {
  accessProblems,
  button,
  DESKTOP,
  messageBox,
  PHONE,
  pick,
  REFUSAL,
  send,
  useBrowser,
} from '../support/browser.ts'
import { startTenuto } from '../support/daemon.ts'
import { startPuppet } from '../support/puppet.ts'
import { makeRepo } from '../support/repo.ts'
import { projectRoot, scratchFolder, writeFiles } from '../support/scratch.ts'

const FOLDER = path.join(projectRoot, 'node_modules/.cache/screenshots')
const FOR_THE_README = { 'mended-check-wide-light': 'checks', 'review-wide-dark': 'chat', 'report-wide-light': 'flow' }

describe.runIf(process.env.TENUTO_SCREENSHOTS)('screenshots', () => {
  const browser = useBrowser()

  test('every screen is drawn, fits its width, and passes axe', { timeout: 600_000 }, async () => {
    const HOME = scratchFolder('user')
    writeFiles(HOME, { 'short-links/README.md': '', 'notes/today.md': '' })
    const repo = makeRepo(demoRepoFiles, path.join(HOME, 'short-links'))
    const tenuto = await startTenuto({ config: demoConfig(path.join(projectRoot, 'dist')), env: { HOME } })
    onTestFinished(() => tenuto.stop().then(() => {}))
    const page = await browser.open(tenuto, '/', { signedIn: false, deviceScaleFactor: 1.5 })
    const problems: string[] = []
    const shoot = async (name: string) => problems.push(...(await capture(page, name)))
    const dialog = async (name: string) => {
      await page.getByRole('dialog').waitFor()
      await shoot(name)
      await page.keyboard.press('Escape')
    }
    const allow = async () => {
      await button(page, 'Allow').click()
      await page.getByText('Working…').waitFor({ state: 'detached' })
      await button(page, 'Send').waitFor()
    }

    await shoot('sign-in')
    await page.getByLabel('Token').fill(tenuto.token)
    await button(page, 'Sign in').click()
    await button(page, /short-links/).waitFor()
    await shoot('first-run')
    await button(page, /short-links/).click()
    await button(page, 'Add project').click()
    await messageBox(page).fill('/')
    await page.getByRole('option', { name: /investigate/ }).waitFor()
    await shoot('new-chat')

    await send(page, demoPrompts.build.text)
    await button(page, 'Allow').waitFor()
    await shoot('permission')
    await allow()
    await pick(page, 'Agent', demoPrompts.review.agent)
    await send(page, demoPrompts.review.text)
    await allow()
    await button(page, /^Edit src\/rate-limit.js/).click()
    await shoot('chat')
    await button(page, /^Edit src\/rate-limit.js/).click()
    await button(page, /^Changes/).click()
    await button(page, /^M.* routes.js/).click()
    await shoot('review')

    const chatPath = new URL(page.url()).pathname
    await page.goto(`${tenuto.url}${chatPath}/changes`)
    await page.getByRole('radio', { name: 'Split' }).click()
    await page
      .getByRole('region', { name: 'src/config.js' })
      .getByRole('button', { name: /^Comment on line/ })
      .nth(3)
      .click()
    await page.getByLabel('Comment', { exact: true }).fill('Read the limit from the environment.')
    await button(page, 'Add comment').click()
    const config = repo.read('src/config.js') ?? ''
    repo.write({ 'src/config.js': config.replace('3600,', '7200,') })
    browser.expectInConsole(REFUSAL)
    await button(page, 'Apply all').click()
    await button(page, 'Ask the agent to resolve it').waitFor()
    await shoot('conflict')
    repo.write({ 'src/config.js': config })

    await page.keyboard.press('c')
    await messageBox(page).waitFor()
    await button(page, 'Flows').click()
    await dialog('launcher')
    await send(page, demoPrompts.flow.text)
    await page.getByLabel("The step's work").getByText('Read src/links.js').waitFor()
    await shoot('run')
    await page.getByRole('article', { name: 'Report' }).waitFor({ timeout: 120_000 })
    await button(page, 'Close pane').first().click()
    await shoot('report')
    await button(page, /^src\/links.js:/)
      .first()
      .click()
    await dialog('citation')

    await page.keyboard.press('Control+k')
    await dialog('palette')
    await page.keyboard.press('?')
    await dialog('shortcuts')
    const [project] = (await tenuto.api.listProjects()).items
    const checked = await tenuto.newChat(repo)
    await tenuto.api.updateProject({ id: checked.project_id, ...demoProject })
    await page.goto(`${tenuto.url}/chats/${checked.id}`)
    await send(page, demoPrompts.check.text)
    await button(page, 'Send to the agent').waitFor()
    await shoot('failed-check')
    await button(page, 'Send to the agent').click()
    await button(page, 'Prove the fix').click()
    await page
      .getByText(/failed before/)
      .first()
      .waitFor()
    await shoot('mended-check')

    const pages = { project: `/projects/${project?.id}`, 'project-settings': `/projects/${project?.id}/settings` }
    for (const [name, address] of Object.entries({
      ...pages,
      landings: `/projects/${project?.id}/landings`,
      usage: '/usage',
      agents: '/agents',
      settings: '/settings',
    })) {
      await page.goto(tenuto.url + address)
      await page.getByRole('heading', { level: 1 }).waitFor()
      await shoot(name)
    }

    for (const [shot, name] of Object.entries(FOR_THE_README)) {
      fs.copyFileSync(path.join(FOLDER, `${shot}.png`), path.join(projectRoot, `docs/images/${name}.png`))
    }
    expect(problems).toEqual([])
  })

  test('so is every screen of the workbench', { timeout: 900_000 }, async () => {
    const serve = "require('http').createServer((_, reply) => reply.end('Served here')).listen(process.env.PORT)"
    const repo = makeRepo({ ...demoRepoFiles, 'serve.cjs': serve })
    const puppet = await startPuppet()
    const project = `[projects."${repo.path}"]\ndev = "'${process.execPath}' serve.cjs"\n`
    const server = '[mcp_servers.docs]\ncommand = "serve-docs"\nenv = { TOKEN = "secret" }\n'
    const tenuto = await startTenuto({ config: puppet.config('alpha') + project + server, env: { SHELL: '/bin/bash' } })
    onTestFinished(() => Promise.all([tenuto.stop(), puppet.close()]).then(() => {}))
    browser.expectInConsole(/^Requested http:..localhost/)
    const page = await browser.open(tenuto, '/')
    const problems: string[] = []
    const shoot = async (name: string, ready: Locator, address?: string) => {
      if (address) await page.goto(tenuto.url + address)
      await ready.first().waitFor()
      problems.push(...(await capture(page, name, ready.first())))
    }
    await shoot('welcome', button(page, 'Use an API key or a local model'))
    await button(page, 'Use an API key or a local model').click()
    await shoot('first-provider', page.getByLabel('Whose models'))

    const { id, project_id } = await tenuto.newChat(repo, { title: 'Limit the rate' })
    const chart = { xAxis: { data: ['Mon', 'Tue'] }, yAxis: {}, series: [{ type: 'bar', data: [120, 200] }] }
    const work = puppet.play(async (turn) => {
      await turn.sh('printf "export const limit = 10\\nexport const burst = 20\\n" >> src/config.js')
      await callTool(turn, 'artifact_create', { type: 'table', title: 'Routes', content: 'route,hits\n/links,320' })
      await callTool(turn, 'artifact_create', { type: 'chart', title: 'Hits', content: JSON.stringify(chart) })
    })
    await tenuto.turn(id, work)
    const other = async (title: string) => (await tenuto.newChat(repo, { title })).id
    await tenuto.turn(
      await other('Port it'),
      puppet.play((turn) => turn.crash('no luck')),
    )
    await tenuto.send(
      await other('Deploy'),
      puppet.play((turn) => turn.ask('execute', 'make deploy')),
    )
    await shoot('inbox', button(page, 'Allow'), '/inbox')

    const beside = (part: string) => `/chats/${id}?beside=${encodeURIComponent(`/chats/${id}/${part}`)}`
    await shoot('artifacts', page.getByRole('figure', { name: 'Hits' }), `/chats/${id}`)
    await shoot('kept', page.getByRole('link', { name: /^Hits chart/ }), beside('artifacts'))
    await page.getByRole('link', { name: /^Hits chart/ }).click()
    await shoot('artifact', button(page, 'Artifact actions'))
    const terminal = await tenuto.api.openTerminal({ id })
    await page.goto(tenuto.url + beside(`terminals/${terminal.id}`))
    await page.locator('.xterm-rows').getByText(/[$#]/).first().waitFor()
    await page.getByRole('textbox', { name: 'Terminal input' }).pressSequentially('ls --color; git status\n')
    await shoot('terminal', page.getByText('modified:'))
    await tenuto.api.startDevServer({ id })
    await shoot('dev', page.frameLocator('iframe[src^="http://localhost"]').getByText('Served here'), beside('dev'))
    await shoot('files', button(page, /README/), `/chats/${id}/files`)
    await shoot('file-search', button(page, /config.js:/), `/chats/${id}/files?search=limit&in=text`)
    await shoot('quick-open', button(page, /config.js/), `/chats/${id}/files?search=conf`)
    await button(page, /config.js/)
      .first()
      .click()
    await shoot('editor', page.locator('.cm-line'))
    await page.goto(`${tenuto.url}/chats/${id}/changes`)
    await page
      .getByRole('checkbox', { name: /^Select line/ })
      .first()
      .check()
    await shoot('lines', button(page, 'Apply selected'))
    await shoot('own-settings', page.getByRole('heading', { level: 2 }), `/projects/${project_id}/settings`)
    await shoot('entries', button(page, 'Edit docs'), '/settings')
    await shoot('backup', page.getByText('tenuto restore FILE'))
    await button(page, 'Edit docs').click()
    await shoot('entry', page.getByLabel('Variables'))
    expect(problems).toEqual([])
  })
})

async function capture(page: Page, name: string, inView?: Locator) {
  const problems: string[] = []
  for (const [width, { viewport }] of Object.entries({ wide: DESKTOP, phone: PHONE })) {
    await page.setViewportSize(viewport)
    if (await inView?.isVisible()) await inView?.scrollIntoViewIfNeeded()
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme })
      // Highlighting and charts come late, and announce nothing.
      await page.waitForTimeout(500)
      const shot = `${name}-${width}-${colorScheme}`
      await page.screenshot({ path: path.join(FOLDER, `${shot}.png`) })
      const overflows = await page.evaluate('document.documentElement.scrollWidth > innerWidth')
      problems.push(
        ...[...(await accessProblems(page)), ...(overflows ? ['too wide'] : [])].map((each) => `${shot}: ${each}`),
      )
    }
  }
  await page.setViewportSize(DESKTOP.viewport)
  return problems
}
