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
import type { Core } from '../../store/core.ts'
import { FLOW_FILE } from '../../store/repo-flows.ts'

const PERSONA_FILE = /^[^.].*\.md$/i

/** Where flows are looked for. */
export interface FlowPlaces {
  home: string
  /** The project's checkout. */
  checkout: string | null
  /** The folders of bundles. Unlike the other two, they come after the built-in flows. */
  added: string[]
}

export function flowPlaces({ home, settings }: Pick<Core, 'home' | 'settings'>, checkout: string | null): FlowPlaces {
  return { home, checkout, added: settings.bundles(null).map(({ folder }) => folder) }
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

/** What one bundle has, and the names that the home, Tenuto and the bundles `ahead` of it have taken. */
export async function flowsOfBundle(
  folder: string,
  home: string,
  ahead: string[],
): Promise<{ flows: Flow[]; problems: FlowProblem[]; personas: string[]; taken: string[] }> {
  const own = await entriesOfBundle(folder, await findPersonas([home], ahead))
  const read = [...own].map(([name, entry]) => ({ name, ...entry.read() }))
  return {
    flows: read.flatMap(({ name, flow }) => (flow ? { ...flow, name } : [])),
    problems: read.flatMap(({ problems }) => problems),
    personas: [...(await personasIn(folder)).keys()],
    taken: [...(await findEntries({ home, checkout: null, added: ahead })).keys()],
  }
}

/** Its flows see its own personas first. */
async function entriesOfBundle(folder: string, others: Personas): Promise<Map<string, Entry>> {
  const personas = new Map([...others, ...(await personasIn(folder))])
  const files = [...(await findFiles(join(folder, 'flows'), FLOW_FILE))]
  return new Map(files.map(([name, file]) => [name, { source: 'extension', read: () => readFlow(file, personas) }]))
}

async function findEntries({ home, checkout, added }: FlowPlaces): Promise<Map<string, Entry>> {
  const roots = checkout ? [join(checkout, '.tenuto'), home] : [home]
  const personas = await findPersonas(roots, added)
  const brought = await Promise.all(added.toReversed().map((folder) => entriesOfBundle(folder, personas)))
  const entries = new Map(brought.flatMap((each) => [...each]))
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

/** An earlier folder overrides a later one. The built-in personas stand between the `roots` and those `added`. */
async function findPersonas(roots: string[], added: string[] = []): Promise<Personas> {
  const layers = await Promise.all([...roots.map(personasIn), builtInPersonas(), ...added.map(personasIn)])
  return new Map<string, string | Error>(layers.reverse().flatMap((layer) => [...layer]))
}

async function personasIn(root: string): Promise<Personas> {
  const files = await findFiles(join(root, 'personas'), PERSONA_FILE)
  return new Map([...files].map(([name, file]) => [name, textOf(file)]))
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
