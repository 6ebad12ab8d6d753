export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now()
  await work()
  return performance.now() - start
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN
}

/** The median of what each gives. They run in turns, so that all meet the same load. */
export async function medians(rounds: number, ...measures: (() => Promise<number>)[]): Promise<number[]> {
  const values = measures.map((): number[] => [])
  for (let round = 0; round < rounds; round++) {
    for (const [at, measure] of measures.entries()) values[at].push(await measure())
  }
  return values.map(median)
}

/** One line of the results: a figure, and beside it its floor. */
export function show(what: string, value: number, floor?: [name: string, value: number], unit = 'ms'): void {
  const figure = (amount: number) => `${amount.toFixed(amount < 100 ? 1 : 0)} ${unit}`
  const beside = floor ? `  ${floor[0]}: ${figure(floor[1])}, ratio ${(value / floor[1]).toFixed(2)}` : ''
  process.stdout.write(`${what.padEnd(58)}${figure(value).padStart(10)}${beside}\n`)
}
