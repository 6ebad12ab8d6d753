import type { Page } from '@tenuto/contracts'

/** Every item of a list, in the order of its pages. */
export async function everyItem<Item>(
  read: (page: { limit: number; cursor?: string }) => Promise<Page<Item>>,
): Promise<Item[]> {
  return (await everyPage(read)).flat()
}

export async function everyPage<Item>(
  read: (page: { limit: number; cursor?: string }) => Promise<Page<Item>>,
): Promise<Item[][]> {
  const pages: Item[][] = []
  let cursor: string | undefined
  do {
    const { items, next_cursor } = await read({ limit: 500, cursor })
    pages.push(items)
    cursor = next_cursor ?? undefined
  } while (cursor)
  return pages
}
