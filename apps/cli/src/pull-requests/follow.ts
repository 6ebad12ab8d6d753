import { excerpt, type ForgeCheck, type MergeMethod, mergeWarning, type PullRequest } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { connectToChat, likeliestChat } from '../lookup/chat.ts'
import { color, report, success } from '../terminal/output.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { count, dotted, indent } from '../terminal/words.ts'
import { resultOf, watchTurn } from '../turns/watch.ts'

interface InChat {
  chat?: string
  repo?: string
}

const MARKS: Record<ForgeCheck['status'], string> = {
  running: color.cyan('running'),
  passed: color.green('passed '),
  failed: color.red('failed '),
}

export async function show(invocation: Invocation, options: InChat): Promise<void> {
  const { api, id } = await connectToChat(invocation, options.chat)
  report(invocation, await api.getPullRequest({ id, repo: options.repo, refresh: true }), describe)
}

export async function followUp(
  invocation: Invocation,
  words: string[],
  { chat, repo, agent, again }: InChat & { agent?: string; again?: boolean },
): Promise<void> {
  const connection = await connect(invocation)
  const { id } = await likeliestChat(connection.api, invocation, chat)
  const { task_id } = await connection.api.followUpPullRequest({
    id,
    repo,
    text: words.join(' ') || undefined,
    agent,
    again,
  })
  report(invocation, resultOf(await watchTurn(connection, invocation, { chatId: id, taskId: task_id })), () => '')
}

export async function auto(invocation: Invocation, follow_up_rounds: number, options: InChat): Promise<void> {
  const { api, id } = await connectToChat(invocation, options.chat)
  const how = follow_up_rounds > 0 ? `unasked, up to ${count(follow_up_rounds, 'time')}` : 'only when you send them'
  report(invocation, await api.updatePullRequest({ id, repo: options.repo, follow_up_rounds }), () =>
    success(`Failed checks and comments go to the agent ${how}.`),
  )
}

export async function ready(invocation: Invocation, options: InChat): Promise<void> {
  const { api, id } = await connectToChat(invocation, options.chat)
  report(invocation, await api.updatePullRequest({ id, repo: options.repo, draft: false }), ({ number }) =>
    success(`#${number} is ready for review.`),
  )
}

export async function merge(
  invocation: Invocation,
  options: InChat & { method?: MergeMethod; yes?: boolean },
): Promise<void> {
  const { api, id } = await connectToChat(invocation, options.chat)
  const [pull, changes] = await Promise.all([
    api.getPullRequest({ id, repo: options.repo, refresh: true }),
    api.getChanges({ id }),
  ])
  const warning = mergeWarning(pull, changes)
  if (warning) await requireConsent(invocation, options, warning)
  report(
    invocation,
    await api.mergePullRequest({ id, repo: options.repo, method: options.method, head: pull.head }),
    ({ number, state }) =>
      success(
        state === 'merged' ? `Merged #${number}. Pull to get it into your checkout.` : `#${number} is being merged.`,
      ),
  )
}

function describe(pull: PullRequest): string {
  const { number, title, state, draft, branch, base, url, follow_up_rounds: rounds } = pull
  const isOpen = state === 'open'
  const facts = dotted(
    pull.repo,
    isOpen && draft ? 'draft' : state,
    base ? `${branch} into ${base}` : branch,
    isOpen && rounds > 0 && `follows up unasked ${count(rounds, 'more time')}`,
  )
  const checks = pull.checks.map(
    ({ status, name, summary }) => `  ${MARKS[status]}  ${name}  ${color.dim(excerpt(summary, 100))}`,
  )
  const comments = pull.comments
    .filter(({ resolved }) => !resolved)
    .map(({ author, path, line, sent, text }) => {
      const place = path && `${path}${line ? `:${line}` : ''}`
      return `${dotted(color.bold(author), place, sent && color.dim('sent to the agent'))}\n${indent(text)}`
    })
  const heading = `${color.bold(`#${number} ${title}`)}\n${facts}\n${color.cyan(url)}`
  const others = pull.others.map(({ repo, state, url }) => dotted(`Also in ${repo}`, state, color.cyan(url)))
  return [heading, checks.join('\n'), ...comments, others.join('\n')].filter(Boolean).join('\n\n')
}
