import fs from 'node:fs'
import path from 'node:path'
import { plainLines } from '@tenuto/contracts'
import { sha256 } from '@tenuto/formats/digest'
import { isWithin } from '@tenuto/sandbox'

/** A file of a repo through which an agent can run a command or allow a tool. */
export interface SettingsFile {
  /** Relative to the repo, or to `folder`. */
  path: string
  /** The folder below the repo's top whose own settings these are. Trust covers none of those. */
  folder?: string
  /** What to read before trusting it. */
  text: string
  digest: string
}

const SKILLS = 'skills'

/** Where agents look in a repo. Each folder has the names in it that only instruct, or that the agent keeps for itself. */
const PLACES = {
  'opencode.json': [],
  'opencode.jsonc': [],
  '.opencode': [
    SKILLS,
    'skill',
    'plans',
    'node_modules',
    '.gitignore',
    'package.json',
    'package-lock.json',
    'bun.lock',
  ],
  '.claude': [SKILLS, 'CLAUDE.md', 'rules', 'plans', 'agent-memory', 'worktrees', 'scheduled_tasks.lock'],
  '.mcp.json': [],
  '.codex': [SKILLS, 'AGENTS.md'],
  '.qwen': [
    SKILLS,
    'QWEN.md',
    'QWEN.local.md',
    'rules',
    'PROJECT_SUMMARY.md',
    'tmp',
    'worktrees',
    'settings.json.orig',
  ],
  '.gemini': [SKILLS, 'GEMINI.md', 'styleguide.md', 'config.yaml', 'tmp', 'worktrees'],
  '.github/copilot': [],
  '.github/hooks': [],
  '.github/mcp.json': [],
  '.cursor/cli.json': [],
  '.cursor/hooks.json': [],
  '.cursor/mcp.json': [],
  '.agents/skills': [],
  '.env': [],
} satisfies Record<string, string[]>

export type Place = keyof typeof PLACES

const EVERY_PLACE = Object.keys(PLACES) as Place[]
/** A skill counts as settings if it allows tools, has hooks, or runs a command as it loads. */
const ACTIVE_SKILL = /^\W*(allowed-?tools|hooks)\W*:|(^|\s)!`|```!/im
/** qwen and gemini load a repo's `.env` for themselves. Only these lines of it count, so no app's secret is shown. */
const AGENT_VARIABLE =
  /^\s*(export\s+)?((GEMINI|QWEN|SANDBOX|SEATBELT|GIT|LD|DYLD)_\w+(?<!_KEY|_TOKEN|_MODEL)|(OPENAI|ANTHROPIC|GOOGLE_\w+)_BASE_URL|CODE_ASSIST_ENDPOINT|BUILD_SANDBOX|NODE_OPTIONS|BASH_ENV|ZDOTDIR|(HTTPS?|ALL)_PROXY)\s*[=:]/i
const MOST_ENTRIES = 2000
const LARGEST_READ = 16 * 2 ** 20
const LONGEST_SHOWN = 100_000

/** The agents' settings in a checkout or a worktree. It is on every turn's path, and costs little where there are none. */
export function findSettingsFiles(repo: string, places: Place[] = EVERY_PLACE): SettingsFile[] {
  const present = places.filter((place) =>
    attempt(() => fs.lstatSync(path.join(repo, place), { throwIfNoEntry: false })),
  )
  if (present.length === 0) return []
  const root = fs.realpathSync.native(repo)
  return present.flatMap((place) => inPlace(root, place))
}

export function passiveNamesIn(place: Place): string[] {
  return PLACES[place]
}

/** Whether a path, relative to a repo, is one at which an agent looks for settings. */
export function isAgentSettings(file: string): boolean {
  const [top = '', name = ''] = file.toLowerCase().split(path.sep)
  const place = EVERY_PLACE.find((each) => each === top && each !== '.env')
  return place !== undefined && !passiveNamesIn(place).some((passive) => passive.toLowerCase() === name)
}

/** The folder of the skill that `file` belongs to, if it does. */
export function skillFolderOf(file: string): string | undefined {
  return /^[^/]+\/skills\/[^/]+/.exec(file)?.[0]
}

