import type { Sandbox } from '@tenuto/sandbox'
import type { AgentDefinition } from '../definitions.ts'

/** What holds an agent besides its permissions, in words for the user. Two agents with the same one are held alike. */
export function restraintsOf({ backend, entry, guard, profile }: AgentDefinition, sandbox: Sandbox): string[] {
  const builtIn = backend === 'native'
  // With no working sandbox, the built-in agent has no shell, and so is confined still.
  const guarded = guard && (builtIn ? !sandbox.turnedOff : sandbox.available)
  return [
    guarded && 'the guard on your checkout',
    guarded && (builtIn || entry.sandbox === 'strict') && 'a sandbox that hides your other files',
    guarded && builtIn && !entry.network && 'a sandbox with no network',
    profile?.tools && `the tool list of ${profile.name}`,
    profile?.hooks?.some(({ mode }) => mode === 'sync') && `the hooks of ${profile.name}`,
  ].filter((restraint) => typeof restraint === 'string')
}
