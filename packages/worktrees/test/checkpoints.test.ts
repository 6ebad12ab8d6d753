import { expect, onTestFinished, test, vi } from 'vitest'
import { makeRepo, Repo } from '../../../test/support/repo.ts'
import { scratchFolder } from '../../../test/support/scratch.ts'
import { listChanges, takeChanges } from '../src/diff/diff.ts'
import { splitRecords } from '../src/files/file-names.ts'
import { Git } from '../src/git/git.ts'
import { snapshotCheckout } from '../src/index.ts'
import { hasObject } from '../src/store/loose-objects.ts'
import { sh, startChat } from './chat-files.ts'

type Chat = Awaited<ReturnType<typeof startChat>>

/** Checks the turn's checkpoint against git's own work, and gives the git commands that it ran. */
async function checkedTurn(chat: Chat, script: string): Promise<(string | undefined)[]> {
  const previous = chat.tip
  const spy = vi.spyOn(Git.prototype, 'run')
  onTestFinished(() => spy.mockRestore())
  const { commit, paths } = await chat.turn(script, chat.baseline)
  const commands = spy.mock.calls.map(([[command]]) => command)
  spy.mockRestore()
  const tree = sh(
    chat.worktree.path,
    'export GIT_INDEX_FILE=$(mktemp -u); git add -A; git write-tree; rm $GIT_INDEX_FILE',
  )
  const asked = async (from: string, to: string) =>
    takeChanges(splitRecords(await chat.store.git.bytes(['diff-tree', '-r', '-z', '--raw', from, to])).reverse())
  expect(await asked(commit, tree.trim())).toEqual([])
  expect(paths).toEqual((await asked(previous, commit)).map((change) => change.path))
  expect(await listChanges(chat.store, commit, chat.baseline, { renames: false })).toEqual(
    await asked(commit, chat.baseline),
  )
  await chat.store.git.run(['fsck', '--no-dangling', commit])
  return commands
}

test.each(['sha1', 'sha256'])(
  'a checkpoint in a %s repo starts git once, and has the trees that git makes',
  async (format) => {
    const repo = new Repo(scratchFolder('repo'))
    repo.git('init', '-q', `--object-format=${format}`)
    repo.commit({ 'a/b/c': '1', 'a.b': '2', 'a-b/c': '3', a0: '4', 'same/b/c': '1' })
    const chat = await startChat(repo)
    const scripts = [
      'echo more >> a/b/c; chmod +x a.b; rm a0; ln -s a a0',
      'rm -r a-b a.b; echo file > a-b; mkdir -p a.b/deep/er; echo folder > a.b/deep/er/est',
      `for name in 'é ü' "$(printf 'not\\377utf8')" "$(printf 'two\\nlines')" '100644 x'; do mkdir "$name"; echo > "$name/$name"; done`,
      'for n in $(seq 16); do echo > "$(printf "%0$n"d 0)"; done; mv same other',
      'for n in $(seq 300); do mkdir -p many/$n; echo $n > many/$n/file; done',
      'echo last > many/1/last; echo first > many/2/a; rm many/3/file; echo z > z',
      'rm z many/1/last',
      'rm -r ./*',
      'echo again > file',
    ]
    for (const script of scripts) expect(await checkedTurn(chat, script), script).toEqual(['add'])
    expect(await chat.store.git.text(['rev-list', '--count', `${chat.baseline}..${chat.tip}`])).toBe(
      `${scripts.length}`,
    )
  },
)

test('a commit with a tree that no index would give is followed by whole checkpoints', async () => {
  const repo = makeRepo({ 'odd/file': '1', other: '2' })
  const odd = `(git ls-tree HEAD:odd; printf '040000 tree %s\\tempty\\n' $(git mktree < /dev/null)) | git mktree`
  const top = `(git ls-tree HEAD other; printf '040000 tree %s\\todd\\n' $( ${odd})) | git mktree`
  sh(repo.path, `git branch odd $(git commit-tree -m Odd $( ${top}))`)
  const chat = await startChat(repo, 'odd')
  for (const script of ['touch odd/file', 'echo 1 >> other', 'echo 2 >> odd/file']) await checkedTurn(chat, script)
})

test('an object is found with no git, loose or packed, and a commit on one that is missing is refused', async () => {
  const repo = makeRepo(Object.fromEntries(Array.from({ length: 600 }, (_, at) => [`f${at}`, `${at}`])))
  repo.git('gc', '-q')
  const { store, tip } = await startChat(repo)
  const ids = [tip, ...(await store.entries(tip)).map((entry) => entry.id)]
  const missing = ids.map((id) => `${id.slice(0, -4)}${id.endsWith('0000') ? '1111' : '0000'}`)
  expect(ids.filter((id) => !hasObject(store, id))).toEqual([])
  expect(missing.filter((id) => hasObject(store, id))).toEqual([])
  await expect(store.commit(tip, [missing[0]], 'Orphan')).rejects.toMatchObject({ code: 'git_failed' })
})

test('a snapshot is whole though a prune that was cut short left only the top of its tree', async () => {
  const repo = makeRepo({ 'one/two/file': '1' })
  repo.write({ 'one/two/file': 'edited' })
  const { store, checkout, tip } = await startChat(repo)
  const inner = await store.git.text(['rev-parse', `${tip}:one/two`])
  sh(store.folder, `rm -f objects/${inner.slice(0, 2)}/${inner.slice(2)}`)
  const { commit } = await snapshotCheckout(store, checkout)
  expect(String(await store.readFile(commit, 'one/two/file'))).toBe('edited')
})

test('what a checkpoint had staged when it was cut short is in the next one', async () => {
  const chat = await startChat(makeRepo({ 'one/file': '1', 'two/file': '2' }))
  sh(chat.worktree.path, 'echo more >> one/file')
  const index = `${chat.store.projectFolder}/indexes/worktree/index`
  await chat.store.git.withIndex(index).withWorkTree(chat.worktree.path).run(['add', '--all'])
  expect(await checkedTurn(chat, 'echo more >> two/file')).toContain('write-tree')
  expect(await checkedTurn(chat, 'echo again >> two/file')).toEqual(['add'])
})
