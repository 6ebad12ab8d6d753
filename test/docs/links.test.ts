import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { pages } from '../support/docs.ts'
import { projectRoot } from '../support/scratch.ts'

const proseOf = (page) => fs.readFileSync(path.join(projectRoot, page), 'utf8').replace(/^```.*?^```/gms, '')

function linksOf(page) {
  const links = [
    ...proseOf(page)
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g),
  ]
  return links.map(([, file, anchor]) => ({ file: file ? path.join(path.dirname(page), file) : page, anchor }))
}

/** As GitHub makes them. */
function anchorsOf(page) {
  const headings = [...proseOf(page).matchAll(/^#+ (.*)/gm)]
  return headings.map(([, words]) =>
    words
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )
}

test('every relative link leads to a file, and to a heading in it', () => {
  const resolves = ({ file, anchor }) =>
    fs.existsSync(path.join(projectRoot, file)) && (!anchor || anchorsOf(file).includes(anchor))
  const links = [...pages, 'CHANGELOG.md'].flatMap((page) => linksOf(page).map((link) => ({ page, ...link })))
  expect(links.filter((link) => !resolves(link))).toEqual([])
})

test('the README links to every page', () => {
  expect(linksOf('README.md').map(({ file }) => file)).toEqual(expect.arrayContaining(pages.slice(1)))
})
