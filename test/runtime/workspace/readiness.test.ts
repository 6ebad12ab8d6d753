import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { makeRepo, type Repo } from '../../support/repo.ts'
import { refusal, startReviewer } from '../../support/reviewer.ts'
import { Folder, twoRepos } from '../../support/roots.ts'
import { scratchFolder } from '../../support/scratch.ts'
import { numbered } from '../../support/tree.ts'
import { until } from '../../support/wait.ts'

const { tenuto, puppet, newChat, handle } = await startReviewer()
const { api } = tenuto
const FILES = { 'apps/api/a.txt': 'a\n', 'top.txt': 'top\n', 'package.json': '{}\n', '.gitignore': 'deps\n' }

describe('a chat in a subfolder', () => {
  test('starts its agent and commands there, and is judged by the whole worktree', async () => {
    const chat = await newChat(makeRepo(FILES), { folder: './apps/api/' })
    let seen: string[] = []
    const work = puppet.play(async (turn) => {
      seen = [turn.prompt, await turn.ask('edit', 'Edit', { paths: ['../../top.txt'] })]
      seen.push(await turn.ask('execute', 'cat ../../top.txt'), (await turn.sh('ls; echo x >> ../../top.txt')).output)
    })
    await tenuto.turn(chat.id, work)
    expect(seen).toEqual([expect.stringContaining('You start in `apps/api`'), 'allow_once', 'allow_once', 'a.txt\n'])
    await chat.command('touch typed ../beside')
    expect(Object.keys(await chat.staged())).toEqual(['apps/api/typed', 'apps/beside', 'top.txt'])
    expect((await api.forkChat({ id: chat.id })).folder).toBe('apps/api')

    await chat.command('rm -r ../api')
    await chat.command('test -e top.txt && touch at-top')
    expect(await chat.notices()).toContain('folder_missing')
    expect(await chat.staged()).toHaveProperty('at-top')
  })

  test('is refused a folder that no worktree would have, with the reason', async () => {
    const repo = makeRepo({ ...FILES, 'deps/x': '' })
    fs.symlinkSync(scratchFolder(), path.join(repo.path, 'out'))
    fs.symlinkSync('apps/api', path.join(repo.path, 'in'))
    const reasons = { '../x': 'not inside', '/etc': 'not inside', gone: 'no such', 'top.txt': 'no such' }
    for (const [folder, reason] of Object.entries({ ...reasons, deps: 'ignored', out: 'leads out', '.git': "git's" })) {
      await expect(tenuto.newChat(repo, { folder })).rejects.toThrow(reason)
    }
    expect((await tenuto.newChat(repo, { folder: 'in' })).folder).toBe('apps/api')
  })

  test('is refused an ignored folder where there is no git too', async () => {
    const { path: top } = new Folder({ ...FILES, 'deps/x': '', 'node_modules/y/z': '' })
    const { id: project_id } = await api.createProject({ path: top, plain: true })
    for (const folder of ['deps', 'node_modules/y']) {
      await expect(api.createChat({ project_id, folder })).rejects.toThrow('ignored')
    }
    expect((await api.createChat({ project_id, folder: 'apps' })).folder).toBe('apps')
  })

  test('is what the command line makes where it is run, in an empty folder too', async () => {
    const repo = makeRepo(FILES)
    const runIn = async (folder: string, ...flags: string[]) => {
      const cwd = path.join(repo.path, folder)
      fs.mkdirSync(cwd, { recursive: true })
      const { stdout } = await tenuto.cli(['run', '--json', ...flags, puppet.runs('touch made')], { cwd })
      return JSON.parse(stdout)
    }
    expect((await runIn('apps/new', '--auto-apply')).applied).toEqual(['apps/new/made'])
    expect((await api.getChat({ id: (await runIn('deps')).chat_id })).folder).toBeNull()
  })
})

