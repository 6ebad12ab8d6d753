import { HOOK_DEPTH_VARIABLE, HookDepth } from '@tenuto/contracts'

/** Set when a hook runs this command, so that the work it starts counts as nested. */
export function hookDepth(): number | undefined {
  return HookDepth.safeParse(Number(process.env[HOOK_DEPTH_VARIABLE])).data
}
