import fs from 'node:fs'
import { describe, expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { attachTerminal } from '../../support/terminal.ts'
import { until } from '../../support/wait.ts'

const { tenuto, puppet } = await stageInProcess('', { SHELL: '/bin/bash' })

async function open(repo = makeRepo()) {
  const chat = await tenuto.newChat(repo)
  const { id } = await tenuto.api.openTerminal({ id: chat.id })
  return { chat, id, terminal: attachTerminal(tenuto, id) }
}

describe.skipIf(lacks('bubblewrap'))('a terminal', () => {
  test('is guarded, stages what it writes, holds up no turn, and outlives its watcher', async () => {
    const repo = makeRepo()
    const { chat, id, terminal } = await open(repo)
    await terminal.type(
      `echo hi > made.txt; touch '${repo.path}/stray'; cat '${tenuto.home}/token'; stty size; sh -c 'echo at-$((1+1)); exec sleep 600'\r`,
    )
    await terminal.shows('at-2')
    expect([
      terminal.seen.text.includes('30 100'),
      terminal.seen.text.includes(tenuto.token),
      repo.read('stray'),
    ]).toEqual([true, false, null])
    terminal.close()
    await until('the edit to be staged', async () => (await tenuto.api.getChat({ id: chat.id })).changed_files === 1)
    expect((await tenuto.turn(chat.id, puppet.runs('cat made.txt; ls -l /proc/self/fd/ | grep ptmx'))).output).toMatch(
      /^hi\s*$/,
    )

    const again = attachTerminal(tenuto, id)
    await again.shows('at-2')
    await again.type('\x03')
    await again.shows('^C')
    await again.type('exit 7\r')
    await until('its end', () => again.seen.exit === 7)
    await attachTerminal(tenuto, id).shows('at-2')
    expect((await tenuto.api.listTerminals({ id: chat.id })).items).toMatchObject([{ status: 'ended', exit_code: 7 }])
  })

  test('takes a long paste and every key whole, and sends only the end of a flood to a watcher that has stalled', async () => {
    const { chat, terminal } = await open()
    const pasted = 'é😀\0 a line\n'.repeat(20_000)
    await terminal.type(
      `stty raw; echo go-$((1+1)); head -c ${Buffer.byteLength(pasted)} > pasted; stty sane; echo got-$((1+1))\r`,
    )
    await terminal.shows('go-2')
    await terminal.type(pasted)
    await terminal.shows('got-2')
    const { path } = await tenuto.api.openWorktree({ id: chat.id })
    expect(fs.readFileSync(`${path}/pasted`, 'utf8') === pasted).toBe(true)

    terminal.seen.text = '\x1bc'
    await terminal.type(`yes ${'x'.repeat(90)} | head -c 30000000; echo end-$((1+1)); touch over\r`)
    terminal.seen.socket.pause()
    await until('the end of the flood', () => fs.existsSync(`${path}/over`))
    terminal.seen.socket.resume()
    await terminal.shows('end-2')
    expect(terminal.seen.text.length).toBeLessThan(15_000_000)
  })

  test('ends with its worktree, keeping its work and saying why, and goes with its chat', async () => {
    const { chat, id, terminal } = await open()
    await terminal.type('echo kept > kept.txt; echo at-$((1+1))\r')
    await terminal.shows('at-2')
    await tenuto.api.archiveChat({ id: chat.id, force: true })
    await terminal.shows('worktree was put away')
    expect((await tenuto.api.getChanges({ id: chat.id })).files).toMatchObject([{ path: 'kept.txt' }])
    await expect(tenuto.api.openTerminal({ id: chat.id })).rejects.toMatchObject({ code: 'chat_archived' })
    await tenuto.api.deleteChat({ id: chat.id, force: true })
    await expect(tenuto.api.closeTerminal({ id })).rejects.toMatchObject({ code: 'not_found' })
  })
})
