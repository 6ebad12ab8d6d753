import path from 'node:path'
import { parseEnv } from 'node:util'
import { TenutoError } from '@tenuto/contracts'
import { readText } from '@tenuto/runtime'

/** In the home: the place for a service's `TENUTO_DATABASE_URL` and API keys, which its unit would show to everyone. */
export const SERVICE_ENVIRONMENT_FILE = 'service.env'

const ASSIGNMENT = /^(export )?\w+ *=/

/** Read here and not by systemd, so that launchd has it too, and a BOM hides no variable. */
export function serviceEnvironment(home: string): NodeJS.ProcessEnv {
  const file = path.join(home, SERVICE_ENVIRONMENT_FILE)
  const lines = (readText(file) ?? '').split('\n').map((line) => line.trim())
  // Line by line: given the whole file, Node takes a stray line for the start of the next variable's name.
  const variables = lines.map((line, at) => {
    if (line === '' || line.startsWith('#')) return {}
    if (ASSIGNMENT.test(line)) return parseEnv(line)
    throw new TenutoError('invalid_config', `${file}:${at + 1}: expected NAME=value, all on one line.`)
  })
  return Object.assign({}, ...variables)
}
