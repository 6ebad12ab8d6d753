import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'
import { fuzzing } from '../../../test/support/fuzzing.ts'
import { makeRepo } from '../../../test/support/repo.ts'
import { scratchFolder } from '../../../test/support/scratch.ts'
import { Git } from '../src/git/git.ts'
import { listRefs } from '../src/git/refs.ts'
import { listChanges, openCheckout, repoAt, Store, treeAt } from '../src/index.ts'
import { withTreeAt } from '../src/store/roots.ts'
import { sh } from './chat-files.ts'

const PATHS = ['a', 'a/b', 'a/b/c', 'a.b', 'a-b/c', 'a0', 'd/e f', 'd/.gitignore']
const MODES = ['100644', '100755', '120000']

async function storeOf(folder: string): Promise<Store> {
  const store = new Store(scratchFolder('project'))
  await store.refresh(openCheckout({ path: folder }))
  return store
}

function watchGit() {
  const run = vi.spyOn(Git.prototype, 'run')
  onTestFinished(() => run.mockRestore())
  return () => run.mock.calls.splice(0).map(([[command]]) => command)
}

test('loose objects are read, compared and edited with no git, just as git does packed ones', async () => {
  const repo = makeRepo({ 'a/b/c': '1', 'a.b': '2', 'a-b/c': '3', 'é/ü': '', 'kept/file': '4' })
  const [head = '', blob = ''] = repo.git('rev-parse', 'HEAD', 'HEAD:kept/file').split('\n')
  const loose = await storeOf(repo.path)
  repo.git('gc', '-q')
  const packed = await storeOf(repo.path)
  const commands = watchGit()
  const place = fc.constantFrom(...PATHS)
  const entry = fc.record({ path: place, mode: fc.constantFrom(...MODES), id: fc.constant(blob) })
  const few = { maxLength: 4 }
  const property = fc.asyncProperty(fc.array(place, few), fc.array(entry, few), place, async (removed, added, at) => {
    const answersOf = async (store: Store) => {
      const tree = await store.editTree(head, removed, added)
      return [
        tree,
        await listChanges(store, head, tree, { renames: false }),
        await store.entries(head),
        await store.findFile(head, at),
        await store.readObjects([`${head}:${at}`, `${head}:é/ü`, `${head}^{tree}`, head]),
        await withTreeAt(store, head, at, await treeAt(store, head, 'kept')),
        await store.sizes([blob, head]),
      ]
    }
    const answers = await answersOf(loose)
    expect(commands()).toEqual([])
    expect(answers).toEqual(await answersOf(packed))
    expect(commands()).toContain('read-tree')
  })
  await fc.assert(property, fuzzing(8))
  await loose.git.run(['fsck', '--strict', '--no-dangling'])
})

test('a name that git refuses gets into no tree, and a damaged object is not read', async () => {
  const repo = makeRepo({ file: 'some words' })
  const [head = '', id = ''] = repo.git('rev-parse', 'HEAD', 'HEAD:file').split('\n')
  const store = await storeOf(repo.path)
  for (const name of ['.git/config', 'a/.GIT', '.git /x', 'git~1/x', '../x', 'a//b', '.gitmodules']) {
    const tree = await store.editTree(head, [], [{ path: name, mode: '120000', id }])
    expect(await listChanges(store, head, tree), name).toEqual([])
  }
  const file = path.join(store.folder, 'objects', id.slice(0, 2), id.slice(2))
  const start = fs.readFileSync(file).subarray(0, -6)
  fs.rmSync(file)
  fs.writeFileSync(file, start)
  await expect(store.readBlob(id)).rejects.toMatchObject({ code: 'git_failed' })
})

test('refs are listed as git lists them, by git itself only if one is unusual', async () => {
  const repo = makeRepo(null)
  const commands = watchGit()
  for (const [script, expected] of [
    ['true', []],
    ['git commit -qm 1 --allow-empty; git tag -am Tag v1; git branch a/b; git branch a-b; git branch é; git gc -q', []],
    ['git commit -qm 2 --allow-empty; git branch a.b; git update-ref refs/remotes/origin/main HEAD', []],
    ['git symbolic-ref refs/remotes/origin/HEAD refs/remotes/origin/main; git update-ref refs/notes/x HEAD', []],
    ['git update-ref -d refs/remotes/origin/main', ['for-each-ref']],
    ['rm -r .git/refs/remotes; cp .git/refs/heads/main .git/refs/heads/main.lock', ['for-each-ref']],
    ['rm .git/refs/heads/main.lock; touch .git/refs/heads/empty', ['for-each-ref']],
  ] as const) {
    const list = "git for-each-ref --format='%(objectname) %(refname)' refs/heads refs/tags refs/remotes"
    const listed = sh(repo.path, `${script}; ${list}`)
    expect([String(await listRefs(repoAt(openCheckout(repo)))), commands()], script).toEqual([listed, expected])
  }
})
