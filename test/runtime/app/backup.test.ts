import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import postgres from 'postgres'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { shellIn } from '../../cli/shell.ts'
import { Tenuto } from '../../support/daemon.ts'
import { startPostgres } from '../../support/postgres-server.ts'
import { lacks } from '../../support/programs.ts'
import { type Puppet, startPuppet } from '../../support/puppet.ts'
import { makeRepo } from '../../support/repo.ts'
import { Folder, twoRepos } from '../../support/roots.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { skillText } from '../../support/skill-hosts.ts'
import { gate, until } from '../../support/wait.ts'
import { folderOf, installSkills, installSleeper } from '../features/installs/stage.ts'

const AWKWARD = 'tab\t "quote" \\u0000 \\N\r\n\u2028 😀'
const archive = path.join(scratchFolder(), 'first.tar.gz')
let puppet: Puppet
let original: Awaited<ReturnType<typeof contentsOf>>
let chatId: string
let project_id: string
let sleepers: () => number[]
let midTurn: string
let attachmentId: string
const plainChats: string[] = []
const note = (content: string) => ({ scope: 'project', project_id, type: 'project', name: 'Heron', content }) as const

async function contentsOf({ api }: Tenuto) {
  const bytes = async (blob: Promise<Blob>) => Buffer.from(await (await blob).arrayBuffer())
  return {
    messages: (await api.listMessages({ id: chatId })).items,
    changes: await api.getChanges({ id: chatId }),
    patch: await bytes(api.getPatch({ id: chatId })),
    attachment: await bytes(api.getAttachment({ id: attachmentId })),
    remembered: (await api.searchMemory({ query: 'heron', project_id })).items.map(({ id }) => id).sort(),
  }
}

async function restored(file: string, env?: Record<string, string>) {
  const tenuto = new Tenuto({ env })
  await shellIn(tenuto, { path: tenuto.home }).succeed('restore', file)
  onTestFinished(async () => void (await tenuto.stop()))
  return tenuto.start()
}

/** Backs up beside a running turn, then deletes the home, so that nothing can be read from it by mistake. */
beforeAll(async () => {
  puppet = await startPuppet()
  const tenuto = await new Tenuto({ config: `default_agent = "alpha"\n${puppet.config('alpha')}` }).start()
  const dotfiles = scratchFolder()
  writeFiles(dotfiles, { 'mine.md': 'linked' })
  writeFiles(tenuto.home, { 'anything/new/empty': '' })
  fs.symlinkSync(dotfiles, path.join(tenuto.home, 'personas'))
  const repo = makeRepo({ '.gitignore': '.env\n' })
  writeFiles(repo.path, { '.git/git-crypt/keys/default': 'key' })
  ;({ id: chatId, project_id } = await tenuto.newChat(repo))
  const data = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)).toString('base64')
  attachmentId = (await tenuto.api.uploadAttachment({ id: chatId, name: 'b', media_type: 'image/png', data })).id
  await tenuto.turn(
    chatId,
    `The heron job runs nightly. ${AWKWARD} ${puppet.runs('echo kept > kept.txt; git switch -qc idea')}`,
    {
      attachment_ids: [attachmentId],
    },
  )
  writeFiles((await tenuto.api.openWorktree({ id: chatId })).path, { 'by-hand.txt': 'mine\n', '.env': 'KEY\n' })
  for (const [folder, command] of [
    [new Folder(), 'echo noted > note'],
    [twoRepos().folder, 'cd web; echo 2 > web.txt; git commit -qam Mine'],
  ] as const) {
    await tenuto.api.createProject({ path: folder.path, plain: true })
    const { id } = await tenuto.newChat(folder)
    await tenuto.ended((await tenuto.api.runCommand({ id, command })).task_id)
    plainChats.push(id)
  }
  await tenuto.api.writeMemory(note('The heron job drives a sedan.'))
  await installSkills(tenuto, folderOf({ 'SKILL.md': skillText('tides') }))
  sleepers = await installSleeper(tenuto)
  const [busy, busyTurn] = [await tenuto.newChat(repo), gate()]
  midTurn = await tenuto.send(
    busy.id,
    puppet.play((turn) => Promise.all([turn.say('half'), busyTurn.opened])),
  )
  await tenuto.watch(busy.id).frame('delta')

  await shellIn(tenuto, repo).succeed('backup', archive)
  original = await contentsOf(tenuto)
  busyTurn.open()
  await tenuto.stop()
  fs.renameSync(tenuto.home, `${tenuto.home}-gone`)
})
afterAll(() => puppet.close())

