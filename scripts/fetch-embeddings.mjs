// Puts the local embedding model and its runtime where tests and benchmarks look for them.
import path from 'node:path'
import { runnerImport } from 'vite'

const root = path.dirname(import.meta.dirname)
const cache = path.join(root, 'node_modules/.cache/embeddings')
const load = async (name) => {
  const file = path.join(root, 'packages/runtime/src/features/memory/local-model', name)
  return (await runnerImport(file, { root, configFile: false, logLevel: 'warn' })).module
}
const { fetchModel, localModel } = await load('files.ts')
const { installRuntime } = await load('runtime.ts')

const signal = AbortSignal.timeout(180_000)
await fetchModel(localModel(true, root, cache), signal, () => {})
await installRuntime(cache, signal)
