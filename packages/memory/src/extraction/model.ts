import { findFences } from '@tenuto/formats'
import type { z } from 'zod'

export interface ModelRequest {
  projectId: string
  system: string
  prompt: string
  signal: AbortSignal
}

/** All that memory needs of a model or an agent: one question, and the whole text of its answer. */
export type MemoryModel = (request: ModelRequest) => Promise<string>

/** The model answered, but not as asked. Another question may fare better, unlike after a failure to answer. */
export class MalformedAnswer extends Error {}

/** Models wrap JSON in prose, fences and thoughts, so a code block is read, or else the outermost braces. */
export async function askForJson<Schema extends z.ZodType>(
  model: MemoryModel,
  request: ModelRequest,
  schema: Schema,
): Promise<z.output<Schema>> {
  const answer = (await model(request)).replace(/^[\s\S]*<\/think>/, '')
  const attempts = [
    ...findFences(answer)
      .map(({ code }) => code)
      .filter((code) => code.trimStart().startsWith('{'))
      .reverse(),
    answer.slice(answer.indexOf('{'), answer.lastIndexOf('}') + 1),
  ]
  const json = attempts.map(parseJson).find((value) => value !== undefined)
  if (json === undefined) throw new MalformedAnswer('The model did not answer with JSON.')
  const { data, error } = schema.safeParse(json)
  if (!error) return data
  const [issue] = error.issues
  throw new MalformedAnswer(`The model's JSON is not as asked, at "${issue?.path.join('.')}": ${issue?.message}`)
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text, (_, value) =>
      typeof value === 'string' ? value.replace(/\0|\p{Surrogate}/gu, '') : (value ?? undefined),
    )
  } catch {
    return undefined
  }
}
