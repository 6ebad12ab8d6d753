import { posix } from 'node:path'
import { describeReproduction, findingKey } from '@tenuto/conductor'
import { type Finding, MINUTE_MS, type Reproduction, Severity, TenutoError, within } from '@tenuto/contracts'
import { z } from 'zod'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import { storable } from '../../base/storable.ts'
import type { Caller } from '../../engine/agent-tools.ts'
import type { Kernel } from '../feature.ts'
import { runInCopy } from './command-step.ts'
import { insertFinding, MOST_FINDINGS, matchEarlier, readEarlierFindings, readFindings } from './findings/records.ts'
import type { RunRow } from './run-row.ts'
import type { RunningCommands } from './running-commands.ts'

export const REPRODUCTION_MS = 5 * MINUTE_MS
/** Agents give up on a tool after a minute. */
const WAIT_MS = 45_000
const KEPT_CHARACTERS = 4000
/** The shell's codes for a command that it could not start. */
const NOT_STARTED = [126, 127]

const Words = (most: number): z.ZodString => z.string().trim().min(1).max(most)
const Command = Words(20_000).describe(
  'A shell command that exits non-zero because of this fault, and would exit 0 without it. It runs at the root of a ' +
    "throw-away copy of the code, with the project's set-up and no network, and may write files there.",
)
const Reported = z.object({
  severity: Severity,
  title: Words(200).describe('The fault, in one line'),
  path: Words(1000).describe("From the repository's root"),
  line: z.number().int().min(1),
  detail: Words(8000).describe('When it goes wrong, what follows, and the fix'),
  command: Command.optional(),
  same_as: z.string().max(100).optional().describe("The id of the last review's finding that this is"),
})

/** The tools by which a flow's steps keep its findings. */
export class FindingTools {
  readonly #queue = new KeyedQueue()

  constructor(private readonly deps: Kernel & { commands: RunningCommands }) {
    const { tools, sql } = deps
    // They change no file, and some agents would hide them from a read-only session otherwise.
    const forSteps = {
      readOnly: true,
      offeredTo: async ({ group }: Caller) =>
        group !== null && (await sql`select from flow_runs where id = ${group}`).length > 0,
    }
    const id = z.string().max(100)
    tools.add({
      ...forSteps,
      name: 'report_finding',
      needs: 'write project',
      description: "Record a fault in the code. The run's verdict follows from these records.",
      input: Reported,
      run: async (given, caller) => this.#report(await this.#runOf(caller), given, caller),
    })
    tools.add({
      ...forSteps,
      name: 'refute_finding',
      needs: 'write project',
      description: 'Mark a recorded finding as wrong, with the evidence against it.',
      input: z.object({ id, reason: Words(4000) }),
      run: async ({ id, reason }, caller) => this.#refute(await this.#runOf(caller), id, reason),
    })
    tools.add({
      ...forSteps,
      name: 'reproduce_finding',
      needs: 'write project',
      description: 'Back a recorded finding with a command, which is run. You are told what it did.',
      input: z.object({ id, command: Command }),
      run: async ({ id, command }, caller) => {
        const run = await this.#runOf(caller)
        return this.#reproduce(run, await this.#find(run, id), command)
      },
    })
  }

