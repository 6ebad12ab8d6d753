import { hasCode } from '@tenuto/contracts'
import type { ComponentProps, ReactNode } from 'react'
import { useApi } from '../daemon/api.ts'
import { Link } from './panes.tsx'

type Props = { id: string; gone: string } & Omit<ComponentProps<typeof Link>, 'to'>

/** A link from something that outlasts its chat. Once the chat is deleted, the words `gone` stand in its place. */
export function ChatLink({ id, gone, ...link }: Props): ReactNode {
  const { error } = useApi('getChat', { id }, { staleTime: Infinity })
  return hasCode(error, 'not_found') ? gone : <Link to={`/chats/${id}`} {...link} />
}
