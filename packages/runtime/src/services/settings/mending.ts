import { messageOf, type SettingKey, TenutoError } from '@tenuto/contracts'

interface Problem {
  /** A key, with slashes. */
  field: string
  message: string
}

/**
 * Whether an edit of a broken file is a step forward, though the file is still broken after it: a problem has gone,
 * and none is about the `keys` that were set. One problem can hide another, so those elsewhere may be new.
 */
export function isMending(errorBefore: unknown, errorAfter: unknown, keys: SettingKey[]): boolean {
  const [before, after] = [problemsOf(errorBefore), problemsOf(errorAfter)]
  const isIn = (list: Problem[], { field, message }: Problem): boolean =>
    list.some((other) => other.field === field && other.message === message)
  const isAbout = (problem: Problem, key: SettingKey): boolean => {
    const place = (isIn(before, problem) ? key : key.slice(0, 2)).join('/')
    return `${problem.field}/`.startsWith(`${place}/`) || place.startsWith(`${problem.field}/`)
  }
  return (
    before.some((problem) => !isIn(after, problem)) &&
    !after.some((problem) => keys.some((key) => isAbout(problem, key)))
  )
}

/** The schema lists all of its problems. The checks after it stop at their first. */
function problemsOf(error: unknown): Problem[] {
  const { problems, key = '' } = (error instanceof TenutoError ? error.details : {}) as {
    problems?: Problem[]
    key?: string
  }
  return problems ?? [{ field: key.replaceAll('.', '/'), message: messageOf(error) }]
}
