import path from 'node:path'
import { listChanges, type Store } from '@tenuto/worktrees'
import type { CheckRun } from './run-row.ts'

/** As in `.gitignore`. */
const USUAL_TEST_FILES = [
  ...['test/', 'tests/', 'spec/', 'specs/', '__tests__/', '__snapshots__/', '__mocks__/', 'testdata/', 'e2e/'],
  ...['*.test.*', '*.spec.*', '*.test-d.*', '*_test.*', '*_spec.*', 'test_*.*', 'test-*.*', 'test.*', 'tests.*'],
  ...['conftest.py', '*Test.*', '*Tests.*', '*.bats', '*.t'],
]

/** The baseline with just the test files as the change left them. Null if it adds or edits none. */
export async function testsAlone(
  store: Store,
  { baseline, checkpoint }: Pick<CheckRun, 'baseline' | 'checkpoint'>,
  patterns = USUAL_TEST_FILES,
): Promise<string | null> {
  const changes = await listChanges(store, baseline, checkpoint, { renames: false })
  const tests = await matching(store, [baseline, checkpoint], patterns)
  const ofTests = changes.filter((change) => tests.has(change.path))
  const written = ofTests.flatMap(({ after }) => after ?? [])
  if (written.length === 0) return null
  const removed = ofTests.flatMap((change) => (change.after ? [] : change.path))
  return store.commit(await store.editTree(baseline, removed, written), [baseline], 'The tests alone')
}

/** Git matches the patterns, so that they mean just what they do in `.gitignore`. */
function matching(store: Store, commits: string[], patterns: string[]): Promise<Set<string>> {
  return store.withScratch(async (scratch) => {
    const git = store.git.withIndex(path.join(scratch, 'index')).withWorkTree(scratch)
    const lists: string[] = []
    for (const commit of patterns.length > 0 ? commits : []) {
      await git.run(['read-tree', commit])
      lists.push(await git.text(['ls-files', '-z', '--cached', '--ignored', ...patterns.map((p) => `--exclude=${p}`)]))
    }
    return new Set(lists.join('').split('\0'))
  })
}
