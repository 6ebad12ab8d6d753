import { refresh } from '../daemon/api.ts'

/** Firings, spending and wakes are announced on no socket, so they are read again while their page is in view. */
export const POLLED = { refetchInterval: 5000 }

const LISTS = ['listSchedules', 'listFirings', 'listBudgets', 'getWakeStatus', 'listWakes'] as const

/** Waits for a change, and then for the page to show it. */
export async function changing<Result>(change: Promise<Result>): Promise<Result> {
  try {
    return await change
  } finally {
    await Promise.all(LISTS.map((name) => refresh(name)))
  }
}