function inPlace(root: string, place: Place): SettingsFile[] {
  if (place === '.env') return agentVariables(root)
  if (place === '.agents/skills') return activeSkills(root, place)
  const passive = passiveNamesIn(place).map((name) => `${place}/${name}`)
  const files = filesUnder(root, place, passive)
  return passive.length > 0 ? [...files, ...activeSkills(root, `${place}/${SKILLS}`)] : files
}

function agentVariables(root: string): SettingsFile[] {
  const lines = plainLines(readBytes(path.join(root, '.env'))?.toString() ?? '').split('\n')
  const text = lines.filter((line) => AGENT_VARIABLE.test(line)).join('\n')
  return text ? [settingsFile('.env', Buffer.from(text))] : []
}

function activeSkills(root: string, folder: string): SettingsFile[] {
  return namesIn(path.join(root, folder)).flatMap((name) => {
    const skill = `${folder}/${name}`
    const names = namesIn(path.join(root, skill))
    if (names.includes('.claude-plugin')) return filesUnder(root, skill, [])
    const file = names.find((each) => each.toLowerCase() === 'skill.md')
    const bytes = file ? readBytes(path.join(root, skill, file)) : null
    return bytes && ACTIVE_SKILL.test(bytes.toString()) ? [settingsFile(`${skill}/${file}`, bytes)] : []
  })
}

/** A link is followed inside the repo. One that leads out of it is trusted by where it points. */
function filesUnder(root: string, start: string, skipped: string[]): SettingsFile[] {
  const files: SettingsFile[] = []
  const note = (file: string, text: string): number => files.push(settingsFile(file, Buffer.from(`(${text})`)))
  const entered = new Set<string>()
  const queue = [start]
  for (const [index, file] of queue.entries()) {
    if (index === MOST_ENTRIES) {
      note(start, `more than ${MOST_ENTRIES} files`)
      break
    }
    const real = attempt(() => fs.realpathSync.native(path.join(root, file)))
    if (!real || !isWithin(root, real) || entered.has(real)) {
      note(file, `a link to ${attempt(() => fs.readlinkSync(path.join(root, file)))}`)
    } else if (attempt(() => fs.statSync(real).isDirectory())) {
      entered.add(real)
      for (const name of namesIn(real)) if (!skipped.includes(`${file}/${name}`)) queue.push(`${file}/${name}`)
    } else {
      files.push(settingsFile(file, readBytes(real) ?? Buffer.from('(not readable)')))
    }
  }
  return files
}

function settingsFile(file: string, bytes: Buffer): SettingsFile {
  const digest = sha256(`${file}\0${essenceOf(bytes)}`)
  const isShown = bytes.length <= LONGEST_SHOWN && !bytes.includes(0)
  return { path: file, text: isShown ? plainLines(bytes.toString()) : `(${bytes.length} bytes)`, digest }
}

/** Git may change line endings, and an agent stamps its JSON with a schema or a version as it starts. */
function essenceOf(bytes: Buffer): string {
  const text = bytes.toString('latin1').replaceAll('\r\n', '\n')
  const json = attempt(() => {
    const { $schema: _schema, $version: _version, ...settings } = JSON.parse(text)
    return JSON.stringify(settings)
  })
  return (text.trimStart().startsWith('{') && json) || text.replace(/^\s*\{\s*"\$schema": "[\w:/.]*",/, '{')
}

/** Null for anything but a regular file, so that a pipe is never waited on. */
function readBytes(file: string): Buffer | null {
  return attempt(() => {
    const stat = fs.statSync(file)
    return stat.isFile() && stat.size <= LARGEST_READ ? fs.readFileSync(file) : null
  })
}

function namesIn(folder: string): string[] {
  return attempt(() => fs.readdirSync(folder).sort()) ?? []
}

/** What the daemon cannot reach or parse, an agent cannot either. */
function attempt<Result>(read: () => Result): Result | null {
  try {
    return read()
  } catch {
    return null
  }
}
