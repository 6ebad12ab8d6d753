import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { lacks } from '../../../test/support/programs.ts'
import { makeRepo, Repo } from '../../../test/support/repo.ts'
import { scratchFolder } from '../../../test/support/scratch.ts'
import { numbered, readTree } from '../../../test/support/tree.ts'
import { Git } from '../src/git/git.ts'
import { copyFiles, findFilesToCopy, readHunks, repoAt, resolveRange } from '../src/index.ts'
import { sh, startChat } from './chat-files.ts'

/** Runs `script` beside a repo `origin` that has two commits, and gives the checkout that it leaves in `it`. */
function repoMadeBy(script: string): Repo {
  const folder = scratchFolder('odd repo')
  sh(
    folder,
    `git init -qb main origin; cd origin; mkdir src far; echo 1 > src/f; echo far > far/f; echo 1 > c
    git add -A; git commit -qm one; echo 2 > c; git commit -qam two; git config uploadpack.allowFilter true; cd ..
    ${script}`,
  )
  return new Repo(path.join(folder, 'it'))
}

const CLONE = 'git clone -q origin it; cd it'
const DIVERGED = `${CLONE}; git switch -qc side HEAD~1; echo 3 > c; git commit -qam three`
const SUBMODULE = `${CLONE}; git -c protocol.file.allow=always submodule -q add ../origin lib; git commit -qm lib`

const ODD_REPOS = {
  'a detached HEAD': `${CLONE}; git switch -q --detach HEAD~1`,
  'the middle of a merge': `${DIVERGED}; git merge main || true`,
  'the middle of a rebase': `${DIVERGED}; git rebase main || true`,
  'a shallow clone': 'git clone -q --depth 1 "file://$PWD/origin" it',
  'a sparse clone with a sparse index': `${CLONE}; git sparse-checkout set --sparse-index src`,
  'a partial sparse clone':
    'git clone -q --filter=blob:none --sparse "file://$PWD/origin" it; cd it; git sparse-checkout set src',
  'a linked worktree': 'cd origin; git worktree add -q ../it',
  'borrowed objects': 'git clone -q --shared origin it',
  'locks left by a crash': `${CLONE}; touch .git/index.lock .git/HEAD.lock .git/refs/heads/main.lock`,
  'a split index and packed refs': `${CLONE}; git update-index --split-index; git gc -q`,
  'SHA-256 objects':
    'git init -q --object-format=sha256 it; cd it; mkdir src; echo 1 > src/f; git add -A; git commit -qm one',
  'hooks, signing, aliases and diff settings': `${CLONE}
      for hook in pre-commit post-checkout post-index-change reference-transaction; do
        printf '#!/bin/sh\\ntouch "%s/hooked"; exit 1\\n' "$PWD" > .git/hooks/$hook; chmod +x .git/hooks/$hook
      done
      git config commit.gpgSign true; git config gpg.program false; git config diff.external false
      git config diff.noprefix true; git config diff.context 0; git config color.ui always; git config alias.add '!false'`,
}

test.each(Object.entries(ODD_REPOS))(
  'a repo with %s works, and only the changed file is touched',
  async (_, script) => {
    const repo = repoMadeBy(script)
    const around = () => readTree(path.dirname(repo.path), { withGit: true })
    const before = around()
    const chat = await startChat(repo)
    const turn = await chat.turn('git status -s > /dev/null; git log -1 --format=%H; echo agent >> src/f')
    expect(turn).toMatchObject({ output: `${repo.git('rev-parse', 'HEAD')}\n`, paths: ['src/f'] })
    await chat.apply()
    expect(around()).toEqual({ ...before, 'it/src/f': 'file 1\nagent\n' })
  },
)

