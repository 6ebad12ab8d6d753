import { hasCode, TenutoError } from '@tenuto/contracts'
import { isInRoot, noGitIn, withinRoot } from '../git/checkout.ts'
import { History } from './history.ts'
import { readRoots, treeAt } from './roots.ts'
import type { Store } from './store.ts'

type Query<Name extends 'log' | 'show' | 'blame'> = Parameters<History[Name]>[0]

/** The histories of a project's repos. A path chooses its repo, and with none, each answers under its name. */
export class ProjectHistory {
  private constructor(private readonly repos: { root: string; history: History }[]) {}

  /** `files` is what the reader sees: `head`, with any uncommitted or staged work. */
  static async open(store: Store, head: string, files: string): Promise<ProjectHistory> {
    const roots = (await readRoots(store, head)) ?? [{ path: '', commit: head }]
    if (roots.length === 0) throw noGitIn('This project', 'unknown_ref')
    const repos = roots.map(async ({ path, commit }) =>
      commit ? [{ root: path, history: new History(store, commit, await treeAt(store, files, path)) }] : [],
    )
    return new ProjectHistory((await Promise.all(repos)).flat())
  }

  log(query: Query<'log'>): Promise<string> {
    return this.#ask(query.path, (history, path) => history.log({ ...query, path }))
  }

  show(query: Query<'show'>): Promise<string> {
    return this.#ask(query.path, (history, path) => history.show({ ...query, path }))
  }

  blame(query: Query<'blame'>): Promise<string> {
    return this.#ask(query.path, (history, path = '') => history.blame({ ...query, path }))
  }

  async #ask(file: string | undefined, ask: (history: History, path?: string) => Promise<string>): Promise<string> {
    const wanted = file?.replace(/^\.(\/|$)/, '')
    const asked = this.repos.filter(({ root }) => !wanted || isInRoot(root, wanted))
    const answers: string[] = []
    const refusals: unknown[] = []
    for (const { root, history } of asked) {
      try {
        const answer = await ask(history, wanted && withinRoot(root, [wanted])[0])
        answers.push(root && answer && !wanted ? `In ${root}/:\n${answer}` : answer)
      } catch (error) {
        // A commit is in one repo, and the others do not know it.
        if (!hasCode(error, 'unknown_ref')) throw error
        refusals.push(error)
      }
    }
    if (answers.length > 0) return answers.filter(Boolean).join('\n')
    throw refusals[0] ?? new TenutoError('unknown_ref', `${wanted || 'This project'} is in no repo that has commits.`)
  }
}