  async #report(
    run: RunRow,
    { same_as, command, ...given }: z.output<typeof Reported>,
    caller: Caller,
  ): Promise<string> {
    const { sql } = this.deps
    const reported = { ...given, path: await this.#checkPlace(run, given), command: null, reproduction: null }
    const [finding, isNew] = await this.#queue.run(run.id, async (): Promise<[Omit<Finding, 'run_id'>, boolean]> => {
      const [all, earlier] = await Promise.all([readFindings(sql, run.id), readEarlierFindings(sql, run.details)])
      const made = matchEarlier(reported, earlier, { sameAs: same_as, recorded: all })
      const same = all.find(
        (each) =>
          (same_as && each.previous_id === same_as) ||
          (findingKey(each) === findingKey(made) && each.line === made.line),
      )
      if (same) {
        await this.#join(same, made, caller)
        return [same, false]
      }
      if (all.length >= MOST_FINDINGS) {
        throw new TenutoError(
          'too_large',
          `A run records at most ${MOST_FINDINGS} findings. Put the rest in your reply.`,
        )
      }
      await insertFinding(sql, run.id, made, caller.task?.id)
      return [made, true]
    })
    const answer = `${isNew ? 'Recorded' : 'It is recorded already'}, with the id ${finding.id}.`
    return command && !finding.command ? `${answer}\n\n${await this.#reproduce(run, finding, command)}` : answer
  }

  /**
   * The verdict must not depend on which of two steps reported it first. It is then neither's own, so that it stays when
   * one of them is run again.
   */
  async #join(known: Finding, again: Omit<Finding, 'run_id'>, { task }: Caller): Promise<void> {
    const isGraver = Severity.options.indexOf(again.severity) < Severity.options.indexOf(known.severity)
    const { severity, detail } = isGraver ? again : known
    const { sql } = this.deps
    const { previous_id, state, reason } = again
    await sql`update flow_findings set severity = ${severity}, detail = ${storable(detail)},
      task_id = case when task_id = ${task?.id ?? null} then task_id end where id = ${known.id}`
    if (!previous_id || known.previous_id) return
    // Only the later report has said which earlier finding this is.
    await sql`update flow_findings set previous_id = ${previous_id}, state = ${state}, reason = ${reason}
      where id = ${known.id} and state = 'open'`
  }

  /** Gives the path as the snapshot has it. */
  async #checkPlace(run: RunRow, { path: given, line }: { path: string; line: number }): Promise<string> {
    const root = `${this.deps.layout.copy(run.project_id, run.id).path}/`
    const path = posix.normalize(given.startsWith(root) ? given.slice(root.length) : given)
    const file = await this.deps.snapshots.readText(run.project_id, run.snapshot, path)
    if (!file) {
      const advice =
        "Give a path from the repository's root. For a file that is gone or missing, give the place that needs it."
      throw new TenutoError('not_found', `The snapshot has no file ${given}. ${advice}`)
    }
    const lines = file.text.replace(/\n$/, '').split('\n').length
    if (file.isWhole && line > lines) throw new TenutoError('invalid_request', `${path} ends at line ${lines}.`)
    return path
  }

  async #refute(run: RunRow, id: string, reason: string): Promise<string> {
    const { path } = await this.#find(run, id)
    if (path === null)
      throw new TenutoError(
        'invalid_state',
        "That comes from the project's checks, so only a person can dismiss it. Say why in your reply.",
      )
    await this.deps
      .sql`update flow_findings set state = 'refuted', reason = ${storable(reason)} where id = ${id} and state = 'open'`
    return 'Refuted.'
  }

  async #reproduce(run: RunRow, { id, path }: Pick<Finding, 'id' | 'path'>, command: string): Promise<string> {
    const { sql, commands } = this.deps
    if (path === null)
      throw new TenutoError('invalid_state', "That comes from the project's checks, and takes no command.")
    if (commands.has(run.id, id)) throw new TenutoError('invalid_state', 'Its last command is still running.')
    let result: Reproduction | undefined
    const ended = commands.start(run.id, id, async (signal) => {
      await sql`update flow_findings set command = ${storable(command)}, reproduction = null where id = ${id}`
      const reproduction = await this.#try(run, command, signal)
      result = reproduction
      return async () =>
        sql`update flow_findings set reproduction = ${JSON.stringify(storable(reproduction))}::text::json where id = ${id}`
    })
    await within(WAIT_MS, ended)
    return result ? describeReproduction(result) : 'The command is still running. Its result will be in the record.'
  }

  async #try(run: RunRow, command: string, signal: AbortSignal): Promise<Reproduction> {
    const notRun = (output: string): Reproduction => ({ status: 'not_run', exit_code: null, output })
    if (run.details.no_commands) return notRun(run.details.no_commands)
    try {
      const options = { timeoutMs: REPRODUCTION_MS, keptCharacters: KEPT_CHARACTERS }
      const { code, output, timedOut } = await runInCopy(this.deps, run, command, options, signal)
      if (code === null || NOT_STARTED.includes(code)) return notRun(timedOut ? 'It timed out.' : output)
      return { status: code === 0 ? 'not_reproduced' : 'reproduced', exit_code: code, output }
    } catch (error) {
      if (signal.aborted || !(error instanceof TenutoError)) throw error
      return notRun(error.message)
    }
  }

  async #runOf({ group }: Caller): Promise<RunRow> {
    const [run] = await this.deps.sql<RunRow[]>`select * from flow_runs where id = ${group} and status = 'running'`
    if (!run) throw new TenutoError('invalid_state', 'Findings belong to a flow that is running.')
    return run
  }

  async #find(run: RunRow, id: string): Promise<Finding> {
    const all = await readFindings(this.deps.sql, run.id)
    const finding = all.find((each) => each.id === id)
    if (finding) return finding
    const known = all.map((each) => `${each.id} (${each.title})`).join(', ') || 'none'
    throw new TenutoError('not_found', `This run has no finding ${id}. Its findings are: ${known}.`)
  }
}
