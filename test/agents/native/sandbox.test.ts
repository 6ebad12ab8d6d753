import { once } from 'node:events'
import fs from 'node:fs'
import net from 'node:net'
import path from 'node:path'
import { findProgram } from '@tenuto/sandbox'
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { descendantsOf } from '../../support/processes.ts'
import { lacks } from '../../support/programs.ts'
import { startPuppet } from '../../support/puppet.ts'
import { projectRoot, scratchFolder, writeFiles } from '../../support/scratch.ts'
import { until } from '../../support/wait.ts'
import { openRig } from '../rig.ts'
import { call, openWorkbench } from './workbench.ts'

// Outside /tmp, where the private /tmp would hide everything whatever the other rules were.
const cache = path.join(projectRoot, 'node_modules/.cache')
fs.mkdirSync(cache, { recursive: true })
const area = fs.mkdtempSync(path.join(cache, 'x'))
afterAll(() => fs.rmSync(area, { recursive: true }))
writeFiles(area, {
  'user/.ssh/id': 'private-words',
  'user/diary.txt': 'private-words',
  'user/.local/bin/tool': '',
  'user/.local/share/mail/inbox': 'private-words',
  'user/work/scripts/tool': '',
  'user/work/notes.txt': 'private-words',
  'disk/cargo/bin/cargo': '',
  'disk/cargo/credentials.toml': 'private-words',
  'disk/cargo/config.toml': 'toolchain',
  'disk/dotfiles/gitconfig': '[test]\nword = okapi',
  'other/file.txt': 'private-words',
})
fs.symlinkSync(`${area}/disk/cargo`, `${area}/user/.cargo`)
fs.symlinkSync(`${area}/disk/dotfiles/gitconfig`, `${area}/user/.gitconfig`)
vi.stubEnv('HOME', `${area}/user`)
vi.stubEnv('SOME_API_KEY', 'private-words')
// The test runner puts this repo's own programs on the PATH, which would show the folder that holds them.
const PATH = process.env.PATH.split(':').filter((folder) => !folder.includes('node_modules'))
PATH.push(...['.local/bin', '.cargo/bin', 'work/scripts'].map((folder) => `${area}/user/${folder}`))
vi.stubEnv('PATH', PATH.join(':'))

const sleepers = (seconds) => descendantsOf(1).filter(({ command }) => command === `sleep ${seconds}`)

