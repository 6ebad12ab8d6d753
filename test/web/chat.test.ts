import type { Locator } from 'playwright-core'
import { describe, expect, onTestFinished, test } from 'vitest'
import { button, choose, expectAccessible, messageBox, pick, REFUSAL, send, shown } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { RpcError } from '../support/puppet-process.ts'
import { makeRepo } from '../support/repo.ts'
import { gate, until } from '../support/wait.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('a chat', () => {
  const stage = useStage()
  const openChat = async (repo = makeRepo()) => {
    const chat = await stage.tenuto.newChat(repo)
    return { chat, page: await stage.browser.open(stage.tenuto, `/chats/${chat.id}`) }
  }

  test('folds a long message of the user until it is asked for', async () => {
    const { chat, page } = await openChat()
    await stage.tenuto.turn(chat.id, Array.from({ length: 100 }, (_, at) => `log line ${at}`).join('\n'))
    const message = page.getByRole('article', { name: 'Your message' })
    expect(await message.innerText()).toMatch(/log line 11…\s+Show all$/)
    await button(page, 'Show all').click()
    await message.getByText('log line 99').waitFor()
  })

  test('names the sender of words that no person wrote, and keeps a refused command in the box', async () => {
    const { chat, page } = await openChat()
    await stage.tenuto.turn(chat.id, 'Tidy the basket module')
    await stage.tenuto.turn(chat.id, 'The linter found 2 problems', { hook_depth: 1 })
    await page.getByRole('article', { name: 'Message from a hook' }).getByText('2 problems').waitFor()
    expect(await page.getByRole('article', { name: 'Your message' }).count()).toBe(1)
    stage.browser.expectInConsole(REFUSAL)
    await send(page, '/Agent Beta')
    await page.getByText('The next message goes to beta.').waitFor()
    await send(
      page,
      stage.puppet.play((turn) => turn.say(`I am ${turn.process.name}`)),
    )
    await page.getByText('I am beta').waitFor()
    for (const [typed, refusal] of [
      ['/aply now', 'There is no command /aply'],
      ['/new fix the basket', '/new takes no text'],
    ]) {
      await messageBox(page).fill(typed)
      await messageBox(page).press('Enter')
      await page.getByText(refusal).waitFor()
      expect(await messageBox(page).inputValue()).toBe(typed)
    }
  })

  test("keeps the reader's place as a long message unfolds and folds", async () => {
    const { chat, page } = await openChat()
    const lines = (name: string) => Array.from({ length: 100 }, (_, at) => `${name} ${at}`).join('\n\n')
    const isInSight = (target: Locator) =>
      target.evaluate(async (element) => {
        for (let frame = 0; frame < 5; frame++) await new Promise(requestAnimationFrame)
        const { top } = element.getBoundingClientRect()
        return top > 0 && top < innerHeight
      })
    await stage.tenuto.turn(chat.id, lines('log line'))
    await button(page, 'Show all').click()
    expect(await isInSight(page.getByRole('article', { name: 'Your message' }))).toBe(true)
    await stage.tenuto.turn(chat.id, stage.puppet.says(lines('answer')))
    // Folded before the answer is drawn, the chat would be at its end, and would rightly follow the answer.
    await page.getByText('answer 99', { exact: true }).waitFor()
    await button(page, 'Show less').click()
    expect(await isInSight(button(page, 'Show all'))).toBe(true)
  })

  test('streams a reply, asks for a permission and an answer, and switches agent', async () => {
    const { puppet } = stage
    const { page } = await openChat()
    await messageBox(page).waitFor()
    expect(await page.getByText('new session').count()).toBe(0)
    await send(
      page,
      puppet.play(async (turn) => {
        turn.think('First the tests.')
        turn.plan([{ content: 'Run the tests', status: 'in_progress' }])
        turn.tool('read', 'Read a.ts').finish('the contents of a.ts')
        turn.say('Here:\n\n```ts\nconst a = 1\n```\n')
        const answer = await turn.ask('execute', 'pnpm test')
        turn.say(`I got ${answer} and ${await turn.question('Which colour?', ['red', 'green'])}`)
      }),
    )
    await page.getByRole('region', { name: 'Permission request' }).getByText('pnpm test', { exact: true }).waitFor()
    await page.getByRole('list', { name: 'Plan' }).getByText('Run the tests').waitFor()
    await page.locator('[style*=keyword]', { hasText: 'const' }).waitFor()
    await button(page, /^Read a.ts/).click()
    await shown(page, 'the contents of a.ts')
    await expectAccessible(page)
    await page.keyboard.press('y')
    await page.keyboard.press('Enter')
    await page.getByLabel('green').check()
    await button(page, 'Answer').click()
    await shown(page, 'I got allow_once and green')
    await page.getByText('resumed').waitFor()

    await pick(page, 'Agent', 'beta')
    await page.getByText('new session').waitFor()
    await pick(page, 'Model', 'large')
    await pick(page, 'Mode', 'bold')
    await send(
      page,
      puppet.play((turn) => turn.say(`${turn.process.name} on ${turn.model} in ${turn.mode}`)),
    )
    await shown(page, 'beta on large in bold')
    await page.getByRole('article', { name: 'Reply from beta' }).getByLabel('What the agent was told').click()
    await page.getByRole('dialog').getByText('I got allow_once').waitFor()
  })

  test('reorders the queue, steers by a key, and keeps an edit that came too late', async () => {
    const { puppet } = stage
    const { page } = await openChat()
    await send(
      page,
      puppet.play((turn) => Promise.all([turn.say('at work'), turn.cancelled])),
    )
    await shown(page, 'at work')
    for (const text of ['first', 'second']) await send(page, text)
    const queued = page.getByRole('list', { name: 'Queued messages' }).getByRole('listitem')
    await button(queued.filter({ hasText: 'second' }), 'Move').click()
    await page.getByRole('menuitem', { name: 'Move up' }).click()
    await queued.first().getByText('second').waitFor()
    const step = gate()
    await messageBox(page).fill(puppet.play((turn) => Promise.all([turn.say('steered'), step.opened])))
    await messageBox(page).press('Alt+Enter')
    await shown(page, /^steered$/)
    await button(queued.filter({ hasText: 'second' }), 'Edit').click()
    await page.getByRole('dialog').getByRole('textbox').fill('second thoughts')
    step.open()
    await page.getByText('first', { exact: true }).and(page.locator('article p')).waitFor()
    await button(page, 'Save').click()
    stage.browser.expectInConsole(REFUSAL)
    await until('the kept text', async () => (await messageBox(page).inputValue()) === 'second thoughts')
  })

  test('shows a plan to approve, and the ways past a usage limit', async () => {
    const { puppet, tenuto } = stage
    const { chat, page } = await openChat()
    await pick(page, 'Mode', 'Plan')
    await send(page, puppet.says('## Rename the basket\n\n1. Rename it.\n2. Mend the imports.'))
    const plan = page.getByRole('region', { name: 'Plan to approve' })
    await plan.getByRole('heading', { name: 'Rename the basket' }).waitFor()
    await expectAccessible(page)
    puppet.traits('alpha').role = (turn) => {
      const info = { status: 'rejected', rateLimitType: 'five_hour', resetsAt: Date.now() / 1000 + 3600 }
      turn.update({ sessionUpdate: 'usage_update', used: 1, size: 10, _meta: { '_claude/rateLimit': info } })
      throw new RpcError(429, 'Out for now')
    }
    onTestFinished(() => {
      puppet.traits('alpha').role = undefined
    })
    await button(plan, 'Approve').click()
    await button(page, /^Go on at /).waitFor()
    await page.getByText('5 hours: 0% left').waitFor()
    await button(page, 'Mode: Usual mode').waitFor()
    await choose(page, 'Go on with…', 'beta')
    await page.getByRole('article', { name: 'Reply from beta' }).waitFor()
    expect((await tenuto.api.getChat({ id: chat.id })).agent).toBe('beta')
    await choose(page, 'Chat actions', 'After a usage limit…')
    await page.getByLabel('Agents that carry on').fill('alpha')
    await button(page, 'Save').click()
    await until('the setting', async () => (await tenuto.api.getChat({ id: chat.id })).fallback_agents?.[0] === 'alpha')
  })

  test('queues, edits and withdraws messages, stops a turn, and retries a failed one', async () => {
    const { puppet } = stage
    const { page } = await openChat()
    await send(
      page,
      puppet.play((turn) => {
        turn.say('thinking hard')
        return turn.cancelled
      }),
    )
    await shown(page, 'thinking hard')
    await send(page, 'never mind')
    await send(page, 'a typo')
    const queued = (text: string) =>
      page.getByRole('list', { name: 'Queued messages' }).getByRole('listitem').filter({ hasText: text })
    await button(queued('never mind'), 'Withdraw').click()
    await button(queued('a typo'), 'Edit').click()
    let tries = 0
    // It crashes in the warm session, and in the one that replaces it.
    const flaky = puppet.play((turn) => (tries++ < 2 ? turn.crash('out of memory') : turn.say('second time lucky')))
    await page.getByRole('dialog').getByRole('textbox').fill(flaky)
    await button(page, 'Save').click()
    await queued(flaky).waitFor()

    await button(page, 'Stop').click()
    await shown(page, 'Stopped.')
    await shown(page, /out of memory/)
    await button(page, 'Retry').click()
    await shown(page, 'second time lucky')
    expect(await page.getByText('never mind').count()).toBe(0)
  })

  test('says why a message waits, and stops all work from the menu', async () => {
    const { page } = await openChat()
    await send(
      page,
      stage.puppet.play((turn) => turn.ask('execute', 'make')),
    )
    await button(page, /^Allow/)
      .first()
      .waitFor()
    await send(page, 'and then this')
    const queue = page.getByRole('list', { name: 'Queued messages' })
    await queue.getByText('An earlier turn in this chat waits for your answer.').waitFor()
    await choose(page, 'Chat actions', 'Stop all work')
    await shown(page, 'Stopped.')
    await queue.waitFor({ state: 'detached' })
    expect(await page.getByText('and then this').count()).toBe(0)
  })

  test('keeps a draft and its files over a reload, finds files and commands, and waits for an IME', async () => {
    const { puppet } = stage
    const { page } = await openChat(makeRepo({ 'src/basket.ts': '' }))
    await messageBox(page).fill('look at @bask')
    await page.getByRole('option', { name: '@src/basket.ts' }).waitFor()
    await page.keyboard.press('Enter')
    await page.evaluate(`{
      const dataTransfer = new DataTransfer()
      dataTransfer.items.add(new File(['the notes'], 'notes.txt', { type: 'text/plain' }))
      dataTransfer.items.add(new File([new Uint8Array(21 * 2 ** 20)], 'film.mp4'))
      document.querySelector('h1').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }))
    }`)
    await page.getByText('film.mp4 is 21 MB').waitFor()
    const browserOpensStrayFile = await page.evaluate(`{
      const dataTransfer = new DataTransfer()
      dataTransfer.items.add(new File(['stray'], 'stray.txt'))
      document.body.dispatchEvent(new DragEvent('dragover', { dataTransfer, bubbles: true, cancelable: true }))
    }`)
    expect(browserOpensStrayFile).toBe(false)
    await messageBox(page).dispatchEvent('keydown', { key: 'Enter', isComposing: true })
    await page.reload()
    await button(page, 'Remove notes.txt').waitFor()
    expect(await messageBox(page).inputValue()).toBe('look at @src/basket.ts ')

    await messageBox(page).press('Enter')
    await shown(page, /^ok$/)
    expect(puppet.turns.at(-1)?.prompt).toContain('the notes')
    expect(await page.getByRole('article', { name: 'Your message' }).count()).toBe(1)
    await messageBox(page).evaluate(async (box) => {
      const canvas = new OffscreenCanvas(7, 7)
      canvas.getContext('2d')
      const clipboardData = new DataTransfer()
      clipboardData.items.add(new File([await canvas.convertToBlob()], 'shot.png', { type: 'image/png' }))
      box.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }))
    })
    await button(page, 'Remove shot.png').waitFor()
    await button(page, 'Send').click()
    await until('the picture', () => page.getByAltText('shot.png').evaluate((image) => image.naturalWidth === 7))
    await until('an image block', () => puppet.turns.at(-1)?.blocks.some(({ mimeType }) => mimeType === 'image/png'))
    await messageBox(page).fill('/')
    for (const name of [/^\/diff/, /^\/investigate/, /^\/tidy/]) await page.getByRole('option', { name }).waitFor()
    await send(page, '!ls src')
    await page.getByLabel('Output').getByText('basket.ts').waitFor()
  })

  test('follows the stream until the reader scrolls up', async () => {
    const { page } = await openChat()
    const more = gate()
    const paragraphs = (name: string) => Array.from({ length: 60 }, (_, at) => `${name} ${at}\n\n`).join('')
    await send(
      page,
      stage.puppet.play(async (turn) => {
        turn.say(paragraphs('early'))
        await more.opened
        turn.say(paragraphs('late'))
      }),
    )
    const log = page.getByRole('log')
    const atEnd = () =>
      log.evaluate((box) => box.scrollTop > 0 && box.scrollHeight - box.scrollTop - box.clientHeight < 2)
    await shown(page, 'early 59')
    await until('the end', atEnd)
    await log.hover()
    await page.mouse.wheel(0, -10_000)
    await until('the top', () => log.evaluate((box) => box.scrollTop === 0))
    more.open()
    await button(page, 'Copy reply').waitFor()
    expect(await log.evaluate((box) => box.scrollTop)).toBe(0)
    await button(page, 'Latest').click()
    await until('the end again', atEnd)
  })

  test('fetches older messages as the reader scrolls up', async () => {
    const { tenuto, browser } = stage
    const created_at = new Date().toISOString()
    const messages = Array.from({ length: 220 }, (_, at) => ({
      role: 'user' as const,
      text: `note ${at}.`,
      created_at,
    }))
    const chat = await tenuto.api.importChat({
      project_id: (await tenuto.newChat()).project_id,
      title: 'Long',
      messages,
    })
    const page = await browser.open(tenuto, `/chats/${chat.id}`)
    await shown(page, 'note 219.')
    expect(await page.getByRole('article').count()).toBeLessThan(50)
    await page.getByRole('log').hover()
    await until('the first message', () =>
      page.mouse.wheel(0, -20_000).then(() => page.getByText('note 0.').isVisible()),
    )
  })

  test('shows markup in replies, titles, file names and diffs as text', async () => {
    const { page } = await openChat()
    const markup = '<img src=x onerror=alert(1)>'
    const alerts: string[] = []
    page.on('dialog', (dialog) => alerts.push(dialog.message()))
    const cue = stage.puppet.play(async (turn) => {
      turn.tool('other', markup).finish(markup)
      await turn.sh(`echo '<script>alert(2)</script>' > '${markup}.html'`)
      turn.say(
        `${markup}\n\n[run](javascript:alert(3)) ![pixel](https://example.com/p.png) [site](https://example.com)`,
      )
    })
    await send(page, `${markup} ${cue}`)
    await button(page, 'Changes 1').click()
    await page.getByText('<script>alert(2)</script>').waitFor()
    await page.getByRole('heading', { name: `${markup}.html` }).waitFor()
    await page.locator('.markdown').getByText(markup).waitFor()

    expect(await page.locator('main img, main script').count()).toBe(0)
    const links = await page.locator('.markdown a').evaluateAll((all) => all.map((link) => link.getAttribute('href')))
    expect(links).toEqual(['https://example.com/p.png', 'https://example.com'])
    expect(alerts).toEqual([])
  })
})
