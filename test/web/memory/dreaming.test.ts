import { afterAll, describe, expect, test } from 'vitest'
import { button, expectAccessible, PHONE, REFUSAL, send, shown, useBrowser } from '../../support/browser.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { startModel } from '../../support/model.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { writeFiles } from '../../support/scratch.ts'
import { until } from '../../support/wait.ts'

describe.skipIf(lacks('chromium'))('what memory learns, in the browser', async () => {
  const model = await startModel()
  const provider = `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\n`
  const { tenuto } = await stageInProcess(`${provider}[memory]\nmodel = "local/m1"\nextract_after = "50ms"\n`)
  afterAll(() => model.close())
  const browser = useBrowser()
  const repo = makeRepo()
  const view = (page, name) => page.getByRole('radio', { name, exact: true }).click()

  test('remembers from the composer, pins a note, replays an extraction, approves and moves an entry', async () => {
    const { id, project_id } = await tenuto.newChat(repo)
    model.fallback = () => ({ text: 'No JSON.' })
    const page = await browser.open(tenuto, `/chats/${id}`)
    await send(page, '/remember Deploys go out on Thursdays')
    await shown(page, /^Remembered/)
    await send(page, 'We moved billing from redis to postgres')
    await button(page, 'Chat actions').click()
    await page.getByRole('menuitem', { name: 'Pinned notes…' }).click()
    await page.getByLabel('Note', { exact: true }).fill('Keep the API.')
    await button(page, 'Pin').click()
    await button(page, 'Unpin').waitFor()
    await until('a failure', async () => (await tenuto.api.getMemoryHealth({})).extraction.failures[0])

    await tenuto.api.writeMemory({ scope: 'global', type: 'user', name: 'Editor', content: 'Uses nano.' })
    const facts = [{ type: 'user', name: 'Editor', content: 'Uses vim.', everywhere: true }]
    const relations = [{ subject: 'billing', predicate: 'uses', object: 'postgres' }]
    model.fallback = () => ({ text: JSON.stringify({ facts, relations }) })
    await page.goto(new URL('/memory', page.url()).href)
    await view(page, 'Health')
    await button(page, 'Replay').click()
    await until('a fact', async () => (await tenuto.api.listFacts({ project_id })).items[0])
    await view(page, 'Entries')
    await page.getByRole('deletion').getByText('Uses nano.').waitFor()
    await button(page, 'Approve').click()
    await button(page, 'Approve').waitFor({ state: 'detached' })
    await button(page, 'Actions for Editor').click()
    await page.getByRole('menuitem', { name: 'Move to another scope' }).click()
    await page.getByLabel('For', { exact: true }).selectOption(project_id)
    await button(page, 'Move').click()
    await page.getByRole('dialog').waitFor({ state: 'detached' })
    expect((await tenuto.api.listMemory({ scope: 'project', status: 'active' })).items).toHaveLength(2)
  })

  test('dreams, shows the wiki, the graph and the journal, and reverts the dream', async () => {
    model.fallback = (_, { messages }) => {
      const sources = [/\[(\w+)\].* We moved/.exec(messages.at(-1).content)[1]]
      const said = [
        ['has_status', 'beta', '2025-01-01'],
        ['has_status', 'stable', '2025-09-01'],
        ['depends_on', 'ledger', '2025-04-01'],
        ['feeds', 'ledger', '2025-05-01'],
      ]
      const facts = said.map(([predicate, object, valid_from]) => ({
        subject: 'billing',
        predicate,
        object,
        valid_from,
        sources,
      }))
      const pages = [
        {
          kind: 'entity',
          title: 'Billing',
          text: 'Runs on [[Postgres (main)]]. <b>Bold</b>',
          superseded: ['It ran on redis.'],
          sources,
        },
      ]
      return {
        text: JSON.stringify({
          diary: 'Billing moved.',
          facts,
          pages,
          contradictions: [{ text: 'Which day?', sources }],
        }),
      }
    }
    const page = await browser.open(tenuto, '/memory')
    await view(page, 'Dreams')
    await button(page, 'Dream now').click()
    await button(page, '7 changes').click()
    await page
      .getByRole('listitem')
      .getByText(/billing has_status stable/)
      .waitFor()
    await page.getByText('since 2025-09-01').waitFor()
    await page.getByText('Which day?').waitFor()
    await expectAccessible(page)
    await view(page, 'Wiki')
    await button(page, /^Billing/).click()
    await page.getByText('<b>Bold</b>').waitFor()
    await button(page, 'Postgres (main)').click()
    await page.getByText(/A stub/).waitFor()
    await view(page, 'Facts')
    await page.getByRole('img').getByText('depends_on, feeds').waitFor()
    await expectAccessible(page)
    await view(page, 'Timeline')
    await page.getByText('2025-01-01 to 2025-09-01').waitFor()
    await view(page, 'Dreams')
    await button(page, 'Revert all').click()
    await page.getByText('Which day?').waitFor({ state: 'detached' })

    const phone = await browser.open(tenuto, '/memory', PHONE)
    await button(phone, /^View/).click()
    await phone.getByRole('option', { name: 'Journal' }).click()
    await phone.getByText(/We moved billing/).waitFor()
    await expectAccessible(phone)
  })

  test('a second editor cannot save over the first, and keeps its text', async () => {
    const page = await browser.open(tenuto, '/memory')
    browser.expectInConsole(REFUSAL)
    await view(page, 'Files')
    await button(page, 'Edit SOUL.md').click()
    await page.getByLabel('Text').fill('Mine.')
    writeFiles(tenuto.home, { 'workspace/SOUL.md': 'Theirs.' })
    await button(page, 'Save').click()
    await page.getByText(/has changed since you opened it/).waitFor()
    expect(await page.getByLabel('Text').inputValue()).toBe('Mine.')
    expect((await tenuto.api.getWorkspace({})).files[0].text).toBe('Theirs.')
  })
})
