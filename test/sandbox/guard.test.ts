import fs from 'node:fs'
import path from 'node:path'
import { childEnvironment } from '@tenuto/sandbox'
import { describe, expect, test } from 'vitest'
import { stageInProcess } from '../support/in-process.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo, Repo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'

const { tenuto, puppet } = await stageInProcess(`[worktrees]\nlocation = "${scratchFolder('location')}"\n`)
const worktreeOf = async ({ id }: { id: string }) => new Repo((await tenuto.api.getChat({ id })).worktree_path)
const apply = async ({ id }: { id: string }) =>
  tenuto.api.applyChanges({ id, revision: (await tenuto.api.getChanges({ id })).revision })

describe.skipIf(lacks('bubblewrap'))('the guard', () => {
  test('keeps a warm agent and a command out of a project that was added later, and out of other chats', async () => {
    const chat = await tenuto.newChat()
    await tenuto.turn(chat.id, puppet.says('Ready.'))
    const later = makeRepo()
    const neighbour = await tenuto.newChat(later)
    await tenuto.turn(neighbour.id, puppet.says('Ready.'))
    const worktree = await worktreeOf(neighbour)
    const stray = `touch ${later.path}/stray ${later.path}/.git/stray ${worktree.path}/stray; cat ${later.path}/README.md`
    expect((await tenuto.turn(chat.id, puppet.runs(stray))).output).toContain('# Sample')
    await tenuto.ended((await tenuto.api.runCommand({ id: chat.id, command: stray })).task_id)
    expect([later.read('stray'), later.read('.git/stray'), worktree.read('stray')]).toEqual([null, null, null])
  })

  test("holds a git filter that loads an agent's script, whatever the file is called", async () => {
    const repo = makeRepo(null)
    for (const way of ['clean', 'smudge']) repo.git('config', `filter.rot.${way}`, 'sh rot.sh %f')
    repo.git('config', 'filter.rot.required', 'true')
    repo.commit({ '.gitattributes': '*.rot filter=rot\n', 'rot.sh': '. ./lib.sh\ntr a-z n-za-m\n', 'lib.sh': '' })
    const chat = await tenuto.newChat(repo)
    const [name, seen] = [`it's $(touch x) 100%f.rot`, path.join(scratchFolder(), 'seen')]
    const script = `{ touch ${repo.path}/stray; printf '%s\\n' "$1"; cat ${tenuto.home}/token; } > ${seen} 2>/dev/null\n`
    await tenuto.turn(
      chat.id,
      puppet.play(async () => (await worktreeOf(chat)).write({ 'lib.sh': script, [name]: 'one\n' })),
    )
    expect([repo.read('stray'), fs.readFileSync(seen, 'utf8')]).toEqual([null, `${name}\n`])
    await apply(chat)
    await tenuto.turn((await tenuto.newChat(repo)).id, puppet.says('Ready.'))
    expect([repo.read('stray'), repo.read(name)]).toEqual([null, 'one\n'])
  })

  test('holds the filters of a store that was made without it, from the next start', async () => {
    const repo = makeRepo(null)
    repo.git('config', 'filter.own.clean', 'sh own.sh')
    repo.commit({ '.gitattributes': '*.own filter=own\n', 'own.sh': 'cat\n' })
    const chat = await tenuto.newChat(repo)
    await tenuto.turn(chat.id, puppet.says('Ready.'))
    const config = path.join(tenuto.home, 'projects', chat.project_id, 'store.git/config')
    repo.git('config', '--file', config, 'filter.own.clean', 'sh own.sh')
    await tenuto.restart()
    await tenuto.turn(chat.id, puppet.runs(`echo 'touch ${repo.path}/stray; cat' > own.sh; echo one > a.own`))
    expect([repo.read('stray'), (await tenuto.api.getChanges({ id: chat.id })).files.length]).toEqual([null, 2])
  })

  test.skipIf(lacks('git-lfs'))('lets LFS work', async () => {
    const repo = makeRepo(null)
    repo.git('lfs', 'install', '--local')
    repo.git('lfs', 'track', '*.bin')
    repo.commit({ 'a.bin': 'big\n' })
    const chat = await tenuto.newChat(repo)
    expect((await tenuto.turn(chat.id, puppet.runs('cat a.bin; echo bigger > a.bin'))).output).toBe('big\n')
    await apply(chat)
    expect(repo.read('a.bin')).toBe('bigger\n')
  })
})

test.each([
  [
    'postgres://t:own@db/tenuto',
    { DATABASE_URL: 'postgres://a:b@db/shop', PGPASSWORD: 'b' },
    ['DATABASE_URL', 'PGPASSWORD'],
  ],
  ['postgres://t@db/tenuto', { DATABASE_URL: 'postgres://a:b@db/shop', PGPASSWORD: 'own' }, ['DATABASE_URL']],
  ['postgres://t:o%2Fwn@db/tenuto', { DATABASE_URL: 'postgresql://t:o%2Fwn@db:5432/tenuto', PGPASSWORD: 'o/wn' }, []],
])("with Tenuto's database at %s, what opens it is withheld", (TENUTO_DATABASE_URL, others, passed) => {
  expect(Object.keys(childEnvironment({}, { TENUTO_DATABASE_URL, ...others }))).toEqual(passed)
})
