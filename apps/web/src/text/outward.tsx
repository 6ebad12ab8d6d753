import type { ReactNode } from 'react'
import { Link } from '../layout/panes.tsx'

/** Only a link that leaves the app, or leads to an artifact, is one; a path or a script's address stays text. */
export function Outward({ href = '', children }: { href?: string; children?: ReactNode }): ReactNode {
  if (/^\/artifacts\/\w+$/.test(href))
    return (
      <Link to={href} beside className="link">
        {children}
      </Link>
    )
  if (!/^(https?:\/\/|mailto:)/i.test(href)) return <span title={href}>{children}</span>
  return (
    <a href={href} title={href} target="_blank" rel="noopener noreferrer" className="link">
      {children}
    </a>
  )
}