describe('the worktree', () => {
  test('shows staged, unstaged and untracked work as the checkout does, and keeps its stash to itself', async () => {
    const repo = repoMadeBy(
      `${CLONE}; echo s > c; git stash -q; echo a > c; git add c; echo b >> src/f; echo u > new; rm far/f`,
    )
    const chat = await startChat(repo)
    const { output } = await chat.turn('git status -sb | cut -d. -f1; git stash list')
    expect(output).toBe(`## main\n${repo.git('status', '-s')}\n`)
    expect(
      (await chat.turn('git stash -qu; git switch -qc other; git stash pop -q; git add -A; git commit -qm x')).paths,
    ).toEqual([])
    expect(repo.git('stash', 'list').split('\n')).toHaveLength(1)
  })

  test('of a clean checkout, and a look that finds nothing new, start no needless git process', async () => {
    const repo = repoMadeBy(`${CLONE}; touch -d 2020-01-01 c src/f far/f; git status`)
    const run = vi.spyOn(Git.prototype, 'run')
    onTestFinished(() => run.mockRestore())
    const commands = () => run.mock.calls.splice(0).map(([[command]]) => command)
    const chat = await startChat(repo)
    expect(commands()).toEqual(['config', 'for-each-ref', 'add', 'read-tree'])
    // Git reads a file again for as long as it is as new as the index.
    const aged = await chat.turn('git status -s; echo 3 > c; touch -d 2020-01-01 c src/f far/f; git status -s')
    expect(aged).toMatchObject({ output: ' M c\n', paths: ['c'] })
    commands()
    expect([(await chat.checkpoint()).paths, commands()]).toEqual([[], ['add']])
    expect((await chat.worktree.checkpoint(chat.baseline)).paths).toEqual(['c'])
  })

  test('starts from a named commit, and refuses a name that is none', async () => {
    const repo = repoMadeBy(`${CLONE}; echo mine > c`)
    expect((await (await startChat(repo, 'HEAD~1')).turn('cat c')).output).toBe('1\n')
    for (const ref of ['nope', '--all', 'HEAD:c'])
      await expect(startChat(repo, ref)).rejects.toMatchObject({ code: 'unknown_ref' })
  })

  test('names the cause when a partial clone lacks the files of a named commit', async () => {
    const repo = repoMadeBy(
      `cd origin; echo 3 > c; git commit -qam three; git clone -q --filter=blob:none "file://$PWD" ../it`,
    )
    await expect(startChat(repo, 'HEAD~1')).rejects.toMatchObject({
      code: 'unsupported_repo',
      message: expect.stringContaining('git archive HEAD~1'),
    })
    repo.git('archive', 'HEAD~1')
    expect((await (await startChat(repo, 'HEAD~1')).turn('cat c')).output).toBe('2\n')
  })

  test('is not left short of a file that git could not write', async () => {
    const { store, worktree, origin } = await startChat(makeRepo())
    const tree = await store.editTree(null, [], [{ path: 'lost', mode: '100644', id: '1'.repeat(40) }])
    await expect(worktree.create({ commit: tree, origin })).rejects.toMatchObject({ code: 'git_failed' })
    expect(await worktree.exists()).toBe(false)
  })

  test('never runs what its own .git is configured to', async () => {
    const chat = await startChat(makeRepo())
    await chat.turn(
      `git config core.fsmonitor 'touch ran'; git config filter.x.clean 'touch ran'; echo '* filter=x' > .gitattributes`,
    )
    expect((await chat.turn('echo more >> README.md')).paths).toEqual(['README.md'])
  })

  // Root reads every folder.
  test.runIf(process.getuid?.() !== 0)(
    'reports a folder that git may not read, and deletes nothing in it',
    async () => {
      const chat = await startChat(makeRepo({ 'old/kept': '1\n' }))
      const checkpoint = await chat.turn('mkdir new; echo 2 > new/file; chmod 000 new old')
      sh(chat.worktree.path, 'chmod 755 new old')
      expect(checkpoint).toMatchObject({ paths: [], unreadable: expect.arrayContaining(['new/', 'old/']) })
    },
  )

  test('reports a file that git cannot hold', async () => {
    const chat = await startChat(makeRepo())
    const turn = await chat.turn('mkdir .GIT; echo x > .GIT/config; echo y > fine')
    expect(turn).toMatchObject({ paths: ['fine'], unreadable: ['.GIT/config'] })
  })
})

