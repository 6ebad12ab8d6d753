import { describe, expect, test } from 'vitest'
import { button, choose, expectAccessible, messageBox, PHONE, REFUSAL } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { until } from '../support/wait.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('beside a chat', () => {
  const served = makeRepo({
    'serve.cjs': "require('http').createServer((_, reply) => reply.end('Served here')).listen(process.env.PORT)",
  })
  const stage = useStage({
    config: () => `[projects."${served.path}"]\ndev = "'${process.execPath}' serve.cjs"`,
    env: { SHELL: '/bin/bash' },
  })
  const CODE = 'const one = 1\n\n\n\nconst two = 2\n'

  test('files are found and edited, and an edit outlasts a reload and a newer version', async () => {
    const { browser, tenuto, puppet } = stage
    const { id } = await tenuto.newChat(makeRepo({ 'src/main.ts': CODE, 'README.md': '' }))
    browser.expectInConsole(REFUSAL)
    const page = await browser.open(tenuto, `/chats/${id}/files`)
    const editor = page.getByRole('textbox', { name: 'Text of src/main.ts' })
    await page.getByRole('searchbox').fill('main')
    await button(page, /main\.ts/)
      .first()
      .waitFor()
    await expectAccessible(page)
    await page.keyboard.press('Enter')
    await page.locator('.cm-focused').waitFor()
    await page.keyboard.type('// my note\n')
    await page.reload()
    await editor.getByText('// my note').waitFor()
    await tenuto.turn(id, puppet.runs('echo "// theirs" >> src/main.ts'))
    await button(page, 'Put my edits on the newer version').waitFor()
    await button(page, 'Put my edits on the newer version').click()
    await editor.getByText('// theirs').waitFor()
    await editor.press('Control+s')
    await page.getByRole('status').getByText('Saved', { exact: true }).waitFor()
    await expectAccessible(page)
    expect((await tenuto.api.getFile({ id, path: 'src/main.ts' })).text).toBe(`// my note\n${CODE}// theirs\n`)

    const phone = await browser.open(tenuto, `/chats/${id}/files?search=two&in=text`, { ...PHONE, colorScheme: 'dark' })
    await button(phone, /^src\/main.ts:6/).click()
    await phone.locator('.cm-activeLine').getByText('two').waitFor()
    await phone.goBack()
    await button(phone, /^src\/main.ts:6/).waitFor()
    await expectAccessible(phone)
  })

  test('one line is applied from the diff, and a file is opened from it at its change', async () => {
    const { browser, tenuto, puppet } = stage
    const repo = makeRepo({ 'main.ts': CODE })
    const { id } = await tenuto.newChat(repo)
    await tenuto.turn(id, puppet.runs('printf "wanted\\nunwanted\\n" >> main.ts'))
    const page = await browser.open(tenuto, `/chats/${id}/changes`)
    await page.getByRole('checkbox', { name: 'Select line 6' }).check()
    await button(page, 'Apply selected').waitFor()
    await expectAccessible(page)
    await button(page, 'Apply selected').click()
    await page.getByText('Applied 1 line to your checkout.').waitFor()
    expect(repo.read('main.ts')).toBe(`${CODE}wanted\n`)
    await button(page, 'Edit main.ts').click()
    await page.locator('.cm-activeLine').getByText('unwanted').waitFor()
  })

  test('a terminal keeps its screen over a reload and on a phone, and its output goes into the message', async () => {
    const { browser, tenuto } = stage
    const chat = await tenuto.newChat(served)
    const page = await browser.open(tenuto, `/chats/${chat.id}`)
    const screen = (shown) => shown.locator('.xterm-rows')
    await choose(page, 'Chat actions', 'Terminal')
    await screen(page).getByText(/[$#]/).first().waitFor()
    await page.getByRole('textbox', { name: 'Terminal input' }).focus()
    await page.keyboard.type('ls --color /; echo sum-$((6*7))\n')
    await screen(page).getByText('sum-42').waitFor()
    await page.reload()
    await screen(page).getByText('sum-42').waitFor()
    await page.getByRole('textbox', { name: 'Terminal input' }).press('Shift+Escape')
    await page.keyboard.press('Enter')
    await until('the output in the message', async () => /^```\n.*sum-42/s.test(await messageBox(page).inputValue()))
    await button(page, 'New terminal').click()
    await page.getByRole('link', { name: 'Terminal 1' }).click()
    await screen(page).getByText('sum-42').waitFor()
    await expectAccessible(page)

    const phone = await browser.open(tenuto, new URL(page.url()).searchParams.get('beside'), {
      ...PHONE,
      colorScheme: 'dark',
    })
    await screen(phone).getByText('sum-42').waitFor()
    await button(phone, 'Ctrl-D').click()
    await phone.getByText('This terminal has ended.').waitFor()
  })

  test("the dev command's page is shown once it answers", async () => {
    const { browser, tenuto } = stage
    const chat = await tenuto.newChat(served)
    const { url } = await tenuto.api.startDevServer({ id: chat.id })
    browser.expectInConsole(new RegExp(`^Requested ${url}/`))
    const page = await browser.open(tenuto, `/chats/${chat.id}?beside=/chats/${chat.id}/dev`)
    await page.frameLocator('iframe').getByText('Served here').waitFor()
    await expectAccessible(page)
  })
})
