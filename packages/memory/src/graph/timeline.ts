import { type Claim, entityKey, type Fact } from '@tenuto/contracts'
import { groupBy } from '../rows.ts'
import { termsOf } from '../text/terms.ts'

/**
 * What claims add up to, oldest first. An end is worked out here and never stored, so the order in which claims arrive
 * does not matter, and taking one away mends its neighbours. Of claims about one instant, the later in `claims` wins.
 */
export function factsOf(claims: Claim[], singleValued: string[]): Fact[] {
  const single = new Set(singleValued.map(predicateKey))
  const inOrder = claims.toSorted((a, b) => a.valid_from.localeCompare(b.valid_from))
  return [...groupBy(inOrder, (claim) => `${claim.predicate}\n${entityKey(claim.subject)}`).values()]
    .flatMap((group) => follow(group, single.has(group[0]?.predicate ?? '')))
    .sort((a, b) => a.valid_from.localeCompare(b.valid_from))
}

export function holdsAt({ valid_from, valid_to }: Fact, instant: string): boolean {
  return valid_from <= instant && (valid_to === null || instant < valid_to)
}

/** `Has status`, `has-status` and `hasStatus` are all `has_status`. */
export function predicateKey(predicate: string): string {
  return predicate
    .trim()
    .replace(/[\s_-]+|(?<=\p{Ll})(?=\p{Lu})/gu, '_')
    .toLowerCase()
}

/** One for values that differ only in case, spacing or a word's ending. With figures, such differences may matter. */
export function valueKey(object: string): string {
  const key = entityKey(object)
  return (/^[\p{L} ]+$/u.test(key) && termsOf(key, { keepStopWords: true }).join('')) || key
}

/** The claims are of one subject and predicate, in the order of time. */
function follow(claims: Claim[], isSingle: boolean): Fact[] {
  const spans: { fact: Fact; value: string }[] = []
  for (const { ends, ...claim } of claims) {
    const value = valueKey(claim.object)
    const temporary = claim.valid_to !== null
    const holding = spans.filter(({ fact }) => holdsAt(fact, claim.valid_from))
    const same = holding.filter((span) => span.value === value).map(({ fact }) => fact)
    const repeated = same.find((fact) => temporary || !fact.temporary)
    if (ends) {
      for (const fact of same)
        Object.assign(fact, { valid_to: claim.valid_from, claim_ids: [...fact.claim_ids, claim.id] })
    } else if (repeated && (repeated.temporary || !temporary)) {
      repeated.claim_ids.push(claim.id)
      repeated.confidence = Math.max(repeated.confidence, claim.confidence)
      if (claim.valid_to && repeated.valid_to && claim.valid_to > repeated.valid_to) repeated.valid_to = claim.valid_to
    } else {
      if (isSingle && !temporary) for (const { fact } of holding) if (!fact.temporary) fact.valid_to = claim.valid_from
      spans.push({ fact: { ...claim, temporary, claim_ids: [claim.id] }, value })
    }
  }
  return spans.map(({ fact }) => fact)
}