describe('auto_apply', () => {
  const told = (chat: Awaited<ReturnType<typeof newChat>>, count: number) =>
    until('a word on the turn', async () => {
      const notices = (await chat.parts()).filter((part) => part.type === 'notice')
      return notices.filter(({ code }) => code === 'applied' || code === 'auto_apply_held')[count - 1]?.text
    })

  test('applies each turn, but nothing that was undone, and leaves a conflict staged', async () => {
    const chat = await newChat(makeRepo(FILES), { auto_apply: true })
    await chat.command('echo one >> top.txt')
    await told(chat, 1)
    expect(chat.repo.read('top.txt')).toBe('top\none\n')
    await api.undoApply({ id: (await api.listApplies({ chat_id: chat.id })).items[0].id })
    await chat.command('echo new > new.txt')
    await told(chat, 2)
    expect([chat.repo.read('top.txt'), chat.repo.read('new.txt')]).toEqual(['top\n', 'new\n'])
    await chat.command('echo two >> top.txt')
    expect(await told(chat, 3)).toMatch(/builds on an apply that you undid, in top.txt/)

    await chat.discard()
    chat.repo.write({ 'top.txt': 'mine\n' })
    await chat.command('echo theirs > top.txt')
    expect(await told(chat, 4)).toMatch(/stays staged.*top\.txt/s)
    expect([chat.repo.read('top.txt'), await chat.staged()]).toEqual(['mine\n', { 'top.txt': 'manual' }])
    expect((await api.forkChat({ id: chat.id })).auto_apply).toBe(false)
  })

  test('leaves out a rename that was undone, under both its names', async () => {
    const chat = await newChat(makeRepo(FILES), { auto_apply: true })
    await chat.command('mv top.txt moved.txt')
    await told(chat, 1)
    await api.undoApply({ id: (await api.listApplies({ chat_id: chat.id })).items[0].id })
    await chat.command('echo new > new.txt')
    await told(chat, 2)
    expect(['top.txt', 'moved.txt', 'new.txt'].map((file) => chat.repo.read(file))).toEqual(['top\n', null, 'new\n'])
  })

  test('leaves what only the set-up wrote, which holds up no sync and goes along once it is edited', async () => {
    const chat = await newChat(makeRepo({ ...FILES, lock: 'old\n' }), { auto_apply: true })
    await api.updateProject({ id: chat.projectId, setup: 'echo new | tee lock > "$PWD/generated"' })
    await chat.command('echo one >> top.txt')
    await told(chat, 1)
    expect(['top.txt', 'lock', 'generated'].map((file) => chat.repo.read(file))).toEqual(['top\none\n', 'old\n', null])
    expect(await chat.staged()).toEqual({ generated: 'setup', lock: 'setup' })

    chat.repo.commit({ 'later.txt': 'later\n' }, 'Later')
    await chat.command('cat later.txt >> generated')
    await told(chat, 2)
    expect([chat.repo.read('generated'), await chat.staged()]).toEqual(['new\nlater\n', { lock: 'setup' }])

    chat.repo.commit({ lock: 'mine\n' }, 'Lock')
    await chat.command('grep -x new lock')
    expect([(await chat.notices()).includes('sync_skipped'), await chat.staged()]).toEqual([true, { lock: 'setup' }])
  })

  test('waits for the checks to pass, across a restart, and takes no turn that failed', async () => {
    const chat = await newChat(makeRepo(FILES), { auto_apply: true })
    await chat.command('touch half; false')
    expect(await told(chat, 1)).toMatch(/did not complete/)
    const flag = path.join(scratchFolder(), 'flag')
    await api.updateProject({ id: chat.projectId, checks: [`test -e ${flag}`] })
    await chat.command('touch rest')
    expect(await told(chat, 2)).toMatch(/checks failed/)
    await tenuto.restart()
    fs.writeFileSync(flag, '')
    await api.runChecks({ id: chat.id })
    expect(await told(chat, 3)).toMatch(/^Applied.*half.*rest/)
  })

  test("waits for the review gate's approval, which a later command does not get around", async () => {
    const review = { policy: 'on_success', agent: 'beta' } as const
    const chat = await newChat(makeRepo(FILES), { auto_apply: true, review })
    await chat.turn('touch unreviewed')
    expect(await told(chat, 1)).toMatch(/review gate has not approved/)
    await chat.command('touch typed')
    expect(await told(chat, 2)).toMatch(/review gate has not approved/)
    const [{ id }] = (await api.listChatReviews({ id: chat.id })).items
    await api.giveVerdict({ id, outcome: 'approved', reason: 'Read it myself.' })
    expect(await told(chat, 3)).toMatch(/^Applied.*typed.*unreviewed/)

    await tenuto.turn(
      chat.id,
      puppet.play(async (turn) => {
        await turn.sh('touch half')
        throw new Error('Out of luck')
      }),
    )
    expect(await told(chat, 4)).toMatch(/did not complete/)
    await chat.command('touch more')
    expect(await told(chat, 5)).toMatch(/has not seen what an unfinished turn changed in half/)
  })

  test('holds the rest of a rejected turn, and of an undone file, when a part is applied by hand', async () => {
    const review = { policy: 'on_success', agent: 'beta' } as const
    const gated = await newChat(makeRepo(FILES), { auto_apply: true, review })
    await gated.turn('touch good bad')
    await told(gated, 1)
    await gated.apply({ paths: ['good'] })
    await told(gated, 3)
    await gated.command('touch typed')
    expect(await told(gated, 4)).toMatch(/review gate has not approved/)

    const chat = await newChat(makeRepo({ 'long.txt': numbered(40) }), { auto_apply: true })
    await chat.command("sed -i '1s/$/ top/;40s/$/ end/' long.txt")
    await told(chat, 1)
    await api.undoApply({ id: (await api.listApplies({ chat_id: chat.id })).items[0].id })
    const [{ id: hunk }] = (await api.getFileDiff({ id: chat.id, path: 'long.txt' })).hunks
    await chat.apply({ hunk_ids: [hunk] })
    await chat.command('touch other')
    await told(chat, 3)
    expect([chat.repo.read('other'), chat.repo.read('long.txt').includes(' end')]).toEqual(['', false])
  })

  test('does not delete the trusted settings', async () => {
    const chat = await newChat(makeRepo({ '.tenuto/config.toml': 'checks = ["true"]\n' }), { auto_apply: true })
    await api.trustProject({ id: chat.projectId })
    await chat.command('rm -r .tenuto')
    expect(await told(chat, 1)).toMatch(/stays staged.*deletes .tenuto/)
  })

  test('stops once a turn has put the trusted checks out of force', async () => {
    const chat = await newChat(makeRepo({ '.tenuto/config.toml': 'checks = ["test ! -e bad"]\n' }), {
      auto_apply: true,
    })
    await api.trustProject({ id: chat.projectId })
    await chat.command('echo "# A remark" >> .tenuto/config.toml')
    expect(await told(chat, 1)).toMatch(/^Applied/)
    await chat.command('touch bad')
    expect(await told(chat, 2)).toMatch(/stays staged.*not in force/)
  })
})

