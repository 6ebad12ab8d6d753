import { builtInPersonas, parseFlow } from '../src/index.ts'

export const parse = (text) => parseFlow('f.yaml', text, builtInPersonas())

export function flowOf(steps, report = steps.at(-1).id) {
  const { flow, problems } = parse(JSON.stringify({ name: 'f', description: 'd', category: 'analysis', steps, report }))
  if (!flow) throw new Error(JSON.stringify(problems))
  return flow
}

/** A run in which a string is a completed step's output, and every step that is not named is pending. */
export function runOf(flow, results = {}, question = 'why') {
  const resultOf = (given = { status: 'pending' }) => ({
    output: null,
    error: null,
    ...(typeof given === 'string' ? { status: 'completed', output: given } : given),
  })
  return { flow, band: 'small', question, results: new Map(flow.steps.map(({ id }) => [id, resultOf(results[id])])) }
}

export const filesOf = (files) => ({
  root: '/snapshot',
  paths: async () => Object.keys(files),
  read: async (path) => (files[path] == null ? null : { text: files[path], isWhole: true }),
})

export const numbered = (count) => Array.from({ length: count }, (_, index) => `line ${index + 1};\n`).join('')
