import { execFileSync } from 'node:child_process'
import fs, { readFileSync } from 'node:fs'
import path from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { binPath } from '../support/daemon.ts'
import { stageInProcess } from '../support/in-process.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo, type Repo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { gate, until } from '../support/wait.ts'
import { CHANGE_BOTH_ENDS, TWENTY_LINES } from './shell.ts'

const tools = scratchFolder('tools')
fs.writeFileSync(path.join(tools, 'gh'), '#!/bin/sh\necho https://example.com/pull/7\n', { mode: 0o755 })
const { tenuto, puppet } = await stageInProcess('', { PATH: `${tools}:${process.env.PATH}` })

/** The built command in a terminal of its own, which stays to be read after the command ends. */
function openTerminal(repo: Repo, ...args: string[]) {
  const socket = path.join(scratchFolder('tmux'), 's')
  const tmux = (...words: string[]) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', socket, ...words], { env: tenuto.env, encoding: 'utf8' })
  const command = ['sh', '-c', '"$@"; echo "exit $?"; exec cat', 'sh', process.execPath, binPath, ...args]
  tmux('new-session', '-d', '-x', '120', '-y', '200', '-c', repo.path, ...command)
  onTestFinished(() => void tmux('kill-server'))
  const screen = () => tmux('capture-pane', '-p').trimEnd()
  const shows = (pattern: RegExp) =>
    until(`${pattern}`, () => pattern.test(screen()), 30_000).catch(() => expect(screen()).toMatch(pattern))
  const press = (...keys: string[]) => tmux('send-keys', ...keys)
  const paste = (text: string) => tmux('set-buffer', text, ';', 'paste-buffer', '-p')
  /** Types a line at the next empty prompt. */
  const enter = async (line: string) => {
    await shows(/\w ›$/)
    press('-l', line)
    press('Enter')
    await until('the line to be taken', () => screen().includes(`› ${line}`))
  }
  return { screen, shows, press, paste, enter }
}

