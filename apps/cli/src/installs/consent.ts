import { existsSync } from 'node:fs'
import type { Installed, InstallPreview } from '@tenuto/contracts'
import { type Invocation, typedPath } from '../action.ts'
import { patchLine } from '../terminal/diff.ts'
import { color, note } from '../terminal/output.ts'
import { printable } from '../terminal/printable.ts'

/** A path is made whole here, since the daemon does not know where the command was typed. */
export function sourceOf(typed: string): string {
  return /^(\.\.?(\/|$)|~|\/)/.test(typed) || (typed !== '' && existsSync(typed)) ? typedPath(typed) : typed
}

export function show({ json }: Invocation, { summary, diff }: InstallPreview, withDiff = false): void {
  if (json) return
  note(`${printable(summary)}\n`)
  if (withDiff && diff) note(`${printable(diff).split('\n').map(patchLine).join('\n')}\n`)
}

export function stateOf({ enabled, problem }: Installed): string {
  return problem ? color.red('not in force') : enabled ? color.green('enabled') : color.dim('disabled')
}

export function originOf({ source, commit }: Installed): string {
  return commit ? `${source} at ${commit.slice(0, 8)}` : source
}
