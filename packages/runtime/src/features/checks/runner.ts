import type { CheckItem, CheckResult, Proof } from '@tenuto/contracts'
import { LRUCache } from 'lru-cache'
import { ownerOf } from '../../workspace/stage.ts'
import type { ChatFiles } from '../../workspace/stages.ts'
import type { Kernel } from '../feature.ts'
import { testsAlone } from './proof.ts'
import { type CheckRun, itemsOf, toItem } from './run-row.ts'
import { failsAlike } from './same-failure.ts'

/** Long enough for the rounds of one fix, and short enough that a service which was down is soon forgotten. */
const BASELINE_KEPT_MS = 10 * 60_000

export type CheckOutcome = Pick<CheckRun, 'items' | 'proof'>

interface Job extends Pick<ChatFiles, 'project' | 'store'> {
  run: CheckRun
  signal: AbortSignal
}

/** Finds out what a run asks: the results, how the baseline does where they fail, and the proof. */
export class CheckRunner {
  readonly #ofBaselines = new LRUCache<string, CheckResult[]>({ max: 100, ttl: BASELINE_KEPT_MS })

  constructor(private readonly deps: Pick<Kernel, 'sql' | 'settings' | 'stages' | 'scratch'>) {}

  async execute(run: CheckRun, signal: AbortSignal): Promise<CheckOutcome> {
    const { project, store } = await this.deps.stages.read(run.chat_id)
    const job = { project, store, run, signal }
    const results = await this.#check(job, run.checkpoint, run.commands, (sofar) =>
      this.#show(run, itemsOf(run.commands, sofar, 'running')),
    )
    await this.#show(run, results.map(toItem))
    const items = await this.#compareWithBaseline(job, results)
    return { items, proof: run.prove ? await this.#prove(job, results) : null }
  }

  /** A timeout is not waited for twice. */
  async #compareWithBaseline(job: Job, results: CheckResult[]): Promise<CheckItem[]> {
    const failures = results.filter(({ exit_code }) => exit_code)
    const before = await this.#onBaseline(job, failures)
    return results.map((result) => {
      if (!failures.includes(result)) return toItem(result)
      // A set-up that failed here, and has no result there, passed.
      const other = before.find(({ command }) => command === result.command)
      if (!other && !job.run.commands.includes(result.command)) return { ...toItem(result), baseline: 'passes' }
      if (other?.exit_code === 0) return { ...toItem(result), baseline: 'passes' }
      return { ...toItem(result), baseline: other && failsAlike(result, other) ? 'fails_alike' : 'fails_otherwise' }
    })
  }

  /** A failure that the baseline has without the new tests is not theirs. */
  async #prove(job: Job, results: CheckResult[]): Promise<Proof> {
    const { settings, stages } = this.deps
    const { run, project, store } = job
    const commit = await stages.locks.share(project.id, run.chat_id, async () => {
      const made = await testsAlone(store, run, settings.read(project).test_files)
      if (made) await store.pin(ownerOf(run.chat_id), 'proof', made)
      return made
    })
    if (!commit) return 'no_tests'
    if (results.some(({ exit_code }) => exit_code !== 0)) return 'fails_with'
    const without = await this.#check(job, commit, run.commands)
    const failures = without.filter(({ command, exit_code }) => exit_code !== 0 && run.commands.includes(command))
    const before = await this.#onBaseline(job, failures)
    const isNew = (failure: CheckResult): boolean =>
      !before.some((other) => other.command === failure.command && failsAlike(failure, other))
    return failures.some(isNew) ? 'proven' : 'passes_without'
  }

  /** A run that a person asked for takes nothing from memory. */
  async #onBaseline(job: Job, failures: CheckResult[]): Promise<CheckResult[]> {
    const { baseline, checkpoint, commands, task_id } = job.run
    if (failures.length === 0 || baseline === checkpoint) return failures
    const failed = commands.filter((each) => failures.some(({ command }) => command === each))
    const { setup, env } = this.deps.settings.read(job.project)
    const key = JSON.stringify([job.project.id, baseline, failed, setup, env])
    const known = task_id === null ? undefined : this.#ofBaselines.get(key)
    if (known) return known
    // Where only the set-up failed, only that is run.
    const results = await this.#check(job, baseline, failed.length > 0 ? failed : ['true'])
    this.#ofBaselines.set(key, results)
    return results
  }

  #check(
    { project, run, signal }: Job,
    commit: string,
    commands: string[],
    onProgress?: (results: CheckResult[]) => Promise<unknown>,
  ): Promise<CheckResult[]> {
    const request = { project, commit, origin: run.origin, user: run.chat_id, signal, commands, onProgress }
    return this.deps.scratch.check(request)
  }

  async #show({ id }: CheckRun, items: CheckItem[]): Promise<void> {
    await this.deps.sql`update check_runs set items = ${JSON.stringify(items)}::text::json where id = ${id}`
  }
}
