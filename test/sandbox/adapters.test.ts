import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { text } from 'node:stream/consumers'
import { Config } from '@tenuto/contracts'
import { createSandbox, type Policy, type SpawnRequest } from '@tenuto/sandbox'
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { containersWith, hasContainerNetwork, image, lacksContainers } from '../support/containers.ts'
import { silentLogger as logger } from '../support/database.ts'
import { descendantsOf } from '../support/processes.ts'
import { lacks } from '../support/programs.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'
import { until } from '../support/wait.ts'

vi.stubEnv('DAEMON_SECRET', 'private-words')
const isRunning = (command: string) => descendantsOf(1).some((each) => each.command === command)

async function open(settings: object) {
  const [home, checkout, other] = ['home', 'a, "checkout": 1', 'other'].map((name) => scratchFolder(name))
  const cwd = path.join(home, 'worktrees/mine/chat')
  writeFiles(home, { token: 'private-words', 'worktrees/mine/chat/.hidden/file': 'private-words' })
  writeFiles(checkout, { 'file.txt': 'in the checkout' })
  writeFiles(other, { 'file.txt': 'private-words' })
  const config = Config.parse(settings)
  const sandbox = await createSandbox({ home, config, logger })
  const guard: Policy = { kind: 'guard', writable: [cwd], protectedPaths: [checkout], hidden: [`${cwd}/.hidden`] }
  const start = (script: string, more: Partial<SpawnRequest> = {}) => {
    const env = { CHECKOUT: checkout, ...more.env }
    return sandbox.spawn({ command: 'sh', args: ['-c', script], cwd, policy: guard, pipes: true, ...more, env })
  }
  async function run(script: string, more: Partial<SpawnRequest> = {}, input = '') {
    const child = start(script, more)
    child.stdin.end(input)
    const [stdout, stderr, { code }] = await Promise.all([text(child.stdout), text(child.stderr), child.exited])
    return { stdout, stderr, code }
  }
  const setConfined = (isConfined: boolean) =>
    sandbox.protect(
      [checkout, other],
      [{ id: 'mine', checkouts: [checkout], folder: path.join(home, 'projects/mine'), isConfined }],
    )
  return { home, cwd, checkout, other, config, sandbox, start, run, setConfined }
}

const inContainers = (more = {}) => ({ sandbox: 'container', container: { engine: 'podman', image, ...more } })
const ADAPTERS = [
  { name: 'bubblewrap', isMissing: lacks('bubblewrap'), settings: {}, seconds: 7101 },
  { name: 'podman', isMissing: lacksContainers(), settings: inContainers(), seconds: 7201 },
]

for (const { name, isMissing, settings, seconds } of ADAPTERS) {
  describe.skipIf(isMissing)(`the adapter for ${name}`, async () => {
    const { home, cwd, checkout, other, sandbox, start, run, setConfined } = await open(settings)
    afterAll(() => sandbox.dispose())

    test('passes on input, both outputs, variables and the exit code', async () => {
      const env = { ODD: `it's $HOME\n"and more"` }
      const result = await run('cat; echo "$ODD"; pwd > /dev/stderr; exit 3', { env }, 'typed\n')
      expect(result).toEqual({ stdout: `typed\n${env.ODD}\n`, stderr: `${cwd}\n`, code: 3 })
    })

    test('writes to the worktree as the user, reads the checkout, and sees nothing that is hidden', async () => {
      const { stdout } = await run(`touch made "$CHECKOUT/made"; cat "$CHECKOUT/file.txt" ${home}/token .hidden/file`)
      expect([stdout, fs.readdirSync(checkout)]).toEqual(['in the checkout', ['file.txt']])
      expect(fs.statSync(`${cwd}/made`).uid).toBe(process.getuid?.())
    })

    test('a read-only policy writes nothing, and a strict one has no network', async () => {
      await run('touch read-only', { policy: { kind: 'read_only', writable: [], readable: [cwd] } })
      expect(fs.existsSync(`${cwd}/read-only`)).toBe(false)
      const policy: Policy = { kind: 'strict', writable: [cwd], readable: [], network: false, limited: true }
      expect((await run('tail -n +3 /proc/net/dev', { policy })).stdout).toMatch(/^ *lo:.*\n$/)
    })

    test('ending a command ends all that it started, and no other command', async () => {
      const sleeps = [0, 1, 2].map((more) => `sleep ${seconds + more}`)
      const bystander = start('cat')
      const child = start(`trap '' TERM; setsid ${sleeps[0]} & env -i ${sleeps[1]} & ${sleeps[2]}`)
      await until('the sleepers', () => sleeps.every(isRunning))
      await child.end()
      expect(sleeps.filter(isRunning)).toEqual([])
      bystander.stdin.end('still here')
      expect(await text(bystander.stdout)).toBe('still here')
    })

    test('what a command leaves running ends with it', async () => {
      const child = start(`setsid sleep ${seconds + 3} & read -r _`)
      await until('the sleeper', () => isRunning(`sleep ${seconds + 3}`))
      child.stdin.end()
      await child.exited
      await until('its end', () => !isRunning(`sleep ${seconds + 3}`))
    })

    test("a confined project's users each have a home that no other sees", async () => {
      onTestFinished(() => setConfined(false))
      setConfined(true)
      const own = (await run('echo mine > ~/login; echo ~', { user: 'ada' })).stdout.trim()
      const peek = async (user?: string) => (await run(`cat ~/login || cat ${own}/login`, { user })).stdout
      expect([await peek('ada'), await peek('bob'), await peek()]).toEqual(['mine\n', '', ''])
    })

    test('a confined project ends what ran before, and sees no other, whatever a request asks for', async () => {
      onTestFinished(() => setConfined(false))
      const earlier = start('echo; cat')
      await once(earlier.stdout, 'data')
      setConfined(true)
      await earlier.exited
      const policy: Policy = { kind: 'guard', writable: [cwd, other], protectedPaths: [other] }
      const script = `cat ${other}/file.txt ${home}/token /proc/*/environ; echo kept > ~/note`
      const results = [
        await run(script, { policy }),
        await run('env; cat ~/note', { policy: { kind: 'none' }, cwd: checkout }),
      ]
      expect(JSON.stringify(results)).not.toContain('private-words')
      expect(results[1].stdout).toMatch(/kept\n$/)
    })
  })
}

