import path from 'node:path'
import {
  type Config,
  Duration,
  describeInterval,
  type HeartbeatInfo,
  localTimeZone,
  messageOf,
  TimeZone,
} from '@tenuto/contracts'
import { checkFields, splitFrontMatter } from '@tenuto/formats'
import { z } from 'zod'
import { loadConfig } from '../../base/config.ts'
import { readText } from '../../base/text-file.ts'
import { namesIn } from '../../store/agent-files.ts'
import { type Hours, parseWindow } from './windows.ts'

export const LONGEST_GUIDANCE = 16_000
const USUAL_INTERVAL_MS = 1_800_000

const Windows = z
  .union(
    [z.string().transform((one) => [one]), z.array(z.string())],
    'expected a window such as "09:00-18:00", or a list',
  )
  .default([])

const Fields = z.strictObject({
  enabled: z.union([z.boolean(), z.stringbool()], 'expected true or false').default(true),
  min_interval: Duration.optional(),
  time_zone: TimeZone.optional(),
  active_hours: Windows,
  quiet_windows: Windows,
})

export interface Heartbeat extends HeartbeatInfo {
  hours: Hours
  guidance: string
}

/** The home's `agents/NAME/HEARTBEAT.md` files. They are read at each use, so an edit needs no restart. */
export function readHeartbeats(home: string, bounds: Config['wakes']): Heartbeat[] {
  const agents = path.join(home, 'agents')
  return namesIn(agents).flatMap((agent) => {
    const name = namesIn(path.join(agents, agent)).find((each) => each.toLowerCase() === 'heartbeat.md')
    return name ? readHeartbeat(path.join(agents, agent, name), bounds) : []
  })
}

export function validateHeartbeat(file: string, home: string): HeartbeatInfo {
  return infoOf(readHeartbeat(file, loadConfig(home).wakes))
}

/** It never throws: a file with a mistake gives a heartbeat that is off, with its problem. */
function readHeartbeat(file: string, bounds: Config['wakes']): Heartbeat {
  const place = { agent: path.basename(path.dirname(file)), file }
  try {
    return { ...place, ...parse(readText(file), bounds), problem: null }
  } catch (error) {
    const off = { enabled: false, interval_ms: clamp(USUAL_INTERVAL_MS, bounds), active_hours: [], quiet_windows: [] }
    return { ...place, ...off, notices: [], hours: { active: [], quiet: [] }, guidance: '', problem: messageOf(error) }
  }
}

export function infoOf({ hours: _, guidance: __, ...info }: Heartbeat): HeartbeatInfo {
  return info
}

function parse(text: string | null, bounds: Config['wakes']): Omit<Heartbeat, 'agent' | 'file' | 'problem'> {
  if (text === null) throw new Error('there is no such file')
  const { fields, body } = splitFrontMatter(text)
  if (Object.keys(fields).length === 0)
    throw new Error('expected front matter, such as "enabled: true" between lines of ---')
  const given = checkFields(Fields, fields)
  const { enabled, min_interval: wanted, time_zone = localTimeZone() } = given
  if (enabled && body === '') throw new Error('expected guidance for the agent below the front matter')
  if (body.length > LONGEST_GUIDANCE) throw new Error(`expected at most ${LONGEST_GUIDANCE} characters of guidance`)
  const active = given.active_hours.map((window) => parseWindow(window, time_zone))
  const quiet = given.quiet_windows.map((window) => parseWindow(window, time_zone))
  const interval = clamp(wanted ?? USUAL_INTERVAL_MS, bounds)
  const notices = [
    wanted && wanted !== interval && clampNotice(wanted, interval),
    enabled && !bounds.enabled && 'wakes.enabled is false in config.toml, so no agent is woken.',
  ]
  return {
    enabled: enabled && bounds.enabled,
    interval_ms: interval,
    active_hours: active.map((window) => window.text),
    quiet_windows: quiet.map((window) => window.text),
    notices: notices.filter((notice) => typeof notice === 'string'),
    hours: { active, quiet },
    guidance: body,
  }
}

function clamp(interval: number, bounds: Config['wakes']): number {
  return Math.min(Math.max(interval, bounds.min_interval), bounds.max_interval)
}

function clampNotice(wanted: number, used: number): string {
  const bound = wanted < used ? 'below wakes.min_interval' : 'above wakes.max_interval'
  return `min_interval is ${bound} in config.toml, so ${describeInterval(used)} is used.`
}
