import { termsOf } from './terms.ts'

/**
 * Orders items by how much they have in common with `news`; a word counts for more the fewer of them hold it. When a
 * model cannot be shown them all, these are the ones that the news may have outdated. Equals keep their order.
 */
export function relatedFirst<Item>(items: Item[], textOf: (item: Item) => string, news: string): Item[] {
  const wanted = new Set(termsOf(news))
  const described = items.map((item) => ({ item, terms: [...new Set(termsOf(textOf(item)))] }))
  const holders = new Map<string, number>()
  for (const term of described.flatMap(({ terms }) => terms)) holders.set(term, (holders.get(term) ?? 0) + 1)
  const weightOf = (term: string): number => (wanted.has(term) ? Math.log(items.length / (holders.get(term) ?? 1)) : 0)
  const scoreOf = (terms: string[]): number =>
    terms.reduce((sum, term) => sum + weightOf(term), 0) / Math.sqrt(terms.length || 1)
  return described
    .map(({ item, terms }) => ({ item, score: scoreOf(terms) }))
    .sort((a, b) => b.score - a.score)
    .map(({ item }) => item)
}
