import { setTimeout as sleep } from 'node:timers/promises'

/** Resolves to the first truthy answer of `check`. The limit is only there to name what never happened. */
export async function until<Value>(
  what: string,
  check: () => Value | Promise<Value>,
  limitMs = 60_000,
): Promise<Exclude<Value, false | null | undefined>> {
  const deadline = Date.now() + limitMs
  for (let pause = 10; ; pause = Math.min(pause * 2, 50)) {
    const asked = performance.now()
    const value = await check()
    if (value) return value as Exclude<Value, false | null | undefined>
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`)
    // A dear check must not take the cores from the work that it waits for.
    await sleep(pause < 50 ? pause : Math.min(50 + 5 * (performance.now() - asked), 200))
  }
}

/** A promise that the test resolves, to hold an agent or a model at a known point. */
export function gate<Value = void>() {
  let open: (value: Value) => void = () => {}
  const opened = new Promise<Value>((resolve) => {
    open = resolve
  })
  return { open, opened }
}
