import path from 'node:path'
import { localModel, weightsIn } from '../../packages/runtime/src/features/memory/local-model/files.ts'
import { hasRuntime, runtimeFolder } from '../../packages/runtime/src/features/memory/local-model/runtime.ts'
import { projectRoot } from './scratch.ts'

export const embeddingsCache = path.join(projectRoot, 'node_modules/.cache/embeddings')
export const cachedRuntime = runtimeFolder(embeddingsCache)
export const cachedModel = localModel(true, projectRoot, embeddingsCache).folder

/** For `skipIf`. Tests download nothing, and a hub that is down does not fail CI. */
export function lacksLocalModel(): boolean {
  if (hasRuntime(embeddingsCache) && weightsIn(cachedModel)) return false
  process.stderr.write('Skipped. This test needs the embedding model. Fetch it: node scripts/fetch-embeddings.mjs\n')
  return true
}