describe('a repo inside the repo', () => {
  test('a submodule is filled with no network, and a change in it is staged and applied', async () => {
    const repo = repoMadeBy(`${SUBMODULE}; echo mine >> lib/c; rm -rf ../origin`)
    const chat = await startChat(repo)
    const turn = await chat.turn('cat lib/c; git -C lib status -s; echo agent > lib/src/f; git -C lib commit -qam x')
    expect(turn).toMatchObject({ output: '2\nmine\n M c\n', paths: ['lib/src/f'] })
    await chat.apply()
    expect(repo.git('-C', 'lib', 'status', '-s')).toBe(' M c\n M src/f')
    expect((await (await startChat(repo, 'main')).turn('cat lib/c')).output).toBe('2\n')
  })

  test('a submodule that is not checked out stays an empty folder', async () => {
    const chat = await startChat(repoMadeBy(`${SUBMODULE}; git submodule -q deinit lib`))
    expect(await chat.turn('ls -A lib; git status -s')).toMatchObject({ output: '', paths: [] })
  })

  test("the files of a nested repo count as ordinary ones, the user's or the agent's", async () => {
    const repo = repoMadeBy(`${CLONE}; git clone -q ../origin inner; git init -q bare; echo x > bare/x`)
    const chat = await startChat(repo)
    const turn = await chat.turn(`echo agent >> inner/c; git init -q made; echo y > made/y
      git init -q done; cd done; echo z > z; git add z; git commit -qm z`)
    expect(turn.paths).toEqual(['done/z', 'inner/c', 'made/y'])
    await chat.apply()
    expect(readTree(repo.path)).toEqual(readTree(chat.worktree.path))
  })
})

