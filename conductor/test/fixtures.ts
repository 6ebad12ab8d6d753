import { builtInPersonas, foldResults, parseFlow } from '../src/index.ts'

export const parse = (text) => parseFlow('f.yaml', text, builtInPersonas())

export function flowOf(steps, report = steps.at(-1).id) {
  const { flow, problems } = parse(JSON.stringify({ name: 'f', description: 'd', category: 'analysis', steps, report }))
  if (!flow) throw new Error(JSON.stringify(problems))
  return flow
}

/** A run in which a string is a completed step's output, a list its items or rounds, and every step that is not named is pending. */
export function runOf(flow, results = {}, question = 'why') {
  const resultOf = (given = { status: 'pending' }) => ({
    round: 1,
    item: null,
    output: null,
    error: null,
    ...(typeof given === 'string' ? { status: 'completed', output: given } : given),
  })
  const instances = flow.steps.flatMap(({ id }) =>
    [results[id]].flat().map((given) => ({ step_id: id, ...resultOf(given) })),
  )
  const records = { inputs: new Map(), findings: [], earlierFindings: null }
  return { flow, band: 'small', question, instances, results: foldResults(flow, instances), ...records }
}

export const filesOf = (files) => ({
  root: '/snapshot',
  paths: async () => Object.keys(files),
  read: async (path) => (files[path] == null ? null : { text: files[path], isWhole: true }),
})

export const numbered = (count) => Array.from({ length: count }, (_, index) => `line ${index + 1};\n`).join('')
