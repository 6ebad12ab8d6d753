const KEPT_MS = 5000

interface Listing {
  place: string
  search: string
  paths: Promise<string[]>
  expiry: NodeJS.Timeout
}

/** Finds files as their name is typed. Listing a large repo is slow, so the keys of one word share a listing. */
export class FileSearch {
  #last: Listing | null = null

  /** `place` names the files that `list` gives. */
  async find(place: string, search: string, list: () => Promise<string[]>): Promise<string[]> {
    const last = this.#last
    const goesOn = last?.place === place && search.length > last.search.length && search.startsWith(last.search)
    const listing = goesOn ? last : this.#listAfresh(place, list)
    listing.search = search
    return rankPaths(await listing.paths, search)
  }

  #listAfresh(place: string, list: () => Promise<string[]>): Listing {
    clearTimeout(this.#last?.expiry)
    const forget = (): void => {
      this.#last = null
    }
    this.#last = { place, search: '', paths: list(), expiry: setTimeout(forget, KEPT_MS).unref() }
    return this.#last
  }
}

/** The paths that hold the search's letters in order: a match in the file's name first, then the shortest. */
function rankPaths(paths: string[], search: string): string[] {
  const wanted = search.toLowerCase().replace(/\s+/g, '')
  const rankOf = (file: string): number => {
    const lower = file.toLowerCase()
    if (!hasInOrder(lower, wanted)) return -1
    const name = lower.slice(lower.lastIndexOf('/') + 1)
    return [name.startsWith(wanted), name.includes(wanted), lower.includes(wanted), true].indexOf(true)
  }
  return paths
    .map((file) => ({ file, rank: rankOf(file) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank || a.file.length - b.file.length)
    .map(({ file }) => file)
}

function hasInOrder(text: string, letters: string): boolean {
  let at = 0
  return [...letters].every((letter) => {
    at = text.indexOf(letter, at) + 1
    return at > 0
  })
}
