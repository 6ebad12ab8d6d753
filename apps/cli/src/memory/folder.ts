import type { Api } from '@tenuto/client'
import type { ConflictChoice, MemoryFolder } from '@tenuto/contracts'
import { type Invocation, typedPath } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, success } from '../terminal/output.ts'
import { count } from '../terminal/words.ts'

const KEY = ['memory', 'folder']

interface Options {
  off?: boolean
  refill?: boolean
  resolve?: string
  keep?: ConflictChoice['keep']
}

export async function folder(invocation: Invocation, typed: string | undefined, options: Options): Promise<void> {
  const { off, refill, resolve, keep } = options
  if (off && typed) throw new UsageError('Give a folder or --off, not both.')
  if ((resolve === undefined) !== (keep === undefined)) throw new UsageError('--resolve and --keep go together.')
  const { api } = await connect(invocation)
  if (typed || off) await choose(api, typed)
  const state = await (resolve && keep
    ? api.resolveMemoryConflict({ path: resolve, keep })
    : api.syncMemoryFolder({ refill }))
  if (state.paused || state.problems.length + state.conflicts.length > 0) process.exitCode = 1
  report(invocation, state, describe)
}

async function choose(api: Api, typed: string | undefined): Promise<void> {
  const { digest } = await api.getSettings()
  await api.updateSettings(typed ? { digest, set: [{ key: KEY, value: typedPath(typed) }] } : { digest, unset: [KEY] })
}

function describe({ folder, files, paused, problems, conflicts }: MemoryFolder): string {
  if (!folder) return 'Memory has no folder. Give it one with `tenuto memory folder PATH`.'
  if (paused) return color.yellow(paused)
  const lines = [
    ...problems.map(({ path, line, message }) => `${color.red(`${path}:${line}:`)} ${message}`),
    ...conflicts.map(({ path }) => `${color.yellow(`${path}:`)} This edit met a change in memory.`),
    ...(conflicts.length > 0
      ? ['Settle each with `tenuto memory folder --resolve FILE --keep file` or `--keep memory`.']
      : []),
  ]
  const summary = `${folder} has ${count(files, 'file')} in step with memory.`
  return [...lines, lines.length > 0 ? summary : success(summary)].join('\n')
}
