// Preloaded into the soak's daemon. On SIGUSR2 it collects garbage, and writes the bytes that are left to $HEAP_REPORT.
import fs from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import v8 from 'node:v8'

// The daemon's children must not load it.
delete process.env.NODE_OPTIONS

process.on('SIGUSR2', async () => {
  // What a finalizer lets go of is freed only by the next collection.
  for (let round = 0; round < 3; round++) await setImmediate(globalThis.gc())
  // Machine code comes and goes with the optimizer.
  const spaces = v8.getHeapSpaceStatistics().filter(({ space_name }) => !space_name.startsWith('code'))
  const bytes = spaces.reduce((sum, { space_used_size }) => sum + space_used_size, process.memoryUsage().external)
  fs.writeFileSync(process.env.HEAP_REPORT, `${bytes}`)
})
