/**
 * For a process that stays. On a machine with much memory, V8 would let its garbage grow to three times what is alive.
 * Call it once the process is ready, since it would slow the start.
 */
export function collectGarbageSooner(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--heap-growing-percent=50')
}
