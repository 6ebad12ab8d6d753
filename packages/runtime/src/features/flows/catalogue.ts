import { readdir } from 'node:fs/promises'
import { basename, dirname, extname, join, resolve } from 'node:path'
import {
  builtInFlows,
  builtInPersonas,
  countAgents,
  type Flow,
  listAgentSteps,
  listInputs,
  type ParsedFlow,
  type Personas,
  parseFlow,
  reviewsChanges,
} from '@tenuto/conductor'
import { type FlowInfo, type FlowProblem, TenutoError } from '@tenuto/contracts'
import { readText } from '../../base/text-file.ts'
import { FLOW_FILE } from '../../store/repo-flows.ts'

const PERSONA_FILE = /^[^.].*\.md$/i

/** Where flows are looked for, before the built-in ones. */
export interface FlowPlaces {
  home: string
  /** The project's checkout. */
  checkout: string | null
}

interface Entry {
  source: FlowInfo['source']
  read(): ParsedFlow & { text: string }
}

export interface FoundFlow extends Pick<Entry, 'source'> {
  flow: Flow
  /** What it was read from. */
  text: string
}

/** Every flow by name, and the problems of those that cannot be read. Files are read anew on each call. */
export async function listFlows(places: FlowPlaces): Promise<{ flows: FlowInfo[]; problems: FlowProblem[] }> {
  const flows: FlowInfo[] = []
  const problems: FlowProblem[] = []
  for (const [name, { source, read }] of await findEntries(places)) {
    const { flow, problems: own } = read()
    problems.push(...own)
    if (flow) {
      const { category, description } = flow
      const takes = { inputs: listInputs(flow), reviews_changes: reviewsChanges(flow) }
      flows.push({
        name,
        source,
        category,
        description,
        agents: countAgents(flow),
        steps: listAgentSteps(flow),
        ...takes,
      })
    }
  }
  return { flows: flows.sort((a, b) => a.name.localeCompare(b.name)), problems }
}

/** Throws `unknown_flow` or `invalid_flow`. A broken file is never passed over for another flow of its name. */
export async function findFlow(places: FlowPlaces, requested: string): Promise<FoundFlow> {
  const name = requested.normalize().toLowerCase()
  const entries = await findEntries(places)
  const entry = entries.get(name)
  if (!entry) {
    const known = [...entries.keys()].sort()
    throw new TenutoError('unknown_flow', `There is no flow "${requested}". The flows are ${known.join(', ')}.`, {
      details: { known },
    })
  }
  const parsed = entry.read()
  if (parsed.flow) return { flow: { ...parsed.flow, name }, source: entry.source, text: parsed.text }
  const lines = parsed.problems.map(({ file, line, message }) => `${file}:${line}: ${message}`)
  throw new TenutoError('invalid_flow', `Correct the flow "${name}" and launch it again:\n${lines.join('\n')}`, {
    details: { problems: parsed.problems },
  })
}

/** The problems of one flow file, with no daemon. Its personas may be in `../personas/` or in the home. */
export async function validateFlowFile(file: string, home: string): Promise<FlowProblem[]> {
  return readFlow(file, await findPersonas([dirname(dirname(resolve(file))), home])).problems
}

async function findEntries({ home, checkout }: FlowPlaces): Promise<Map<string, Entry>> {
  const roots = checkout ? [join(checkout, '.tenuto'), home] : [home]
  const personas = await findPersonas(roots)
  const entries = new Map<string, Entry>()
  for (const [name, text] of builtInFlows()) {
    entries.set(name, { source: 'built_in', read: () => ({ ...parseFlow(`${name}.yaml`, text, personas), text }) })
  }
  for (const root of roots.toReversed()) {
    for (const [name, file] of await findFiles(join(root, 'flows'), FLOW_FILE)) {
      entries.set(name, { source: root === home ? 'home' : 'project', read: () => readFlow(file, personas) })
    }
  }
  return entries
}

/** An earlier root overrides a later one, and all override the built-in personas. */
async function findPersonas(roots: string[]): Promise<Personas> {
  const personas = new Map<string, string | Error>(builtInPersonas())
  for (const root of roots.toReversed()) {
    for (const [name, file] of await findFiles(join(root, 'personas'), PERSONA_FILE)) {
      personas.set(name, textOf(file))
    }
  }
  return personas
}

function readFlow(file: string, personas: Personas): ReturnType<Entry['read']> {
  const text = textOf(file)
  if (text instanceof Error) return { flow: null, problems: [{ file, line: 1, message: text.message }], text: '' }
  return { ...parseFlow(file, text, personas), text }
}

/** Files by their name in lower case, without the extension. Of `a.yaml` and `a.yml`, the first wins. */
async function findFiles(folder: string, pattern: RegExp): Promise<Map<string, string>> {
  const names = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return []
    throw new TenutoError('invalid_flow', `Cannot list ${folder}: ${error.message}`, { cause: error })
  })
  const matching = names.filter((name) => pattern.test(name)).sort()
  return new Map(
    matching.reverse().map((name) => [basename(name, extname(name)).normalize().toLowerCase(), join(folder, name)]),
  )
}

/** The file's text, or why it cannot be had. */
function textOf(file: string): string | Error {
  try {
    return readText(file) ?? new Error(`${file} cannot be read: there is no such file.`)
  } catch (error) {
    return error as Error
  }
}
