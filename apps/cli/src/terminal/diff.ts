import type { ChangedFile, FileDiff, Hunk } from '@tenuto/contracts'
import { color } from './output.ts'
import { printable, printableLine } from './printable.ts'
import { table } from './table.ts'
import { count, dotted } from './words.ts'

const SYMLINK_MODE = '120000'

const MARKS: Record<ChangedFile['operation'], string> = {
  add: color.green('A'),
  modify: color.yellow('M'),
  delete: color.red('D'),
  rename: color.cyan('R'),
}

/** A line for each file, up to `most` of them. */
export function fileSummary(files: ChangedFile[], most = 20): string {
  const rows = files
    .slice(0, most)
    .map((file) => [` ${MARKS[file.operation]}`, nameOf(file), dotted(sizeOf(file), modeOf(file)), agentsOf(file)])
  const more = files.length > most ? `\n${color.dim(`    … and ${count(files.length - most, 'more file')}`)}` : ''
  return table(rows, { elastic: 1 }) + more
}

export function totals(files: ChangedFile[]): string {
  const sum = (key: 'additions' | 'deletions'): number => files.reduce((total, file) => total + file[key], 0)
  return `${count(files.length, 'file')} ${sizeOf({ binary: false, additions: sum('additions'), deletions: sum('deletions') })}`.trimEnd()
}

export function fileHeading(file: FileDiff): string {
  const remarks = dotted(modeOf(file), file.too_large && 'too large to show')
  return [MARKS[file.operation], color.bold(nameOf(file)), sizeOf(file), remarks, agentsOf(file)]
    .filter(Boolean)
    .join('  ')
}

/** With the line numbers that a comment needs: the new file's, or the old one's on a removed line. */
export function hunkLines({ header, lines, old_start, new_start }: Hunk): string {
  const width = String(Math.max(old_start, new_start) + lines.length).length
  let before = old_start
  let after = new_start
  const numbered = lines.map((line) => {
    const number = line.startsWith('\\') ? '' : line.startsWith('-') ? before++ : after++
    if (line.startsWith(' ')) before++
    return `${color.dim(String(number).padStart(width))} ${patchLine(line)}`
  })
  return [color.cyan(printableLine(header)), ...numbered].join('\n')
}

export function patchLine(line: string): string {
  const style = { '+': color.green, '-': color.red, '\\': color.dim }[line.charAt(0)] ?? String
  return style(printable(line))
}

function nameOf({ path, old_path, operation }: ChangedFile): string {
  return printableLine(operation === 'rename' ? `${old_path} → ${path}` : path)
}

function sizeOf({ binary, additions, deletions }: Pick<ChangedFile, 'binary' | 'additions' | 'deletions'>): string {
  if (binary) return color.dim('binary')
  return [additions && color.green(`+${additions}`), deletions && color.red(`-${deletions}`)].filter(Boolean).join(' ')
}

/** A new symlink would otherwise look like a file of one line. */
function modeOf({ old_mode, new_mode }: ChangedFile): string {
  if (old_mode && new_mode && old_mode !== new_mode) return `mode ${old_mode} → ${new_mode}`
  return (new_mode ?? old_mode) === SYMLINK_MODE ? 'symlink' : ''
}

function agentsOf({ agents }: ChangedFile): string {
  return agents.length > 0 ? color.dim(printableLine(agents.join(', '))) : ''
}
