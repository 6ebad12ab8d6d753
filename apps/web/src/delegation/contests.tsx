import type { ReactNode } from 'react'
import { useApi } from '../daemon/api.ts'
import { Ago } from '../kit/format.tsx'
import { Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { Link } from '../layout/panes.tsx'

const LATEST = 10

/** A project's latest contests, if it has had any. */
export function Contests({ project_id }: { project_id: string }): ReactNode {
  const contests = useApi('listContests', { project_id, limit: LATEST }).data?.items ?? []
  if (contests.length === 0) return null
  return (
    <Section title="Best of N">
      <ul aria-label="Contests" className="card divide-y overflow-hidden">
        {contests.map(({ id, text, kept_chat_id, created_at }) => (
          <li key={id}>
            <Link to={`/contests/${id}`} className="flex min-h-11 items-center gap-3 px-3.5 hover:bg-sunken">
              <span className="flex-1 truncate font-medium">{text}</span>
              {kept_chat_id ? <Badge tone="good">one kept</Badge> : <Badge>undecided</Badge>}
              <span className="w-14 text-right text-soft text-xs">
                <Ago at={created_at} />
              </span>
            </Link>
          </li>
        ))}
      </ul>
    </Section>
  )
}
