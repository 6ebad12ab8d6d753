import path from 'node:path'
import { parseEnv } from 'node:util'
import { readText } from '@tenuto/runtime'

/** In the home: the place for a service's `DATABASE_URL` and API keys, which its unit would show to everyone. */
export const SERVICE_ENVIRONMENT_FILE = 'service.env'

/** Read here and not by systemd, so that launchd has it too, and a BOM hides no variable. */
export function serviceEnvironment(home: string): NodeJS.ProcessEnv {
  return parseEnv(readText(path.join(home, SERVICE_ENVIRONMENT_FILE)) ?? '') as NodeJS.ProcessEnv
}
