import { randomUUID } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { expandPath } from '../../../base/paths.ts'

const DEFAULT_MODEL = 'Xenova/all-MiniLM-L6-v2'
const DEFAULT_REVISION = '751bff37182d3f1213fa05d7196b954e230abad9'
const HUB_NAME = /^\w[\w.-]*\/\w[\w.-]*$/
const TOKENIZER = 'tokenizer.json'
const OPTIONAL = ['tokenizer_config.json', '1_Pooling/config.json']
/** The first that a model has is used. */
const WEIGHTS = ['onnx/model_quantized.onnx', 'onnx/model.onnx', 'model_quantized.onnx', 'model.onnx']

export interface LocalModel {
  name: string
  folder: string
  isFromHub: boolean
}

export interface ModelFiles {
  runtime: string
  folder: string
  weights: string
}

/** `total` is null where the server does not say. */
export type Progress = (bytes: number, total: number | null) => void

/** What `memory.embeddings.local` means. A folder's path starts from the home, and wins over a name. */
export function localModel(setting: true | string, home: string, root: string): LocalModel {
  const name = setting === true ? DEFAULT_MODEL : setting
  const folder = expandPath(name, home)
  if (!HUB_NAME.test(name) || fs.existsSync(folder)) return { name, folder, isFromHub: false }
  return { name, folder: path.join(root, 'models', name), isFromHub: true }
}

export function weightsIn(folder: string): string | undefined {
  if (!fs.existsSync(path.join(folder, TOKENIZER))) return undefined
  return WEIGHTS.map((name) => path.join(folder, name)).find((file) => fs.existsSync(file))
}

export function locateModel({ folder }: LocalModel): Omit<ModelFiles, 'runtime'> {
  const weights = weightsIn(folder)
  if (weights) return { folder, weights }
  throw new Error(`${folder} needs ${TOKENIZER} and ${WEIGHTS[1]}. Check memory.embeddings.local.`)
}

/** Does nothing for a folder, or for a model that is there. The weights come last, so a model that has them is whole. */
export async function fetchModel(model: LocalModel, signal: AbortSignal, onProgress: Progress): Promise<void> {
  if (!model.isFromHub || weightsIn(model.folder)) return
  const missing = (file: string): Error =>
    new Error(`Hugging Face has no ${file} for ${model.name}. Set memory.embeddings.local to a model with ONNX files.`)
  if (!(await download(model, TOKENIZER, signal))) throw missing(TOKENIZER)
  for (const file of OPTIONAL) await download(model, file, signal)
  for (const file of WEIGHTS) if (await download(model, file, signal, onProgress)) return
  throw missing('onnx/model.onnx')
}

/** False if the model has no such file. */
async function download(model: LocalModel, file: string, signal: AbortSignal, onProgress?: Progress): Promise<boolean> {
  const { HF_ENDPOINT, HF_TOKEN } = process.env
  const hub = (HF_ENDPOINT || 'https://huggingface.co').replace(/\/+$/, '')
  const url = `${hub}/${model.name}/resolve/${model.name === DEFAULT_MODEL ? DEFAULT_REVISION : 'main'}/${file}`
  const failed = (cause: unknown): never => {
    const reason = cause instanceof Error ? (cause.cause instanceof Error ? cause.cause : cause).message : cause
    throw new Error(`Could not fetch ${url}: ${reason}. Try again, or set memory.embeddings.local to a folder.`, {
      cause,
    })
  }
  const response = await fetch(url, { signal, headers: HF_TOKEN ? { authorization: `Bearer ${HF_TOKEN}` } : {} }).catch(
    failed,
  )
  if (response.ok) return save(response, path.join(model.folder, file), onProgress).then(() => true, failed)
  await response.body?.cancel()
  if (response.status === 404) return false
  const isRefused = response.status === 401 || response.status === 403
  return failed(isRefused ? 'there is no such model, or it needs HF_TOKEN' : `it answered ${response.status}`)
}

async function save(response: Response, file: string, onProgress?: Progress): Promise<void> {
  const total = Number(response.headers.get('content-length')) || null
  const partial = `${file}.${randomUUID()}.partial`
  async function* counted(): AsyncGenerator<Uint8Array> {
    let bytes = 0
    for await (const chunk of response.body ?? []) {
      bytes += chunk.length
      onProgress?.(bytes, total)
      yield chunk
    }
  }
  await fs.promises.mkdir(path.dirname(file), { recursive: true })
  try {
    await fs.promises.writeFile(partial, counted(), { flush: true })
    await fs.promises.rename(partial, file)
  } finally {
    await fs.promises.rm(partial, { force: true })
  }
}
