import { refresh } from '../daemon/api.ts'

/** No frame announces what agents and extraction write, so an open page polls. */
export const POLLED = { refetchInterval: 5000 }

/** Waits for a change to memory, then reads again all that shows it. */
export async function changing<Result>(change: Promise<Result>): Promise<Result> {
  const result = await change
  const shown = [
    'listMemory',
    'listMemoryDecisions',
    'searchMemory',
    'getMemoryHealth',
    'listMemoryTraces',
    'listFacts',
    'listMemoryPages',
    'getWikiPage',
    'lintWiki',
    'listDreams',
    'getDreamState',
    'getWorkspace',
    'listPins',
    'listMemos',
  ] as const
  await Promise.all(shown.map((name) => refresh(name)))
  return result
}
