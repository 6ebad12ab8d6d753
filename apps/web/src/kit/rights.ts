import type { Role } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { create } from 'zustand'

/** What a control takes. Somebody who lacks it is not shown the control; the daemon is what refuses them. */
export type Right = 'write' | 'admin'

export const useRole = create<{ role: Role }>(() => ({ role: 'admin' }))

export function allows(role: Role, right: Right | undefined): boolean {
  return right === undefined || role === 'admin' || (right === 'write' && role === 'member')
}

export function useCan(right: Right | undefined): boolean {
  return useRole(({ role }) => allows(role, right))
}

/** Outside a component. */
export function can(right: Right | undefined): boolean {
  return allows(useRole.getState().role, right)
}

/** Draws its children only for those who have the right. */
export function Only({ needs, children }: { needs: Right; children: ReactNode }): ReactNode {
  return useCan(needs) && children
}
