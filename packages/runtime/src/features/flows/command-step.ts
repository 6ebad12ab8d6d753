import { fillValue, fitOutput, fitStream, type RunState, type Step } from '@tenuto/conductor'
import { type CheckResult, fenced, TenutoError } from '@tenuto/contracts'
import { loadProject } from '../../store/project-row.ts'
import type { ScratchCommand, ScratchRequest, ScratchResult } from '../../workspace/scratch/copy.ts'
import type { Checks } from '../checks/checks.ts'
import type { Kernel } from '../feature.ts'
import { failure, timedOut, timeoutOf } from './agent-step.ts'
import type { NewFinding } from './findings/records.ts'
import { type LoadedRun, type RunRow, roomOf, type StepRow } from './run-row.ts'
import type { StepEnd } from './transitions.ts'

/** Linux takes no longer variable than 128 KiB, with its name. */
export const MAX_VARIABLE_BYTES = 120 * 1024
const QUOTED_CHARACTERS = 500
const NO_CHECKS = "This project has no checks. Set them in the project's settings."

type Dependencies = Pick<Kernel, 'sql' | 'config' | 'scratch'>

export interface CommandEnd {
  end: StepEnd
  findings?: NewFinding[]
}

/** Runs a step whose kind is `command`. */
export async function runCommandStep(
  deps: Dependencies & { checks: Checks },
  { loaded, row, step, state }: { loaded: LoadedRun; row: StepRow; step: Step; state: RunState },
  signal: AbortSignal,
): Promise<CommandEnd> {
  const { run } = loaded
  const room = roomOf(loaded, row)
  if (!step.run) {
    const results = await runChecks(deps, run, signal)
    return results.length > 0 ? checksEnd(results, room) : skipped(step, 'invalid_config', NO_CHECKS)
  }
  const keptCharacters = Math.floor(room / 2)
  const options = { env: variablesOf(step, state), timeoutMs: timeoutOf(deps.config, run, row), keptCharacters }
  const result = await runInCopy(deps, run, step.run, options, signal)
  const { code, stdout, stderr } = result
  const printed = {
    output: fitStream(stdout, keptCharacters),
    stderr: fitStream(stderr, keptCharacters),
    exit_code: code,
  }
  if (result.timedOut) return { end: { ...printed, ...timedOut(deps.config, run, row) } }
  if (code === 0 || (code !== null && step.may_fail)) return { end: { ...printed, status: 'completed' } }
  const how = code === null ? 'was ended by a signal' : `exited with ${code}`
  const said = (stderr.trim() || stdout.trim()).slice(-QUOTED_CHARACTERS)
  return { end: { ...printed, ...failure('command_failed', `Its command ${how}${said ? `: ${said}` : '.'}`) } }
}

/** For a step that cannot run. Checks that a flow depends on are a finding then, so that untested code is not called clear. */
export function skipped(step: Step, code: TenutoError['code'], message: string): CommandEnd {
  const end: StepEnd = { status: 'skipped', note: message, error: { code, message } }
  if (step.run || step.optional) return { end }
  const unplaced = { path: null, line: null, command: null, reproduction: null }
  return { end, findings: [{ ...unplaced, severity: 'high', title: 'The checks did not run', detail: message }] }
}

/** In a fresh scratch copy of the run's snapshot, under the strict sandbox. Throws `command_failed` if the set-up fails. */
export async function runInCopy(
  deps: Dependencies,
  run: RunRow,
  command: string,
  options: ScratchCommand,
  signal: AbortSignal,
): Promise<ScratchResult> {
  return deps.scratch.use(await requestFor(deps, run, signal), (copy) => {
    if (!copy.failedSetup) return copy.run(command, options)
    const said = copy.failedSetup.output.trim().slice(-QUOTED_CHARACTERS)
    throw new TenutoError('command_failed', `The project's set-up, ${copy.failedSetup.command}, failed: ${said}`)
  })
}

/** A chat's own results are used, or waited for, if they are of the very files that the run reads. */
async function runChecks(
  deps: Dependencies & { checks: Checks },
  run: RunRow,
  signal: AbortSignal,
): Promise<CheckResult[]> {
  const { source } = run.details
  const known = source?.kind === 'chat' ? await deps.checks.resultsIfChecked(source.chatId, run.snapshot, signal) : null
  return known ?? deps.scratch.check(await requestFor(deps, run, signal))
}

async function requestFor({ sql }: Dependencies, run: RunRow, signal: AbortSignal): Promise<ScratchRequest> {
  const { head, branch = null } = run.details
  const origin = { branch, commit: head, staged: null, submodules: [] }
  return {
    project: await loadProject(sql, run.project_id),
    commit: run.snapshot,
    origin,
    user: run.id,
    strict: true,
    signal,
  }
}

function variablesOf(step: Step, state: RunState): Record<string, string> {
  const variables = Object.entries(step.env ?? {}).map(([name, template]) => {
    const value = fillValue(template, step, state)
    if (Buffer.byteLength(value) <= MAX_VARIABLE_BYTES) return [name, value]
    throw new TenutoError('too_large', `The variable ${name} is over 120 KiB. Have the command work it out itself.`)
  })
  return Object.fromEntries(variables)
}

/** A check that fails is a finding, so that the verdict follows from it whatever the agents make of it. */
function checksEnd(results: CheckResult[], room: number): CommandEnd {
  const failed = results.filter(({ exit_code }) => exit_code !== 0)
  const sections = results.map(({ command, exit_code, output }) =>
    exit_code === 0 ? `Passed: ${command}` : `Failed: ${command}\n\n${fenced(output)}`,
  )
  const output = fitOutput(sections.join('\n\n'), room, 'Run the checks to see all of it.')
  const findings = failed.map(({ command, exit_code, output }): NewFinding => {
    const title = `The check ${command.slice(0, 200)} fails`
    const reproduction = { status: 'reproduced', exit_code, output } as const
    return { severity: 'high', title, path: null, line: null, detail: '', command, reproduction }
  })
  return {
    end: { status: 'completed', output, exit_code: failed.length > 0 ? (failed[0]?.exit_code ?? 1) : 0 },
    findings,
  }
}