test('a restored home has the chats, the staged changes, the files, memory and what was installed, and works on', async () => {
  const tenuto = await restored(archive)
  expect(original.changes.files.map((file) => file.path)).toEqual(['by-hand.txt', 'kept.txt'])
  expect(original.remembered).toHaveLength(2)
  expect(await contentsOf(tenuto)).toEqual(original)
  expect(await tenuto.ended(midTurn)).toMatchObject({ state: 'interrupted', output: 'half' })
  expect(fs.readFileSync(path.join(tenuto.home, 'personas/mine.md'), 'utf8')).toBe('linked')
  expect(fs.existsSync(path.join(tenuto.home, 'anything/new/empty'))).toBe(true)
  const { output } = await tenuto.turn(
    chatId,
    puppet.runs('pwd; cat kept.txt by-hand.txt .env; git branch --show-current'),
  )
  expect([output.startsWith(tenuto.home), output]).toEqual([true, expect.stringContaining('kept\nmine\nKEY\nidea')])
  expect(execFileSync('tar', ['tzf', archive], { encoding: 'utf8' })).not.toContain('git-crypt')
  const [plain = '', several = ''] = plainChats
  expect((await tenuto.turn(plain, puppet.runs('cat note'))).output).toBe('noted\n')
  expect((await tenuto.turn(several, puppet.runs('git -C web log -2 --format=%s'))).output).toBe('Mine\nOnly in web\n')
  const written = await tenuto.api.writeMemory(note('Gone.'))
  expect((await tenuto.api.listMemoryDecisions({ project_id })).items[0].id).toBe(written.decision_id)
  expect((await tenuto.api.listSkills()).items).toMatchObject([{ name: 'tides', problem: null }])
  await until('the restored process', () => sleepers().length === 1)

  expect((await tenuto.cli(['restore', archive])).stderr).toContain('already running')
  await tenuto.stop()
  expect(sleepers()).toEqual([])
  expect((await tenuto.cli(['restore', archive])).stderr).toContain('already in use')
})

test.skipIf(lacks('postgres'))('a backup goes from the embedded database to a server and back', async () => {
  const server = await startPostgres()
  onTestFinished(() => server.stop())
  const onServer = await restored(archive, { TENUTO_DATABASE_URL: server.newDatabase() })
  expect((await onServer.api.getStatus()).database).toBe('server')
  expect(await contentsOf(onServer)).toEqual(original)
  const second = path.join(scratchFolder(), 'second')
  await shellIn(onServer, { path: onServer.home }).succeed('backup', second)
  const embedded = await restored(second)
  expect(await contentsOf(embedded)).toEqual(original)

  // Neither home is started on the other kind of database, by a restart or by a command that needs a daemon.
  const withNoUrl = { env: { TENUTO_DATABASE_URL: '' } }
  const withUrl = { env: { TENUTO_DATABASE_URL: server.newDatabase() } }
  expect((await onServer.cli(['restart'], withNoUrl)).stderr).toContain('TENUTO_DATABASE_URL is not set')
  expect((await onServer.api.getStatus()).pid).toBe(onServer.pid)
  await Promise.all([onServer.stop(), embedded.stop()])
  expect((await onServer.cli(['project', 'list'], withNoUrl)).stderr).toContain('TENUTO_DATABASE_URL is not set')
  expect((await embedded.cli(['project', 'list'], withUrl)).stderr).toContain('TENUTO_DATABASE_URL names a server')

  const app = postgres(withUrl.env.TENUTO_DATABASE_URL)
  await app`create table customers (id integer)`
  expect((await new Tenuto(withUrl).cli(['project', 'list'])).stderr).toContain("another program's tables (customers)")
  expect(await app`select from pg_tables where schemaname = 'public'`.finally(() => app.end())).toHaveLength(1)
})

test('the file is private, holds no token, and is not replaced unasked', async () => {
  expect(fs.statSync(archive).mode & 0o777).toBe(0o600)
  const names = execFileSync('tar', ['-tzf', archive], { encoding: 'utf8' }).split('\n')
  expect(names).toContain('home/config.toml')
  expect(names.filter((name) => /^home\/(token|database|worktrees|daemon|lock|run)/.test(name))).toEqual([])
  expect((await new Tenuto({ home: scratchFolder() }).cli(['backup', archive])).stderr).toContain('Pass --force')
})

test('a cut, foreign or newer file is refused before anything is written', async () => {
  const folder = scratchFolder()
  const manifest = { format: 1, created_at: '', schema_version: 9999, tables: [] }
  writeFiles(folder, {
    cut: fs.readFileSync(archive).subarray(0, -6),
    text: 'hello',
    'tenuto-backup.json': JSON.stringify(manifest),
  })
  fs.symlinkSync('text', path.join(folder, 'link'))
  execFileSync('tar', ['-czf', 'newer', 'tenuto-backup.json'], { cwd: folder })
  execFileSync('tar', ['-czf', 'linked', 'link'], { cwd: folder })
  const reasons = {
    cut: 'is damaged',
    text: 'not a backup',
    newer: 'from a newer Tenuto',
    linked: 'no backup of Tenuto does',
  }
  const refusals = Object.entries(reasons).map(async ([name, reason]) => {
    const tenuto = new Tenuto({ home: scratchFolder() })
    expect(await tenuto.cli(['restore', name], { cwd: folder })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(reason),
    })
    expect(fs.readdirSync(tenuto.home, { recursive: true }).filter((name) => !/^(lock|backups$)/.test(name))).toEqual(
      [],
    )
  })
  await Promise.all(refusals)
})