describe.skipIf(lacks('bubblewrap'))('under bubblewrap, a confined project', () => {
  test('is shown nothing through a link that it made', async () => {
    const { cwd, sandbox, run, setConfined } = await open({})
    onTestFinished(() => sandbox.dispose())
    const elsewhere = scratchFolder()
    writeFiles(elsewhere, { 'file.txt': 'private-words' })
    setConfined(true)
    await run(`ln -s ${elsewhere} ~/.cargo; ln -s ${elsewhere} bin; ln -s ${elsewhere} state`)
    const { stdout } = await run(`cat ${elsewhere}/file.txt; echo ran`, {
      env: { PATH: `${cwd}/bin:/usr/bin:/bin` },
      args: ['-c', `cat ${elsewhere}/file.txt; echo ran`, elsewhere],
      policy: { kind: 'guard', writable: [cwd, `${cwd}/state`], protectedPaths: [] },
    })
    expect(stdout).toBe('ran\n')
  })

  test('loses a process that can see a folder which becomes a project, and keeps the others', async () => {
    const { home, cwd, checkout, sandbox, start, run, setConfined } = await open({})
    onTestFinished(() => sandbox.dispose())
    const shared = scratchFolder()
    writeFiles(shared, { 'later/file.txt': 'private-words', 'sdk.txt': 'shared' })
    const policy: Policy = { kind: 'guard', writable: [cwd], protectedPaths: [shared] }
    setConfined(true)
    const [seeing, blind] = [start('cat', { policy }), start('cat')]
    const mine = { id: 'mine', checkouts: [checkout], folder: path.join(home, 'projects/mine'), isConfined: true }
    sandbox.protect([checkout, `${shared}/later`], [mine])
    await seeing.exited
    blind.stdin.end('still here')
    expect(await text(blind.stdout)).toBe('still here')
    expect((await run(`cat ${shared}/later/file.txt ${shared}/sdk.txt`, { policy })).stdout).toBe('shared')
  })
})

test('with no sandbox, a confined project runs nothing', async () => {
  const { start, setConfined } = await open({ sandbox: 'none' })
  setConfined(true)
  expect(() => start('true', { policy: { kind: 'none' } })).toThrow(/has members, so it needs a sandbox/)
})

test('with no engine, nothing runs, and the status says what to do', async () => {
  const { sandbox, start } = await open(inContainers({ engine: '/nonexistent/podman' }))
  expect(() => start('true')).toThrow(/\/nonexistent\/podman was not found\. Install/)
  expect(await sandbox.status()).toMatchObject({
    available: false,
    container: { problem: expect.stringContaining('container.engine') },
  })
})

