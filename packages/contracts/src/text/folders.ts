/** A project's file as an agent that starts in `folder` would name it. Both are given from the project's top. */
export function pathFrom(folder: string | null, file: string): string {
  const [from, to] = [folder?.split('/') ?? [], file.split('/').filter((name) => name !== '.')]
  const differs = from.findIndex((name, at) => name !== to[at])
  const shared = differs < 0 ? from.length : differs
  return [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/') || '.'
}
