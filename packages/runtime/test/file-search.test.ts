import { expect, test } from 'vitest'
import { FileSearch } from '../src/services/projects/file-search.ts'

test('ranks a match in the name first, then the shortest path', async () => {
  const paths = ['f/a/i/r.c', 'fair/core.c', 'unfair.c', 'kernel/sched/Fair.c', 'a/fair.h', 'other.c']
  const found = await new FileSearch().find('here', 'fair', async () => paths)
  expect(found).toEqual(['a/fair.h', 'kernel/sched/Fair.c', 'unfair.c', 'fair/core.c', 'f/a/i/r.c'])
})

test('the keys of one word share a listing, and any other search lists afresh', async () => {
  const search = new FileSearch()
  let listings = 0
  const list = async () => [`abc${++listings}`]
  const find = (place, ...words) => Promise.all(words.map((word) => search.find(place, word, list)))
  expect(await find('here', '', 'a', 'ab', 'ab', 'c')).toEqual([['abc1'], ['abc1'], ['abc1'], ['abc2'], ['abc3']])
  expect(await find('there', 'c4')).toEqual([['abc4']])
})
