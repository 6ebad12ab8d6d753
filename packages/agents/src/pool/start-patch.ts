import { TenutoError } from '@tenuto/contracts'
import type { SessionRequest } from '../backend.ts'
import type { StartPatch } from '../session.ts'

type Start = Pick<SessionRequest, 'agent' | 'spec' | 'conditions'>

/** What holds a read-only session to reading is added after these, and so wins. */
export function withPatch(
  { agent, spec, conditions }: Start,
  { env, args }: StartPatch = { env: {}, args: [] },
): Start {
  if (Object.keys(env).length + args.length === 0) return { agent, spec, conditions }
  if (agent.backend === 'native' && args.length > 0) {
    const message = `A hook gave ${agent.name} arguments, but the built-in agent is no program. Give that hook an agent_name.`
    throw new TenutoError('hook_failed', message)
  }
  return {
    agent: { ...agent, env: { ...agent.env, ...env } },
    spec: { ...spec, env: { ...spec.env, ...env } },
    // Sessions share a process only if their `configured` is the same.
    conditions: { ...conditions, args: [...conditions.args, ...args], configured: [...conditions.configured, args] },
  }
}
