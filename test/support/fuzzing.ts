import fc from 'fast-check'

/** A property's settings. `PROPERTY_RUNS` and `PROPERTY_SEED` search for longer, and elsewhere. */
export function fuzzing(usualRuns: number) {
  return { numRuns: Number(process.env.PROPERTY_RUNS ?? usualRuns), seed: Number(process.env.PROPERTY_SEED ?? 1) }
}

/** Text that is mostly a format's own pieces, in any order, which reaches further into a parser than noise does. */
export function jumbleOf(pieces: string[]) {
  const noise = fc.oneof(fc.string({ unit: 'binary', maxLength: 2 }), fc.constantFrom('\0', '\ud800', '\uFEFF', '\r'))
  const piece = fc.oneof({ weight: 8, arbitrary: fc.constantFrom(...pieces) }, { weight: 1, arbitrary: noise })
  return fc.array(piece, { maxLength: 30, size: 'max' }).map((parts) => parts.join(''))
}
