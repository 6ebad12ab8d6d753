// Runs an ONNX embedding model. It is a process of its own, so that it blocks nothing and its memory goes when it does.
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import type { Answer, Question } from './process.ts'

/** Small models are trained on no more, and time grows with the square of the length. */
const MOST_TOKENS = 256

interface Runtime {
  Tensor: new (type: 'int64', data: BigInt64Array, shape: number[]) => unknown
  InferenceSession: {
    create(file: string, options: object): Promise<Session>
  }
}

interface Session {
  inputNames: string[]
  outputNames: string[]
  run(inputs: Record<string, unknown>): Promise<Record<string, { data: Float32Array; dims: number[] }>>
}

interface Tokenizers {
  Tokenizer: new (definition: unknown, config: unknown) => { encode(text: string): { ids: number[] } }
}

const [runtimeFolder = '', modelFolder = '', weights = ''] = process.argv.slice(2)
const answer = (message: Answer): unknown => process.send?.(message)
process.on('disconnect', () => process.exit())

function readJson(name: string): Record<string, unknown> {
  const file = path.join(modelFolder, name)
  return fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : {}
}

async function load(): Promise<(text: string) => Promise<number[]>> {
  const installed = createRequire(path.join(runtimeFolder, 'package.json'))
  const { InferenceSession, Tensor }: Runtime = installed('onnxruntime-node')
  const { Tokenizer }: Tokenizers = installed('@huggingface/tokenizers')
  const tokenizer = new Tokenizer(readJson('tokenizer.json'), readJson('tokenizer_config.json'))
  const takesFirst = readJson('1_Pooling/config.json').pooling_mode_cls_token === true
  const session = await InferenceSession.create(weights, { intraOpNumThreads: 1, interOpNumThreads: 1 })
  return async (text) => {
    const all = tokenizer.encode(text).ids
    const ids = all.length > MOST_TOKENS ? [...all.slice(0, MOST_TOKENS - 1), ...all.slice(-1)] : all
    const values: Record<string, number[]> = { input_ids: ids, attention_mask: ids.map(() => 1) }
    const inputs = session.inputNames.map((name) => [
      name,
      new Tensor('int64', BigInt64Array.from(values[name] ?? ids.map(() => 0), BigInt), [1, ids.length]),
    ])
    const outputs = await session.run(Object.fromEntries(inputs))
    const output = outputs.sentence_embedding ?? outputs[session.outputNames[0] ?? '']
    if (!output) throw new Error('The model has no output.')
    const width = output.dims.at(-1) ?? 0
    return sumOfRows(takesFirst ? output.data.subarray(0, width) : output.data, width)
  }
}

/** It points the same way as their mean. */
function sumOfRows(rows: Float32Array, width: number): number[] {
  const sum = new Float32Array(width)
  for (let at = 0; at < rows.length; at++) sum[at % width] = (sum[at % width] as number) + (rows[at] as number)
  return [...sum]
}

const loading = load()
let queue: Promise<unknown> = loading.catch(() => {})
process.on('message', ({ id, text }: Question) => {
  queue = queue
    .then(async () => answer({ id, embedding: await (await loading)(text) }))
    .catch((error: unknown) => answer({ id, error: String(error).split('\n')[0] ?? '' }))
})