/** A project whose set-up notes each folder that it has run in. */
async function projectWith(settings: string) {
  const [runs, cleanUps] = ['runs', 'clean-ups'].map((name) => path.join(scratchFolder(), name))
  const setup = `mkdir deps; pwd > deps/place; echo made > generated; pwd >> ${runs}`
  const toml = `setup = "${setup}"\ncleanup = "pwd >> ${cleanUps}"\n${settings}`
  const repo = makeRepo({ ...FILES, '.tenuto/config.toml': toml })
  const { id } = await api.createProject({ path: repo.path })
  const lines = (file: string) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8').trim().split('\n') : [])
  return { id, repo, runs: () => lines(runs), cleanUps: () => lines(cleanUps) }
}

async function begin(repo: Repo, script: string) {
  const chat = await newChat(repo)
  const { output } = await chat.turn(script)
  return { ...chat, output, path: (await chat.worktree()).path }
}

describe('a worktree that was made ahead of its chat', () => {
  async function warmed(project_id: string, repo: Repo) {
    const chat = handle((await api.createChat({ project_id })).id, repo)
    await api.warmChat({ id: chat.id })
    await until('the session', () => [...puppet.sessions.values()].some(({ cwd }) => cwd.endsWith(chat.id)))
    return chat
  }

  test('has the branches as they are by its first turn, and a linked file as that is', async () => {
    const { id, repo, runs } = await projectWith('copy = ["secret"]\nspare_worktrees = 0')
    const target = path.join(scratchFolder(), 'secret')
    fs.writeFileSync(target, 'old\n')
    repo.commit({ '.gitignore': 'deps\nsecret\n' }, 'Ignore')
    fs.symlinkSync(target, path.join(repo.path, 'secret'))
    repo.git('checkout', '-qb', 'first')
    repo.git('branch', 'doomed')
    await api.trustProject({ id })
    const chat = await warmed(id, repo)
    repo.commit({ 'top.txt': 'later\n' }, 'Later')
    repo.git('checkout', '-qb', 'second')
    repo.git('branch', '-D', 'doomed')
    const { output } = await chat.turn('git log -1 --format=%s first; git branch --list doomed')
    expect([output, runs().filter((each) => each.endsWith(chat.id)).length]).toEqual(['Later\n', 1])

    const next = await warmed(id, repo)
    fs.writeFileSync(target, 'rotated\n')
    expect((await next.turn('cat secret')).output).toBe('rotated\n')
  })

  test('follows a script that the set-up runs in one repo, and loses a repo that has left the project', async () => {
    const { folder, web } = twoRepos()
    web.commit({ 'prepare.sh': 'echo one > deps', '.gitignore': 'deps\n' }, 'Script')
    const { id } = await api.createProject({ path: folder.path, include: ['api', 'web'] })
    await api.updateProject({ id, setup: 'cd web && sh prepare.sh' })
    const chat = await warmed(id, folder)
    web.write({ 'prepare.sh': 'echo two > deps' })
    expect((await chat.turn('cat web/deps')).output).toBe('two\n')

    const next = await warmed(id, folder)
    await api.createProject({ path: folder.path, include: ['web'] })
    expect((await next.turn('ls')).output).toBe('web\n')
  })
})