test("Docker is given none of podman's own flags, and no variable's value or command's word", async () => {
  const folder = scratchFolder()
  const answers = `info) echo '{"NCPU":2,"SecurityOptions":["name=rootless"]}' ;;
    run) printf '/bin/%s\\n' cat grep sleep; [ "$2" != --interactive ] || cat ;;`
  writeFiles(folder, { docker: `#!/bin/sh\nprintf '%s\\n' "$@" >> ${folder}/log\ncase $1 in ${answers} esac` })
  fs.chmodSync(`${folder}/docker`, 0o755)
  const { sandbox, run } = await open(inContainers({ engine: `${folder}/docker`, image: 'node:22' }))
  await run('echo private-words', { env: { KEY: 'private-words' } })
  await sandbox.dispose()
  const log = fs.readFileSync(`${folder}/log`, 'utf8')
  expect(log.split('\n')).toEqual(expect.arrayContaining(['exec', '--user=0:0', '--cpus=2', '--network=none', 'rm']))
  expect(log).not.toMatch(/private-words|keep-id|http-proxy|notmpcopyup/)
})

describe.skipIf(lacksContainers())('a container', () => {
  async function openOne(more = {}) {
    const opened = await open(inContainers(more))
    onTestFinished(() => opened.sandbox.dispose())
    return opened
  }

  test("stays warm with its limits and none of the daemon's variables, until it is idle for long", async () => {
    const { cwd, config, run } = await openOne({ memory_mb: 128, processes: 60, cpus: 0.5 })
    await run('echo warm > /tmp/note')
    const limits = 'memory.max pids.max cpu.max memory/memory.limit_in_bytes pids/pids.max cpu/cpu.cfs_quota_us'
    const { stdout } = await run(`cat /tmp/note; echo "[$DAEMON_SECRET]"; cd /sys/fs/cgroup; cat ${limits}`)
    expect(stdout).toMatch(/^warm\n\[\]\n134217728\n60\n50000\b/)
    expect(containersWith(cwd)).toHaveLength(1)
    config.pool.idle_ttl = 1
    await until('its removal', () => containersWith(cwd).length === 0)
  })

  test('a command that has used up the processes can still be ended, and the next one runs', async () => {
    const { start, run } = await openOne({ processes: 30 })
    const script = `const more = () => child_process.spawn('sleep', ['7401']).on('spawn', more).on('error', console.log); more()`
    const child = start(`exec node -e "${script}"`)
    await once(child.stdout, 'data')
    await child.end()
    await until('their end', () => !isRunning('sleep 7401'))
    expect((await run('echo ran')).stdout).toBe('ran\n')
  })

  test.skipIf(process.getuid?.() !== 0)('a user who is not root has a home, and owns what is written', async () => {
    const spies = (['getuid', 'getgid'] as const).map((name) => vi.spyOn(process, name).mockReturnValue(4321))
    onTestFinished(() => spies.forEach((spy) => void spy.mockRestore()))
    const { cwd, run } = await openOne()
    fs.chownSync(cwd, 4321, 4321)
    expect(await run('touch ~/note made && echo ran > /dev/stderr')).toMatchObject({ code: 0, stderr: 'ran\n' })
    expect(fs.statSync(`${cwd}/made`).uid).toBe(4321)
  })

  test('a missing image fails each command with the remedy, until it is there', async () => {
    const { cwd, config, run } = await openOne({ image: 'localhost/absent' })
    expect(await run('touch made')).toMatchObject({
      code: 125,
      stderr: expect.stringContaining('Run `podman pull localhost/absent`'),
    })
    expect(fs.existsSync(`${cwd}/made`)).toBe(false)
    config.container.image = image
    expect((await run('touch made')).code).toBe(0)
  })

  test.skipIf(!hasContainerNetwork)('has a network only if it is given one', async () => {
    const { run } = await openOne()
    const links = async (network?: boolean) =>
      Number((await run('tail -n +3 /proc/net/dev | wc -l', { container: { network } })).stdout)
    expect([await links(), await links(true)]).toEqual([1, 2])
  })

  test("the next start removes its home's, and leaves those of a home that it was copied from", async () => {
    const [first, second] = await Promise.all([openOne(), openOne()])
    await Promise.all([first.run('true'), second.run('true')])
    fs.cpSync(`${second.home}/run/containers`, `${first.home}/run/containers`, { recursive: true })
    await (await createSandbox({ home: first.home, mode: 'none', logger })).endOrphans()
    await until('its removal', () => containersWith(first.cwd).length === 0)
    expect(containersWith(second.cwd)).toHaveLength(1)
  })
})
