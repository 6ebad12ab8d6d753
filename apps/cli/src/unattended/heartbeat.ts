import type { HeartbeatInfo } from '@tenuto/contracts'
import { color, success } from '../terminal/output.ts'
import { dotted } from '../terminal/words.ts'

export function describeHeartbeat(heartbeat: HeartbeatInfo): string {
  const { file, problem, enabled, interval_ms, active_hours, quiet_windows, notices } = heartbeat
  if (problem) return `${color.red('✗')} ${file}: ${problem}`
  const rules = dotted(
    `after ${interval_ms / 60_000} min idle`,
    active_hours.length > 0 && `active ${active_hours.join(', ')}`,
    quiet_windows.length > 0 && `quiet ${quiet_windows.join(', ')}`,
  )
  return [success(`${file}: ${enabled ? rules : 'off'}`), ...notices.map((text) => color.yellow(`  ${text}`))].join(
    '\n',
  )
}