test('a spare is set up once, in its place, by a trusted command and for inputs that a chat has had', async () => {
  const { id, repo, runs, cleanUps } = await projectWith('spare_worktrees = 1')
  const spares = () => fs.readdirSync(path.join(tenuto.home, 'projects', id, 'store.git/refs/tenuto'))
  /** Each spare is made by one pass, which `drain` waits for. */
  const nextSpare = async (known: string[]) => {
    const folder = await until('a spare', () => runs().find((each) => !known.includes(each)))
    await tenuto.drain()
    return folder
  }
  await begin(repo, 'true')
  expect(runs()).toEqual([])
  await api.trustProject({ id })
  const first = await nextSpare([])
  await tenuto.restart()

  repo.commit({ 'top.txt': 'committed\n' }, 'Later')
  repo.write({ 'apps/api/a.txt': 'edited\n' })
  const chat = await begin(repo, 'cat top.txt deps/place; git log -1 --format=%s; git status -s')
  expect(chat.output).toBe(`committed\n${first}\nLater\n M apps/api/a.txt\n?? generated\n`)
  expect([chat.path, runs().filter((each) => each === first)]).toEqual([first, [first]])
  expect(await chat.staged()).toEqual({ generated: 'setup' })

  const second = await nextSpare([first])
  repo.write({ 'package.json': '{"name": "other"}\n' })
  const later = await begin(repo, 'cat package.json')
  expect([later.output, runs().filter((each) => each === second)]).toEqual(['{"name": "other"}\n', [second, second]])

  const third = await nextSpare([first, second])
  fs.writeFileSync(path.join(tenuto.home, 'config.toml'), '\n[worktrees]\nmax_spares = 0\n', { flag: 'a' })
  await tenuto.restart()
  await until('the last spare to go', () => !spares().some((owner) => owner.startsWith('spare-')))
  expect([fs.existsSync(third), cleanUps()]).toEqual([false, [second, third]])
})

test('a warmed chat has its set-up and its agent, has sent nothing, and starts from the checkout as it then is', async () => {
  const { id: project_id, repo, runs } = await projectWith('')
  await api.trustProject({ id: project_id })
  const chat = handle((await api.createChat({ project_id })).id, repo)
  await expect(api.warmChat({ id: chat.id, agent: 'nobody' })).rejects.toMatchObject(refusal('unknown_agent'))
  const turns = puppet.turns.length
  await api.warmChat({ id: chat.id })
  const session = await until('the session', () =>
    [...puppet.sessions.values()].find(({ cwd }) => cwd.endsWith(chat.id)),
  )
  expect([puppet.turns.length, runs(), (await api.getChat({ id: chat.id })).last_seq]).toEqual([
    turns,
    [session.cwd],
    0,
  ])

  repo.write({ 'top.txt': 'typed meanwhile\n' })
  expect(await chat.turn('cat top.txt')).toMatchObject({ output: 'typed meanwhile\n', session_origin: 'new' })
  expect([puppet.turns.at(-1)?.session, runs()]).toEqual([session, [session.cwd]])
})
