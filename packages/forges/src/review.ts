import type { ForgeReview } from '@tenuto/contracts'

/** The lines of the new file that a patch shows, each with its old number if it is unchanged. */
export function linesShown(patch: string): Map<number, number | undefined> {
  const lines = new Map<number, number | undefined>()
  let [before, after] = [0, 0]
  for (const line of patch.split('\n')) {
    const hunk = /^@@ -(\d+)\S* \+(\d+)/.exec(line)
    if (hunk) [before, after] = [Number(hunk[1]), Number(hunk[2])]
    else if (line[0] === '-') before++
    else if (line[0] === '+') lines.set(after++, undefined)
    else if (line[0] === ' ') lines.set(after++, before++)
  }
  return lines
}

/** A forge refuses a comment that it cannot place, so those join the body. */
export function placeComments(
  { body, comments }: ForgeReview,
  canPlace: (path: string, line: number) => boolean | undefined,
): ForgeReview {
  const others = comments.filter(({ path, line }) => !canPlace(path, line))
  return {
    body: [body, ...others.map(({ path, line, text }) => `**${path}:${line}**\n\n${text}`)].join('\n\n'),
    comments: comments.filter((comment) => !others.includes(comment)),
  }
}

/** GitLab runs a line such as `/merge` as a command. */
export function withoutActions(text: string): string {
  return text.replace(/^\/(?=[a-z])/gim, '\\/')
}
