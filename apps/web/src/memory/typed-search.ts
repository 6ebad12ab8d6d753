import type { UseQueryResult } from '@tanstack/react-query'
import type { MemorySearch, Page, Recalled, RecallHit } from '@tenuto/contracts'
import { useEffect, useState } from 'react'
import { useApi } from '../daemon/api.ts'

const PAUSE_MS = 120
const LEAD = 24

/** Searches at each pause in typing, and keeps the last answer meanwhile. */
export function useTypedSearch(search: MemorySearch): UseQueryResult<Page<RecallHit>> {
  const [query, setQuery] = useState(search.query)
  useEffect(() => {
    const timer = setTimeout(setQuery, PAUSE_MS, search.query.slice(0, 2000))
    return () => clearTimeout(timer)
  }, [search.query])
  return useApi(
    'searchMemory',
    { ...search, query, typing: true },
    { enabled: query.trim() !== '', placeholderData: (last) => last },
  )
}

export function pathOf({ source, id, chat_id }: Recalled): string | null {
  if (source === 'report') return `/runs/${id}`
  return chat_id && `/chats/${chat_id}${source === 'message' ? `?message=${id}` : ''}`
}

/** One line of a hit, from just before its first matching word. */
export function snippetOf({ text, explanation }: RecallHit): string {
  const line = text.replace(/\s+/g, ' ')
  const places = explanation.terms.map((term) => line.toLowerCase().indexOf(term.slice(0, 5))).filter((at) => at >= 0)
  const start = places.length > 0 ? line.lastIndexOf(' ', Math.min(...places) - LEAD) + 1 : 0
  return (start > 0 ? '…' : '') + line.slice(start, start + 200)
}