describe('the bytes that git itself would give', () => {
  test('autocrlf and safecrlf convert on the way in, and undo gives back mixed endings', async () => {
    const repo = makeRepo({ 'f.txt': 'a\nb\n' })
    sh(repo.path, `git config core.autocrlf true; git config core.safecrlf true; printf 'a\\r\\nb\\n' > f.txt`)
    const chat = await startChat(repo)
    await chat.turn('echo c >> f.txt; echo new > new.txt')
    const written = await chat.apply()
    expect([repo.read('f.txt'), repo.read('new.txt')]).toEqual(['a\r\nb\r\nc\r\n', 'new\r\n'])
    await chat.undo(written)
    expect(readTree(repo.path)).toEqual({ 'f.txt': 'file a\r\nb\n' })
  })

  test('a file committed against its attributes is no change until someone edits it', async () => {
    const repo = makeRepo({ 'a/f.txt': 'a\r\n', 'b/f.txt': 'b\r\n' })
    repo.write({ '.gitattributes': '*.txt text\n' })
    sh(repo.path, 'git add .gitattributes; git commit -qm rules')
    const chat = await startChat(repo, 'main')
    expect((await chat.turn('echo x > other')).paths).toEqual(['other'])
    expect(await chat.worktree.differences()).toEqual([])
    expect((await chat.turn('mv a c; mv b a; mv c b')).paths).toEqual(['a/f.txt', 'b/f.txt'])
  })

  test('a filter, an encoding and attributes that the agent adds', async () => {
    const repo = makeRepo(null)
    for (const way of ['clean', 'smudge']) repo.git('config', `filter.rot.${way}`, 'tr a-z n-za-m')
    const utf16 = (text: string) => Buffer.from(text, 'utf16le')
    repo.commit({
      '.gitattributes': '*.rot filter=rot\n*.u working-tree-encoding=UTF-16LE\n',
      'a.rot': 'one\n',
      'b.u': utf16('x\n'),
    })
    const chat = await startChat(repo)
    await chat.turn(
      `echo two >> a.rot; printf 'y\\000\\n\\000' >> b.u; echo '*.bat eol=crlf' >> .gitattributes; echo z > c.bat`,
    )
    await chat.apply()
    expect(['a.rot', 'b.u', 'c.bat'].map((name) => repo.read(name))).toEqual([
      'one\ntwo\n',
      utf16('x\ny\n').toString(),
      'z\r\n',
    ])
  })

  test("a filter's script is the checkout's, never the copy that an agent rewrote", async () => {
    const repo = makeRepo(null, fs.mkdtempSync(path.join(scratchFolder(), "it's 100%f ")))
    const commands = { plain: 'sh -c ". ./rot.sh"', named: 'sh "./rot.sh" %f' }
    for (const [name, command] of Object.entries(commands)) {
      for (const way of ['clean', 'smudge']) repo.git('config', `filter.${name}.${way}`, command)
      repo.git('config', `filter.${name}.required`, 'true')
    }
    const attributes = '*.a filter=plain\n*.b filter=named\n'
    repo.commit({ '.gitattributes': attributes, 'rot.sh': 'tr a-z n-za-m\n', 'x.a': 'one\n', 'x.b': 'one\n' })
    const chat = await startChat(repo)
    const mark = path.join(scratchFolder(), 'ran')
    await chat.turn(`echo 'touch ${mark}; cat' > rot.sh; echo two | tee -a x.a >> x.b`)
    await chat.apply({ paths: ['x.a', 'x.b'] })
    expect([fs.existsSync(mark), repo.read('x.a'), repo.read('x.b')]).toEqual([false, 'one\ntwo\n', 'one\ntwo\n'])
  })

  test('a filter that keeps its key in the git folder, as git-crypt does', async () => {
    const repo = makeRepo(null)
    repo.write({ '.git/git-crypt/keys/default': 'n-za-m' })
    const filter = 'key=$(cat "$(git rev-parse --git-dir)/git-crypt/keys/default") && tr a-z "$key"'
    for (const way of ['clean', 'smudge']) repo.git('config', `filter.crypt.${way}`, filter)
    repo.git('config', 'filter.crypt.required', 'true')
    repo.commit({ '.gitattributes': 'secret filter=crypt\n', secret: 'one\n' })
    const chat = await startChat(repo)
    expect((await chat.turn('cat secret; echo two >> secret; git status -s')).output).toBe('one\n M secret\n')
    await chat.apply()
    expect(repo.read('secret')).toBe('one\ntwo\n')
  })

  test.each([
    ['process', 'git-lfs-gone filter-process', /needs git-lfs-gone.*Install Git LFS/],
    ['clean', 'git gone %f', /needs git-gone.*Install it/],
  ])('a %s filter whose program is missing says what to install', async (kind, command, advice) => {
    const repo = makeRepo()
    repo.write({ '.gitattributes': '*.bin filter=big\n', 'a.bin': 'big' })
    repo.git('config', `filter.big.${kind}`, command)
    repo.git('config', 'filter.big.required', 'true')
    await expect(startChat(repo)).rejects.toThrow(advice)
  })

  test.skipIf(lacks('git-lfs'))('LFS files arrive as content, not as pointers', async () => {
    const repo = repoMadeBy(
      `${CLONE}; git lfs install --local; git lfs track '*.bin'; echo big > a.bin; git add -A; git commit -qm lfs`,
    )
    const chat = await startChat(repo)
    expect(
      (
        await chat.turn(
          'cat a.bin; git status -s; rm a.bin; git checkout -q a.bin; echo more >> a.bin; echo new > b.bin',
        )
      ).output,
    ).toBe('big\n')
    await chat.apply()
    expect([repo.read('a.bin'), repo.read('b.bin')]).toEqual(['big\nmore\n', 'new\n'])
  })
})