describe.skipIf(lacks('tmux'))('at a terminal', () => {
  test('apply -p splits a hunk down to one line, and takes one that was edited', async () => {
    const repo = makeRepo({ 'a.txt': 'one\n', 'b.txt': 'one\n' })
    repo.git('config', 'core.editor', 'sed -i s/^+rough/+smooth/')
    await tenuto.turn(
      (await tenuto.newChat(repo)).id,
      puppet.runs('printf "two\\nthree\\n" >> a.txt; printf "caf\\351\\nrough\\n" >> b.txt'),
    )
    const { shows, press } = openTerminal(repo, 'apply', '-p')
    for (const [question, key] of [
      [/hunk \(1\/1\)\? \S+$/, 's'],
      [/part \(1\/2\)\? \S+$/, 'n'],
      [/part \(2\/2\)\? \S+$/, 'y'],
      [/rough.*\? \S+$/s, 'e'],
    ]) {
      await shows(question)
      press(key)
    }
    await shows(/exit 0/)
    expect(repo.read('a.txt')).toBe('one\nthree\n')
    expect(readFileSync(`${repo.path}/b.txt`, 'latin1')).toBe('one\ncafé\nsmooth\n')
  })

  test("setup goes as far as a first reply, and a chat's terminal can be left and attached to again", async () => {
    const repo = makeRepo()
    const wizard = openTerminal(repo, 'setup')
    await wizard.shows(/Which agent should answer/)
    wizard.press('Enter')
    await wizard.shows(/is ready.*Ask it/s)
    wizard.press('Enter')
    await wizard.shows(/exit 0/)
    expect(puppet.turns.at(-1).prompt).toContain('what is this repository')

    const { id } = await tenuto.newChat(repo)
    const first = openTerminal(repo, 'terminal', id)
    await first.shows(/[$#]$/)
    first.press('echo at-$((1+1))', 'Enter')
    await first.shows(/at-2/)
    first.press('C-]')
    await first.shows(/goes on.*exit 0/s)
    const second = openTerminal(repo, 'terminal', id)
    await second.shows(/at-2/)
    second.press('exit 3', 'Enter')
    await second.shows(/exit 3.*exit 3$/s)
  })

  test('Ctrl-D backs out of a question', async () => {
    const repo = makeRepo()
    await tenuto.newChat(repo)
    const { shows, press } = openTerminal(repo, 'project', 'remove')
    await shows(/ahead\?.*Yes/s)
    press('C-d')
    await shows(/Nothing was changed\.\nexit \d+$/)
  })

  test('pr lists unpushed commits, and pushes nothing until it is told to', async () => {
    const [repo, remote] = [makeRepo(), makeRepo(null)]
    repo.git('remote', 'add', 'origin', remote.path)
    await tenuto.turn((await tenuto.newChat(repo)).id, puppet.runs('touch fix'))
    const answer = async (key: string) => {
      const { shows, press } = openTerminal(repo, 'pr', 'topic')
      await shows(/fix.*1 unpushed commit.* Start.*Publish it\?/s)
      press(key, 'Enter')
      await shows(/exit \d/)
      return [repo, remote].map((each) => each.git('branch', '--list', 'topic').trim())
    }
    expect(await answer('n')).toEqual(['', ''])
    expect(await answer('y')).toEqual(['topic', 'topic'])
  })

  test('a reply streams, asks for a permission and an answer, and is applied hunk by hunk', async () => {
    const repo = makeRepo({ 'long.txt': TWENTY_LINES })
    const seen = gate()
    const cue = puppet.play(async (turn) => {
      turn.say('Half a sen')
      await seen.opened
      turn.say(`tence. ${await turn.ask('execute', 'make test')}`)
      turn.say(`Chose ${await turn.question('Which colour?', ['red', 'blue'])}`)
      await turn.sh(CHANGE_BOTH_ENDS)
    })
    const { enter, shows, press, screen } = openTerminal(repo, 'chat')
    await enter(cue)
    await shows(/Half a sen\n[\s\S]*Working/)
    seen.open()
    await shows(/\$ make test[\s\S]*Always in this project/)
    press('Down', 'Down', 'Enter')
    await shows(/Which colour\?[\s\S]*blue/)
    press('Down', 'Enter')
    await shows(/allow_once[\s\S]*Chose blue[\s\S]*M +long\.txt +\+2 -2/)
    expect(screen().match(/Half a sen/g)).toHaveLength(1)
    const project = await tenuto.api.createProject({ path: repo.path })
    expect((await tenuto.api.listGrants({ id: project.id })).items).toMatchObject([{ chat_id: null }])

    await enter('/apply -p')
    await shows(/\+top[\s\S]*\(1\/2\)\? \S+$/)
    press('n')
    await shows(/\+bottom[\s\S]*\(2\/2\)\? \S+$/)
    press('y')
    await shows(/1 file still staged[\s\S]*›$/)
    expect(repo.read('long.txt')).toBe(TWENTY_LINES.replace('line 20', 'bottom'))
    press('C-d')
    await shows(/comes back here\.\nexit 0/)
  })

  test('a table is laid out in columns as it streams, with every word kept, and one in code is left alone', async () => {
    const seen = gate()
    const long = 'far too many words '.repeat(8)
    const cue = puppet.play(async (turn) => {
      turn.say('Results:\n\n| File | Lines |\n|---|--:|\n| `a \\| b` | 7 |\n')
      await seen.opened
      turn.say(`| ${long}end | 1200 |\n\n\`\`\`\n| x | y |\n|---|---|\n\`\`\`\n| not | a table |`)
    })
    const { shows, screen } = openTerminal(makeRepo(), 'run', cue)
    await shows(/Results:\n\nFile {3}Lines\n─{5} {2}─{5}\na \| b {6}7\n[\s\S]*Working/)
    seen.open()
    await shows(
      /a \| b +7\nfar .* 1200\n.* words end\n\n```\n\| x \| y \|\n\|---\|---\|\n```\n\| not \| a table \|\n[\s\S]*exit 0/,
    )
    expect(screen().match(/File|far/g)).toEqual(['File', ...Array(8).fill('far')])
  })

  test('Ctrl-C stops the turn and keeps what was typed, and a paste is one message', async () => {
    const { enter, shows, press, paste } = openTerminal(makeRepo(), 'chat')
    await enter(puppet.play((turn) => Promise.all([turn.say('begun'), turn.cancelled])))
    await shows(/begun/)
    press('-l', 'typed ahead ')
    await shows(/› typed ahead$/)
    press('C-c')
    await shows(/Stopped\.[\s\S]*alpha › typed ahead$/)
    const cue = puppet.says('got it')
    paste(`one\n\ttwo\n${cue}`)
    await shows(new RegExp(`${cue}$`))
    press('Enter')
    await shows(/got it/)
    expect(puppet.turns.at(-1)?.prompt.endsWith(`typed ahead one\n\ttwo\n${cue}`)).toBe(true)
  })

  test('/steer goes to the agent during its turn', async () => {
    const { enter, shows, press } = openTerminal(makeRepo(), 'chat')
    await enter(puppet.play((turn) => Promise.all([turn.say('begun'), turn.cancelled])))
    await shows(/begun/)
    press('-l', `/steer ${puppet.says('turned round')}`)
    press('Enter')
    await shows(/ended at this step[\s\S]*turned round/)
  })

  test('a request that was waiting is shown, and goes when another client answers it', async () => {
    const repo = makeRepo()
    const chat = await tenuto.newChat(repo)
    await tenuto.send(
      chat.id,
      puppet.play(async (turn) => turn.say(await turn.ask('execute', 'deploy'))),
    )
    const { request_id: id } = await tenuto.watch(chat.id).frame('permission_request')
    const { shows } = openTerminal(repo, 'chat', '--continue')
    await shows(/Allow it\?/)
    await tenuto.api.answerPermission({ id, option_id: 'reject_once' })
    await shows(/Refused: deploy[\s\S]*reject_once[\s\S]*alpha ›$/)
  })
})

test.skipIf(lacks('bubblewrap'))('slash commands, flows and !commands work from a pipe too', async () => {
  const flow =
    'name: look\ndescription: One look\ncategory: analysis\nsteps:\n  - id: only\n    prompt: "{{question}}"\nreport: only\n'
  const repo = makeRepo({ '.tenuto/flows/look.yaml': flow })
  const whoAmI = puppet.play((turn) => turn.say(`I am ${turn.process.name}, ${turn.model}, ${turn.mode}`))
  const lines = [
    '/agent Beta',
    '/model large',
    '/mode bold',
    whoAmI,
    '/tidy up',
    '!echo by hand > note; echo from the shell',
    `/look ${puppet.runs('cat note')}`,
    '/nonsense',
    '/apply',
  ]
  const { code, stdout, stderr } = await tenuto.cli(['chat'], { cwd: repo.path, input: lines.join('\r\n') })
  expect(stdout).toMatch(/I am beta, large, bold[\s\S]*by hand[\s\S]*Applied 1 file/)
  expect(puppet.turns.some(({ prompt }) => prompt.endsWith('/tidy up'))).toBe(true)
  expect(stderr).toContain('\n  from the shell')
  expect([code, stderr.match(/^error: .*/gm)]).toEqual([1, [expect.stringContaining('no command /nonsense')]])
  expect(repo.read('note')).toBe('by hand\n')
})

test('words that no person wrote are shown under their sender, and text after a command is not dropped', async () => {
  const repo = makeRepo()
  const chat = await tenuto.newChat(repo)
  await tenuto.turn(chat.id, 'Mine')
  await tenuto.turn(chat.id, 'Lint failed', { hook_depth: 1 })
  const input = ['/Turns', '/new fix it', '/exit now', '/help'].join('\n')
  const { stdout, stderr } = await tenuto.cli(['chat', chat.id], { cwd: repo.path, input })
  expect(stdout).toMatch(/› Mine[\s\S]*From a hook:\n│ Lint failed[\s\S]*From a hook: Lint failed/)
  expect(stderr).toMatch(/\/new takes no text[\s\S]*\/exit takes no text[\s\S]*\/remember <text>[\s\S]*\/tidy/)
})

test('a turn is retried and continued, and a chat is left for a new one and found again', async () => {
  const repo = makeRepo()
  const chat = await tenuto.newChat(repo)
  let tries = 0
  const flaky = puppet.play((turn) => (++tries === 1 ? turn.crash('broke') : turn.say('mended')))
  await tenuto.turn(chat.id, flaky)
  const lines = ['/retry', '/new', 'elsewhere', `/chat ${chat.id.slice(0, 6)}`, '/continue']
  const { code, stderr } = await tenuto.cli(['chat', chat.id], { cwd: repo.path, input: lines.join('\n') })
  expect(code, stderr).toBe(0)
  const { items } = await tenuto.api.listMessages({ id: chat.id })
  expect(items.slice(2).map(({ text }) => text)).toEqual([flaky, 'mended', expect.stringContaining('cut short'), 'ok'])
  expect((await tenuto.api.listChats({ project_id: chat.project_id })).items).toHaveLength(2)
})

test('a new chat that follows one in Ask mode only reads too', async () => {
  const repo = makeRepo()
  const { id, project_id } = await tenuto.newChat(repo, { access: 'read_only' })
  await tenuto.cli(['chat', id], { cwd: repo.path, input: '/new\nelsewhere' })
  const { items } = await tenuto.api.listChats({ project_id })
  expect(items.map(({ access }) => access)).toEqual(['read_only', 'read_only'])
})

test('in a chat, a Markdown image is a message, and a test in brackets is a command', async () => {
  const before = puppet.turns.length
  const input = '![shot](a.png)\n! [ -f README.md ] && echo it is there\n'
  const { code, stderr } = await tenuto.cli(['chat'], { cwd: makeRepo().path, input })
  expect([code, stderr]).toEqual([0, expect.stringContaining('\n  it is there')])
  expect(puppet.turns.slice(before).map(({ prompt }) => prompt)).toEqual(['![shot](a.png)'])
})
