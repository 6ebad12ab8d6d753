import path from 'node:path'
import {
  ANY_AGENT,
  type Config,
  Duration,
  describeInterval,
  type HeartbeatInfo,
  isSameAgent,
  localTimeZone,
  messageOf,
  TenutoError,
  TimeZone,
} from '@tenuto/contracts'
import { checkFields, splitFrontMatter } from '@tenuto/formats'
import { z } from 'zod'
import { loadConfig } from '../../base/config.ts'
import { expandPath } from '../../base/paths.ts'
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

/** Settings outside the front matter would be read as guidance, and the agent woken at all hours. */
const MISPLACED = new RegExp(`^(${Object.keys(Fields.shape).join('|')}):`, 'im')
/** A blank line, a heading, a rule, the mark of a fence, or an item with no words. */
const IDLE_LINE = /^(#+(\s.*)?|[-*_=]*|(```|~~~)[\w-]*|([-*+]|\d+[.)])\s*(\[[ x]?\])?)$/i

export interface Heartbeat extends HeartbeatInfo {
  hours: Hours
  /** Empty if the file asks for nothing. */
  guidance: string
}

/** The home's `agents/NAME/HEARTBEAT.md` files, and the workspace's. They are read at each use, so an edit needs no restart. */
export function readHeartbeats(home: string, config: Config): Heartbeat[] {
  const agents = path.join(home, 'agents')
  return [...namesIn(agents).map((agent) => path.join(agents, agent)), workspaceOf(home, config)].flatMap((folder) => {
    const name = nameIn(folder)
    return name ? readHeartbeat(path.join(folder, name), home, config) : []
  })
}

export function validateHeartbeat(file: string, home: string): HeartbeatInfo {
  return infoOf(readHeartbeat(file, home, loadConfig(home)))
}

/** Where an agent's file is, in whichever letter case, or else would go. */
export function heartbeatPath(agent: string, home: string, config: Config): string {
  if (agent !== ANY_AGENT && !/^[\p{L}\p{N}_][^/\\\p{C}]{0,59}$/u.test(agent)) {
    throw new TenutoError('invalid_request', "That is no agent's name. `tenuto agents` lists them.")
  }
  const agents = path.join(home, 'agents')
  const own = namesIn(agents).find((each) => isSameAgent(each, agent)) ?? agent
  const folder = agent === ANY_AGENT ? workspaceOf(home, config) : path.join(agents, own)
  return path.join(folder, nameIn(folder) ?? 'HEARTBEAT.md')
}

/** Throws `invalid_request` for a text that would turn its agent's wakes off. */
export function checkHeartbeat(text: string, config: Config): void {
  try {
    parse(text, config.wakes)
  } catch (cause) {
    throw new TenutoError('invalid_request', `This was not saved, since it has a mistake: ${messageOf(cause)}`, {
      cause,
    })
  }
}

function nameIn(folder: string): string | undefined {
  return namesIn(folder).find((each) => each.toLowerCase() === 'heartbeat.md')
}

function workspaceOf(home: string, config: Config): string {
  return expandPath(config.memory.workspace, home)
}

/** It never throws: a file with a mistake gives a heartbeat that is off, with its problem. */
function readHeartbeat(file: string, home: string, config: Config): Heartbeat {
  const folder = path.dirname(file)
  const place = { agent: folder === workspaceOf(home, config) ? ANY_AGENT : path.basename(folder), file }
  const bounds = config.wakes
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
  if (Object.keys(fields).length === 0 && MISPLACED.test(body)) {
    throw new Error('its settings must be the first thing in it, between two lines of ---')
  }
  // OpenClaw's template has these, for its own documentation.
  const { title: _, summary: __, read_when: ___, ...settings } = fields
  const given = checkFields(Fields, settings)
  const { enabled, min_interval: wanted, time_zone = localTimeZone() } = given
  const isIdle = asksNothing(body)
  if (body.length > LONGEST_GUIDANCE) throw new Error(`expected at most ${LONGEST_GUIDANCE} characters of guidance`)
  const active = given.active_hours.map((window) => parseWindow(window, time_zone))
  const quiet = given.quiet_windows.map((window) => parseWindow(window, time_zone))
  const interval = clamp(wanted ?? USUAL_INTERVAL_MS, bounds)
  const notices = [
    wanted && wanted !== interval && clampNotice(wanted, interval),
    enabled && isIdle && 'It asks for nothing, so nobody is woken.',
    /^tasks:/m.test(body) && 'Every wake gets all of its tasks, whatever their own intervals.',
    enabled && !bounds.enabled && 'wakes.enabled is false in config.toml, so no agent is woken.',
  ]
  return {
    enabled: enabled && bounds.enabled && !isIdle,
    interval_ms: interval,
    active_hours: active.map((window) => window.text),
    quiet_windows: quiet.map((window) => window.text),
    notices: notices.filter((notice) => typeof notice === 'string'),
    hours: { active, quiet },
    guidance: isIdle ? '' : body,
  }
}

function asksNothing(body: string): boolean {
  const lines = body.replace(/<!--[\s\S]*?(-->|$)/g, '').split('\n')
  return lines.every((line) => IDLE_LINE.test(line.trim()))
}

function clamp(interval: number, bounds: Config['wakes']): number {
  return Math.min(Math.max(interval, bounds.min_interval), bounds.max_interval)
}

function clampNotice(wanted: number, used: number): string {
  const bound = wanted < used ? 'below wakes.min_interval' : 'above wakes.max_interval'
  return `min_interval is ${bound} in config.toml, so ${describeInterval(used)} is used.`
}
