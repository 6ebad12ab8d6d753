import type { LucideIcon } from 'lucide-react'
import { useMe } from '../daemon/me.ts'
import { allows, useRole } from '../kit/rights.ts'
import { PAGES } from './pages.ts'

/** The pages that this user's sidebar and palette lead to. */
export function usePageLinks(): { path: string; title: string; icon: LucideIcon }[] {
  const { role } = useRole()
  const hasTeam = useMe().data?.has_team
  return PAGES.flatMap(({ path, needs, link }) =>
    link && allows(role, needs) && (hasTeam || !link.inTeam) ? { path, title: link.title, icon: link.icon } : [],
  )
}
