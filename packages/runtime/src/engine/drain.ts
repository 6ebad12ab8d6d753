import type { AgentPool } from '@tenuto/agents'
import { TenutoError } from '@tenuto/contracts'
import type { Dispatcher } from './dispatcher.ts'
import { INTERRUPTED } from './turn-runner.ts'

/** After the drain: how long agents get to stop by themselves, and then how long turns get to record their end. */
const STOP_AGENTS_MS = 1500
const RECORD_MS = 4000

/** Gives running turns `ms` to finish, interrupts the rest, and ends every agent. */
export async function drainTurns(dispatcher: Dispatcher, pool: AgentPool, ms: number): Promise<void> {
  await dispatcher.settled(ms)
  dispatcher.interruptAll(new TenutoError('interrupted', INTERRUPTED))
  await dispatcher.settled(STOP_AGENTS_MS)
  await pool.dispose()
  await dispatcher.settled(RECORD_MS)
}
