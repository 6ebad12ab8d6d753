import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'
import { fuzzing } from '../../../test/support/fuzzing.ts'
import { makeRepo, Repo } from '../../../test/support/repo.ts'
import { scratchFolder } from '../../../test/support/scratch.ts'
import { until } from '../../../test/support/wait.ts'
import { isOnLocalDisk } from '../src/files/disk.ts'
import { Git } from '../src/git/git.ts'
import { IndexFile } from '../src/store/index-file.ts'
import { stageAll } from '../src/store/staging.ts'
import { LARGE_INDEX, stageLarge } from '../src/worktree/stage-large.ts'
import { sh, startChat } from './chat-files.ts'
import { makeEdits, someEdits, someFiles } from './random-edits.ts'

type Chat = Awaited<ReturnType<typeof startChat>>

async function commandsOf(work: () => Promise<unknown>): Promise<(string | undefined)[]> {
  const spy = vi.spyOn(Git.prototype, 'run')
  onTestFinished(() => spy.mockRestore())
  await work()
  const commands = spy.mock.calls.map(([[command]]) => command)
  spy.mockRestore()
  return commands
}

/** Stages as in a large worktree, and checks that against `git add` reading every file. Null if it was left to git. */
async function checkedStage({ store, worktree, tip }: Chat): Promise<(string | undefined)[] | null> {
  const file = path.join(store.projectFolder, 'indexes/worktree/index')
  const git = store.git.withIndex(file).withWorkTree(worktree.path)
  const plain = git.withIndex(`${file}.plain`)
  const before = IndexFile.read(file, tip)
  fs.writeFileSync(`${file}.plain`, before.bytes)
  // An index this old is trusted for no file.
  fs.utimesSync(`${file}.plain`, 1, 1)
  let staged: IndexFile | null = null
  const commands = await commandsOf(async () => {
    staged = await stageLarge({ store, git, root: worktree.path, file }, before)
  })
  expect(fs.readFileSync(file).equals((staged ?? before).bytes)).toBe(true)
  if (!staged) await stageAll(git)
  await stageAll(plain)
  fs.copyFileSync(file, `${file}.copy`)
  expect(await git.withIndex(`${file}.copy`).text(['write-tree'])).toBe(await plain.text(['write-tree']))
  return staged && commands
}

async function nextSecond(): Promise<void> {
  const next = (Math.floor(Date.now() / 1000) + 1) * 1000 + 20
  await until('the next second', () => Date.now() > next)
}

test('any edits are staged as git add stages them', () =>
  fc.assert(
    fc.asyncProperty(someFiles, fc.array(someEdits(5), { minLength: 3, maxLength: 3 }), async (files, turns) => {
      const repo = makeRepo({ '.gitignore': '*.log\n' })
      makeEdits(repo.path, 'first', files)
      repo.commit()
      const chat = await startChat(repo)
      for (const [at, edits] of turns.entries()) {
        makeEdits(chat.worktree.path, `turn${at}`, edits)
        await checkedStage(chat)
      }
    }),
    { ...fuzzing(4), endOnFailure: true },
  ))

test.each(['sha1', 'sha256'])(
  'in a %s repo, modes, line endings and filters count as they do for git add',
  async (format) => {
    const repo = new Repo(scratchFolder('repo'))
    repo.git('init', '-q', `--object-format=${format}`)
    sh(repo.path, `printf 'a\\r\\n' > crlf; echo 1 > run; chmod +x run; echo 1 > loud; mkdir d; echo 1 > d/same`)
    repo.commit()
    repo.git('config', 'core.filemode', 'false')
    repo.git('config', 'filter.up.clean', 'tr a-z A-Z')
    repo.write({ '.git/info/attributes': '* text=auto\nloud filter=up\n' })
    const chat = await startChat(repo)
    const scripts = [
      `printf 'b\\r\\n' >> crlf; printf 'c\\r\\n' > new; echo 2 > run; chmod -x run; echo word > loud`,
      ...[2, 3, 4].map((digit) => `echo ${digit} > d/same`),
      'rm d/same; ln -s ../run d/same',
      'rm -r d new',
    ]
    for (const script of scripts) {
      sh(chat.worktree.path, script)
      expect(await checkedStage(chat), script).not.toBeNull()
    }
    for (const script of ['git init -q inner; echo 1 > inner/file', 'rm run; git init -q run; echo 1 > run/file']) {
      sh(chat.worktree.path, script)
      expect(await checkedStage(chat), script).toBeNull()
    }
  },
)

test('folders are not listed again until a name or an ignore rule changes', async () => {
  const edits = [
    'echo > a/b/new',
    'echo > empty/deep/new',
    ': > only/.gitignore',
    ': > a/.gitignore',
    ': > a/b/.gitignore',
    ': > "$STORE/info/exclude"',
    ': > "$GENERAL"',
    'rm a/b/file a/b/.gitignore a/b/own',
  ]
  const start = async (edit: string) => {
    const general = path.join(scratchFolder(), 'ignore')
    fs.writeFileSync(general, 'general\n')
    const repo = makeRepo({ 'a/b/file': '1', 'a/.gitignore': 'tracked\n', '.git/info/exclude': 'excluded\n' })
    repo.git('config', 'core.excludesFile', general)
    const chat = await startChat(repo)
    const run = (script: string) => sh(chat.worktree.path, `STORE=${chat.store.folder} GENERAL=${general}; ${script}`)
    run(`touch a/tracked a/b/own excluded general; printf 'own\\n.gitignore\\n' > a/b/.gitignore`)
    if (/empty|only/.test(edit)) run(`mkdir -p empty/deep only; echo '*' > only/.gitignore; touch only/file`)
    return { edit, chat, run }
  }
  const cases = await Promise.all(edits.map(start))
  await nextSecond()
  for (const { edit, chat, run } of cases) {
    await checkedStage(chat)
    run('echo 2 > a/b/file')
    const commands = await checkedStage(chat)
    if (isOnLocalDisk(chat.worktree.path) && !/empty|only/.test(edit))
      expect(commands).toEqual(['diff-files', 'update-index'])
    run(edit)
    expect(await checkedStage(chat), edit).toContain('ls-files')
  }
})

test('a large worktree is checkpointed with no git add', async () => {
  const repo = makeRepo({ seed: '' })
  const names = `seq ${LARGE_INDEX} | sed "s|.*\\(..\\)$|d\\1/&|; s|^|100644 $(git rev-parse HEAD:seed)\t|"`
  sh(
    repo.path,
    `${names} | git update-index --index-info; git branch large $(git commit-tree -m Large $(git write-tree))`,
  )
  const chat = await startChat(repo, 'large')
  for (const [script, paths] of [
    ['echo 1 > d10/110; rm d11/111; echo 2 > d12/new', ['d10/110', 'd11/111', 'd12/new']],
    ['echo 2 > d10/110', ['d10/110']],
    ['true', []],
  ] as const) {
    const commands = await commandsOf(async () => expect((await chat.turn(script)).paths).toEqual(paths))
    if (isOnLocalDisk(chat.worktree.path)) expect(commands).not.toContain('add')
  }
  expect(await chat.store.git.text(['diff-tree', '-r', '--name-only', chat.baseline, chat.tip])).toBe(
    'd10/110\nd11/111\nd12/new',
  )
  const GIT_INDEX_FILE = path.join(chat.store.projectFolder, 'indexes/worktree/index')
  await chat.store.git.run(['fsck', '--no-dangling', '--cache', chat.tip], { env: { GIT_INDEX_FILE } })
})
