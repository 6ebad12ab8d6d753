import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import { describe, expect, onTestFinished, test } from 'vitest'
import { callTool } from '../support/agent-tools.ts'
import { button, choose, download, expectAccessible, PHONE } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('in the browser', () => {
  const stage = useStage()
  const makes = (...made) =>
    stage.puppet.play(async (turn) => {
      for (const [type, title, content] of made)
        turn.say(`[${title}](${/\/art.*/.exec(await callTool(turn, 'artifact_create', { type, title, content }))}) `)
    })
  const inside = (scope) => scope.frameLocator('iframe').frameLocator('iframe')

  test('artifacts show in the chat, and a chart is saved as a picture', async () => {
    const { browser, tenuto } = stage
    const chat = await tenuto.newChat()
    const chart = {
      title: { text: '</script>' },
      xAxis: { data: ['a', 'b'] },
      yAxis: {},
      series: [{ type: 'bar', data: [1, 2] }],
    }
    await tenuto.turn(
      chat.id,
      makes(['table', 'Prices', 'item,price\ntea,3'], ['chart', 'Sales', JSON.stringify(chart)]),
    )
    const page = await browser.open(tenuto, `/chats/${chat.id}`, { colorScheme: 'dark' })
    await inside(page.getByRole('figure', { name: 'Prices' }))
      .getByRole('cell', { name: 'tea' })
      .waitFor()
    await page.getByRole('link', { name: 'Sales' }).click()
    const picture = await download(page, () => choose(page, 'Artifact actions', 'Save as PNG'))
    expect(picture.toString('latin1')).toMatch(/^\x89PNG/)
    await page.getByRole('menu').waitFor({ state: 'detached' })
    await expectAccessible(page)
    expect((await download(page, () => choose(page, 'Actions for Prices', 'Save as CSV'))).toString()).toContain(
      'tea,3',
    )
    await choose(page, 'Chat actions', 'Artifacts and uploads')
    await page.getByRole('link', { name: /^Prices table/ }).waitFor()
    await expectAccessible(page)
  })

  test("an agent's HTML runs, in the app and as a file, and reaches neither the token nor the network", async () => {
    const { browser, tenuto } = stage
    const asked = []
    const server = http
      .createServer((request, reply) => reply.end(String(asked.push(request.url))))
      .listen(0, '127.0.0.1')
    onTestFinished(() => void server.close())
    await once(server, 'listening')
    const url = `http://127.0.0.1:${server.address().port}`
    const html = `<img src="${url}/picture"><button onclick="location = '${url}/page'">Leave</button><p id="out"></p>
      <iframe id="inner" srcdoc="A page with no guards"></iframe><script>
      const name = atob('${btoa('srcdoc')}')
      const framings = [() => inner.getAttribute(name).length, () => inner.setAttribute(name, 'x'), () => { out.innerHTML = '<iframe ' + name + '=x>' }]
      const tries = [() => top.localStorage.length, () => localStorage.length, () => fetch('${url}/fetch', { mode: 'no-cors' }), () => new RTCPeerConnection(), ...framings]
      Promise.allSettled(tries.map(async (one) => one())).then((all) => { out.textContent = all.map(({ status }) => status).join() })
    </script>`
    const chat = await tenuto.newChat()
    await tenuto.turn(chat.id, makes(['report', 'Nosy', html]))
    browser.expectInConsole(
      /Content Security Policy|TrustedHTML|^Requested (file:|http:..127.0.0.1:\d+.(picture|page))/,
    )
    const page = await browser.open(tenuto, `/chats/${chat.id}`, { whole: true })
    const tryOut = async (frame) => {
      await frame.getByText(Array(7).fill('rejected').join()).waitFor()
      await frame.getByRole('button').click()
      await until('the refused address', () => page.frames().some((each) => each.url().startsWith('chrome-error:')))
    }
    await tryOut(inside(page))
    const file = `${scratchFolder('saved')}/report.html`
    fs.writeFileSync(file, await download(page, () => choose(page, 'Actions for Nosy', 'Save as HTML')))
    await page.goto(`file://${file}`)
    await tryOut(page.frameLocator('iframe'))
    expect(asked).toEqual([])
  })

  test('the inbox is the start page, and a request is answered in it', async () => {
    const { browser, tenuto, puppet } = stage
    await tenuto.turn((await tenuto.newChat(makeRepo(), { title: 'Tidy' })).id, puppet.runs('touch new.txt'))
    await tenuto.turn(
      (await tenuto.newChat(makeRepo(), { title: 'Port' })).id,
      puppet.play((turn) => turn.crash('no luck')),
    )
    const deploy = await tenuto.newChat(makeRepo(), { title: 'Deploy' })
    await tenuto.send(
      deploy.id,
      puppet.play((turn) => turn.ask('execute', 'make deploy')),
    )
    await until('the request', async () => (await tenuto.api.getChat({ id: deploy.id })).status === 'needs_you')
    const page = await browser.open(tenuto, '/', PHONE)
    const item = (name) => page.getByRole('main').getByRole('listitem', { name })
    await button(item('Deploy'), 'Allow').waitFor()
    await expectAccessible(page)
    await button(item('Deploy'), 'Allow').click()
    await item('Deploy').waitFor({ state: 'detached' })
    await button(item('Tidy'), 'Review').click()
    await page.getByRole('heading', { name: 'new.txt' }).waitFor()
  })
})
