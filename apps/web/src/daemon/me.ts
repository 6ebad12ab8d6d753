import type { UseQueryResult } from '@tanstack/react-query'
import type { Me } from '@tenuto/contracts'
import { useApi } from './api.ts'

const POLL_MS = 15_000

/** A role can change at any time, and no frame tells of it. */
export function useMe(): UseQueryResult<Me> {
  return useApi('getMe', {}, { refetchInterval: POLL_MS, staleTime: POLL_MS })
}
