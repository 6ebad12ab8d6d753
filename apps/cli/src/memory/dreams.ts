import { setTimeout as sleep } from 'node:timers/promises'
import { type Dream, dreamWords } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { everyItem } from '../connection/pages.ts'
import { color, report, success } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { ago, count, dotted, shortId } from '../terminal/words.ts'
import { byPrefix, type InProject, inProject } from './find.ts'

const POLL_MS = 400
const LIST = 'tenuto memory dreams'

export async function run(
  invocation: Invocation,
  { force, dryRun }: { force?: boolean; dryRun?: boolean },
): Promise<void> {
  const { api, project_id } = await inProject(invocation)
  const answer = await api.triggerDream({ project_id, force, dry_run: dryRun })
  if (!answer.triggered) {
    return report(invocation, answer, ({ gate, detail }) => {
      if (gate === 'disabled') return `Dreaming is disabled. ${detail}`
      return `Held by the ${gate} gate: ${detail}${gate === 'lock' ? '' : ' --force skips it.'}`
    })
  }
  let dream: Dream | undefined
  do {
    await sleep(POLL_MS)
    dream = byPrefix((await api.listDreams({ project_id, limit: 10 })).items, answer.dream_id ?? '', 'dream', LIST)
  } while (dream.status === 'running')
  if (dream.status === 'failed') process.exitCode = 1
  report(invocation, dream, dreamLines)
}

export async function list(invocation: Invocation): Promise<void> {
  const { api, project_id } = await inProject(invocation)
  const [state, { items }] = await Promise.all([
    api.getDreamState({ project_id }),
    api.listDreams({ project_id, limit: 20 }),
  ])
  report(invocation, { ...state, items }, ({ gates, flags, items }) => {
    const gateRows = gates.map(({ name, open, detail }) => [name, open ? 'open' : color.yellow('holds'), detail])
    const flagRows = flags.map(({ id, kind, text }) => [id, kind, text])
    const dreamRows = items.map((dream) => [
      shortId(dream.id),
      ago(dream.started_at),
      dreamWords(dream),
      String(dream.changes.length),
      color.dim(dream.error ?? dream.diary),
    ])
    const advice = `\`tenuto memory expand FLAG\` shows its sources, and \`${LIST} clear FLAG\` clears it.`
    return [
      table(gateRows, { head: ['GATE', 'STATE', 'WHY'] }),
      ...(flags.length > 0 ? [table(flagRows, { head: ['FLAG', 'KIND', 'WHAT'] }), advice] : []),
      items.length > 0
        ? table(dreamRows, { head: ['DREAM', 'WHEN', 'STATUS', 'CHANGES', 'DIARY'], elastic: 4 })
        : 'No dreams yet.',
    ].join('\n\n')
  })
}

export async function show(invocation: Invocation, typed: string): Promise<void> {
  report(invocation, await findDream(await inProject(invocation), typed), dreamLines)
}

export async function revert(invocation: Invocation, typed: string): Promise<void> {
  const here = await inProject(invocation)
  const { id } = await findDream(here, typed)
  report(invocation, await here.api.revertDream({ id }), () =>
    success('Reverted: memory is as it was before that dream.'),
  )
}

export async function clear(invocation: Invocation, typed: string): Promise<void> {
  const { api, project_id } = await inProject(invocation)
  const { id } = byPrefix((await api.getDreamState({ project_id })).flags, typed, 'flag', LIST)
  report(invocation, await api.clearMemoryFlag({ id }), () => success('Cleared.'))
}

async function findDream({ api, project_id }: InProject, typed: string): Promise<Dream> {
  return byPrefix(await everyItem((page) => api.listDreams({ ...page, project_id })), typed, 'dream', LIST)
}

function dreamLines(dream: Dream): string {
  const { id, diary, error, changes, started_at } = dream
  const head = dotted(`Dream ${shortId(id)}`, dreamWords(dream), ago(started_at), count(changes.length, 'change'))
  const rows = changes.map(({ outcome, name, text }) => [outcome, name, color.dim(text)])
  return [color.bold(head), diary, error && color.red(error), rows.length > 0 && table(rows, { elastic: 2 })]
    .filter(Boolean)
    .join('\n\n')
}
