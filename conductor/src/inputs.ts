import { type FlowInfo, MAX_INPUT_LENGTH, type RunInput, TenutoError } from '@tenuto/contracts'
import type { FlowFile } from './flow.ts'

export function listInputs(flow: FlowFile): FlowInfo['inputs'] {
  return Object.entries(flow.inputs ?? {}).map(([name, input]) => ({ name, ...input }))
}

/** The value of each of the flow's inputs, given or by default. Throws `invalid_request`. */
export function readInputs(flow: FlowFile, { question: _, target: __, ...fields }: RunInput): Map<string, string> {
  const inputs = listInputs(flow)
  const given = new Map(Object.entries(fields))
  const stray = [...given.keys()].find((key) => !inputs.some(({ name }) => name === key))
  if (stray !== undefined && inputs.length > 0) {
    throw refusal(
      `The flow ${flow.name} has no input "${stray}". Its inputs are ${inputs.map(({ name }) => name).join(', ')}.`,
    )
  }
  return new Map(
    inputs.map(({ name, description, default: usual }) => {
      const value = given.get(name) ?? usual
      if (value === undefined) {
        throw refusal(
          `The flow ${flow.name} needs its input "${name}"${description ? ` (${description})` : ''}. Give it a value.`,
        )
      }
      const text = typeof value === 'string' ? value : JSON.stringify(value)
      if (text.length > MAX_INPUT_LENGTH) throw refusal(`The input "${name}" is too long. Name a file that holds it.`)
      return [name, text]
    }),
  )
}

function refusal(message: string): TenutoError {
  return new TenutoError('invalid_request', message)
}