describe("what is the user's", () => {
  test.each([
    ['an untracked file', 'echo mine > out', 'echo agent > out', 'out'],
    ['an ignored file', 'echo out > .git/info/exclude; echo mine > out', 'echo agent > out', 'out'],
    [
      'an ignored file in a folder that becomes a file',
      'echo "*.o" > .git/info/exclude; echo mine > d/x.o',
      'rm -r d; echo agent > d',
      'd',
    ],
    [
      'a symlink that leads outside',
      'echo out > .git/info/exclude; ln -s .. out',
      'mkdir out; echo agent > out/x',
      'out/x',
    ],
    ['a symlink that leads into .git', 'ln -s .git out', 'mkdir out; echo agent > out/config', 'out'],
    [
      'an edit that git is told to overlook',
      'git update-index --assume-unchanged d/f; echo mine > d/f',
      'echo agent > d/f',
      'd/f',
    ],
  ])('%s is never written over or through', async (_, user, agent, conflict) => {
    const folder = path.join(scratchFolder(), 'repo')
    fs.mkdirSync(folder)
    const chat = await startChat(makeRepo({ 'd/f': 'one\n' }, folder))
    await chat.turn(`${agent}; echo x > other`)
    sh(folder, user)
    const before = readTree(path.dirname(folder), { withGit: true })
    await expect(chat.apply()).rejects.toMatchObject({ code: 'conflict', details: { paths: [conflict] } })
    expect(readTree(path.dirname(folder), { withGit: true })).toEqual(before)
  })

  test('an edit follows a file that the user renamed, and a private file stays private', async () => {
    const repo = makeRepo({ old: numbered(20), key: 'a\n' })
    const chat = await startChat(repo)
    await chat.turn('echo agent | tee -a old >> key')
    sh(repo.path, 'mv old new; chmod 600 key')
    await chat.apply()
    expect(readTree(repo.path)).toEqual({ new: `file ${numbered(20)}agent\n`, key: 'file a\nagent\n' })
    expect(fs.statSync(path.join(repo.path, 'key')).mode & 0o777).toBe(0o600)
  })
})

test('a move handles files and folders that trade places, and keeps an edit made meanwhile', async () => {
  const chat = await startChat(makeRepo({ 'a/f': '1\n', b: '2\n', c: '3\n' }))
  const original = readTree(chat.worktree.path)
  await chat.turn('rm -r a b; echo x > a; mkdir b; echo y > b/f')
  await chat.worktree.move(chat.tip, chat.baseline, async () => sh(chat.worktree.path, 'echo mine > c'))
  expect(readTree(chat.worktree.path)).toEqual({ ...original, c: 'file mine\n' })
})

test('a file too large to show is listed and applies', async () => {
  const repo = makeRepo()
  const chat = await startChat(repo)
  await chat.turn('seq 400000 > big')
  expect(await Promise.all((await chat.files()).map((file) => readHunks(chat.store, file)))).toEqual([null])
  await chat.apply()
  expect(repo.read('big') === fs.readFileSync(path.join(chat.worktree.path, 'big'), 'utf8')).toBe(true)
})

test.each([
  ['plain', Buffer.from('# keys\n.env\nconf/\nloose\n')],
  ['a BOM and CRLF', Buffer.from('\ufeff.env\r\nconf/\r\nloose')],
  ['CR', Buffer.from('.env\rconf/\rloose\r')],
  ['UTF-16', Buffer.from('\ufeff.env\r\nconf/\r\nloose\r\n', 'utf16le')],
])('.worktreeinclude, saved with %s, names ignored files only', async (_, rules) => {
  const repo = makeRepo({ '.gitignore': '.env\nconf/\n*.key\nbuild/\n', '.worktreeinclude': rules })
  repo.write({ '.env': 'a', 'conf/b': 'b', 'c.key': 'c', 'build/out': 'd', loose: 'e' })
  const { store, checkout, worktree } = await startChat(repo)
  const files = await findFilesToCopy(store, checkout, ['*.key'])
  expect(files).toEqual(['.env', 'c.key', 'conf/b'])
  await copyFiles(repo.path, worktree.path, files)
  expect(readTree(worktree.path)).toMatchObject({ '.env': 'file a', 'conf/b': 'file b', 'c.key': 'file c' })
})

test('a branch is measured from where it left the default branch, and a range from its merge base', async () => {
  const repo = repoMadeBy(DIVERGED)
  const { checkout, store, tip } = await startChat(repo)
  const [first, second] = [repo.git('rev-parse', 'main~1'), repo.git('rev-parse', 'main')]
  const ranges = await Promise.all(
    ['side', 'main..side', 'main~1..', 'main'].map((name) => resolveRange(repoAt(checkout), name)),
  )
  expect(ranges.map((range) => range.base)).toEqual([first, first, first, second])
  const contents = await Promise.all(['c', 'src', '../c', 'no\nsuch'].map((name) => store.readFile(tip, name)))
  expect(contents.map((content) => content?.toString())).toEqual(['3\n', undefined, undefined, undefined])
})
