import { describeWakeRules, type HeartbeatInfo } from '@tenuto/contracts'
import { color, success } from '../terminal/output.ts'

export function describeHeartbeat(heartbeat: HeartbeatInfo): string {
  const { file, problem, enabled, notices } = heartbeat
  if (problem) return `${color.red('✗')} ${file}: ${problem}`
  const rules = enabled ? describeWakeRules(heartbeat) : 'off'
  return [success(`${file}: ${rules}`), ...notices.map((text) => color.yellow(`  ${text}`))].join('\n')
}