describe.skipIf(lacks('bubblewrap'))('a command in the strict sandbox', async () => {
  const agents = { online: { network: true }, bare: { sandbox: 'none' } }
  const { chat, use, model, rig } = await openWorkbench({ agents })
  const run = async (command, agent = 'tenuto') => (await use(chat({}, agent), 'shell', { command })).output

  test('writes in its worktree, and has git and the toolchains', async () => {
    const output = await run(
      'echo more >> notes.txt; git status --short; git diff; cat ~/.cargo/config.toml; node -p 6*7 > /dev/stderr',
    )
    expect(output).toMatch(/ M notes\.txt.*\+more\ntoolchain42/s)
  })

  test('finds its settings through links, and the programs on its PATH', async () => {
    const command = 'git config test.word; cd; ls .cargo/bin/* .local/bin/* work/scripts/*'
    expect(await run(command)).toBe('okapi\n.cargo/bin/cargo\n.local/bin/tool\nwork/scripts/tool')
  })

  test('reads no secret', async () => {
    writeFiles(rig.home, { token: 'private-words' })
    const temp = scratchFolder('temp')
    writeFiles(temp, { file: 'private-words' })
    const files = [
      '~/.ssh/id',
      '~/diary.txt',
      '~/.local/share/mail/inbox',
      '~/work/notes.txt',
      '~/.cargo/credentials.toml',
      `${area}/other/file.txt`,
      `${rig.home}/token`,
      `${temp}/file`,
    ]
    const command = `cat ${files.join(' ')}; ln -s ${rig.home}/token link; cat link; env`
    expect(await run(command)).not.toContain('private-words')
    const seesUs = `grep -qs node /proc/${process.pid}/cmdline && echo seen || echo unseen`
    expect([await run(seesUs), await run(seesUs, 'bare')]).toEqual(['unseen', 'seen'])
    const unconfined = await run(`cat ${files.join(' ')}; echo "key=$SOME_API_KEY"`, 'bare')
    expect(unconfined).toBe(`${'private-words'.repeat(files.length)}key=`)
  })

  test('changes nothing outside its worktree', async () => {
    const neighbour = chat().worktree.path
    const folders = [rig.checkout.path, `${rig.checkout.path}/.git`, rig.home, neighbour, scratchFolder('temp')]
    folders.push(`${area}/user`, `${area}/user/.cargo`, `${area}/other`)
    const attempts = folders.map((folder) => `touch ${folder}/stray; ln -sfn ${folder} door; touch door/stray`)
    const readme = `${rig.checkout.path}/README.md`
    attempts.push(`ln ${readme} hard; echo x >> hard`, `mv ${readme} .`)
    attempts.push(
      `mount -o remount,rw,bind ${rig.checkout.path}; echo x >> ${readme}`,
      'test -w /usr/bin || echo read-only',
    )
    expect(await run(attempts.join('\n'))).toMatch(/read-only$/)
    expect(folders.filter((folder) => fs.existsSync(`${folder}/stray`))).toEqual([])
    expect(rig.checkout.git('status', '--porcelain')).toBe('')
  })

  test('reaches no socket of this machine, unless the network is allowed', async () => {
    const listen = async (address) => {
      const server = net.createServer((socket) => socket.end('reached')).listen(address)
      onTestFinished(() => void server.close())
      await once(server, 'listening')
      return server.address().port ? `${server.address().port}, "127.0.0.1"` : `"${address}"`
    }
    const connect = (to) => `node -e 'net.connect(${to}).on("error", () => {}).pipe(process.stdout)'`
    const [port, file] = [await listen({ port: 0, host: '127.0.0.1' }), await listen(`${area}/other/s`)]
    expect(await run(`${connect(port)}; ${connect(file)}`)).not.toContain('reached')
    expect(await run(`${connect(port)}; ${connect(file)}`, 'online')).toBe('reached')
  })

  test('is limited in file size, open files, output and time', async () => {
    expect(await run('truncate -s 2G big; ulimit -n 9999; stat -c %s big; ulimit -n')).toMatch(/\n0\n(4096|1024)$/)
    const flood = await run('seq 2000000')
    expect(flood).toMatch(/^1\n2\n.*characters cut.*\n2000000$/s)
    expect(flood.length).toBeLessThan(16_000)
    const slow = await use(chat(), 'shell', { command: 'sleep 7001', timeout: 0.2 })
    expect(slow).toMatchObject({ status: 'failed', output: expect.stringContaining('time limit') })
  })

  test('leaves nothing running, when it ends, is stopped, or its session is closed', async () => {
    await run('(setsid sleep 7002 &); sleep 0.1')
    expect(sleepers(7002)).toEqual([])
    for (const end of [(turn) => turn.stop(), (_, { id }) => rig.pool.close(id)]) {
      const talk = chat()
      const turn = talk.start(model.script([call('shell', { command: 'setsid sleep 7003 & wait' })]), {
        answer: 'allow_once',
      })
      await until('the command', () => sleepers(7003).length > 0)
      await end(turn, talk)
      expect(sleepers(7003)).toEqual([])
    }
  })

  test('an external agent can opt into the same files', async () => {
    const puppet = await startPuppet()
    const own = await openRig({ agents: { held: { ...puppet.entry('held'), sandbox: 'strict' } } })
    onTestFinished(() => own.close().finally(() => puppet.close()))
    const talk = own.chat('held')
    const command = `cat ~/diary.txt > seen.txt; touch ${area}/other/stray`
    await talk.turn(puppet.play(async (turn) => turn.say((await turn.sh(command)).output)))
    expect([talk.worktree.read('seen.txt'), fs.existsSync(`${area}/other/stray`)]).toEqual(['', false])
  })
})

describe('with no working sandbox', async () => {
  const before = process.env.PATH
  const onlyGit = scratchFolder('programs')
  fs.symlinkSync(findProgram('git', process.env), `${onlyGit}/git`)
  process.env.PATH = onlyGit
  const opening = openWorkbench({ agents: { bare: { sandbox: 'none' } } })
  const { chat, use, rig } = await opening.finally(() => vi.stubEnv('PATH', before))

  test('the shell is refused with the remedy, unless the user has turned the sandbox off', async () => {
    const talk = chat()
    expect((await use(talk, 'shell', { command: 'touch ran' })).output).toMatch(/refused.*bubblewrap.*sandbox = "none"/)
    expect(talk.worktree.read('ran')).toBeNull()
    expect((await use(chat({}, 'bare'), 'shell', { command: 'echo ran' })).output).toBe('ran')
    const shells = (await rig.pool.list()).flatMap(({ name, shell }) => (shell ? [[name, shell]] : []))
    expect(Object.fromEntries(shells)).toEqual({ tenuto: 'refused', bare: 'unsandboxed' })
  })
})
