import { describe, expect, test } from 'vitest'
import { button, expectAccessible } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { gate } from '../support/wait.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('the Agents page', () => {
  const stage = useStage({ config: () => 'sandbox = "none"\n' })

  test('finds an agent signed out, signs it in by a link, and marks it as unguarded', async () => {
    const { browser, tenuto, puppet } = stage
    const done = gate()
    const traits = Object.assign(puppet.traits('beta'), { signedIn: false })
    traits.authMethods = [
      { id: 'code', name: 'A code' },
      { id: 'tui', name: 'Its own screen', type: 'terminal' },
    ]
    traits.onRequest = async (method, _params, process) => {
      if (method !== 'authenticate') return
      const link = { message: 'Enter AB-12', url: 'https://login.example.com/' }
      await process.request('elicitation/create', { mode: 'url', requestId: 1, elicitationId: 'e', ...link })
      await done.opened
      traits.signedIn = true
    }
    const page = await browser.open(tenuto, '/agents')
    const row = page.getByRole('listitem').filter({ hasText: 'beta' })
    await row.getByText('signed out', { exact: true }).waitFor()
    expect(await row.getByText('unguarded').count()).toBe(1)
    await button(page, 'Its own screen').click()
    await row.getByText('tenuto agents sign-in beta --method tui').waitFor()
    await button(page, 'A code').click()
    await row.getByRole('link', { name: 'https://login.example.com/' }).waitFor()
    await expectAccessible(page)
    done.open()
    await row.getByText('ready', { exact: true }).waitFor()
  })
})
