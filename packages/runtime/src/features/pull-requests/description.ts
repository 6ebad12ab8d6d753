import { excerpt, plainLines, shorten } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { withoutActions } from '@tenuto/forges'
import { findFrontMatter, lossyText } from '@tenuto/formats'
import { redactSecrets, redactTitle } from '@tenuto/memory'
import { summaryIn } from '../../services/changes/commit-message.ts'
import { lastReply } from '../../services/changes/commits.ts'
import type { StagedFiles } from '../../workspace/stages.ts'
import type { Plan } from './plan.ts'
import { loadSource } from './sources.ts'

const TEMPLATE =
  /^((\.github|\.gitea|\.forgejo|docs)\/)?pull_request_template(\.md|\.txt)?$|^\.gitlab\/merge_request_templates\/default\.md$/i
const TEMPLATE_FOLDERS = ['.github/', '.gitea/', '.forgejo/', '.gitlab/merge_request_templates/', 'docs/', '.']
const MOST_CHARACTERS = 20_000

/** A title and a body from the agent's and its commits' own words, with the chat's issue, its checks, and the repo's template to fill in. */
export async function describe(
  sql: Sql,
  files: StagedFiles,
  plan: Plan,
  checks: string,
): Promise<{ title: string; body: string }> {
  const { chat } = files
  const messages = plan.series.commits.map(({ message }) => message.trim())
  const issue = (await loadSource(sql, chat.id))?.issue
  const [subject = '', ...lines] = (messages.length === 1 ? (messages[0] ?? '') : plan.draft).split('\n')
  const title = (issue && messages.length > 1 && redactTitle(chat.title)) || subject || redactTitle(chat.title)
  const listed = messages.map((message) => `- ${message.replace(/\n(?=.)/g, '\n  ')}`)
  // A message that Tenuto drafted has the reply's summary in it already.
  const told = plan.series.commits.some(({ date }) => date) ? summaryIn(await lastReply(sql, chat.id)) : ''
  const summary = [/\s/.test(told) && told, messages.length > 1 ? listed.join('\n') : lines.join('\n').trim()]
    .filter(Boolean)
    .join('\n\n')
  const parts = [
    withoutActions(shorten(redactSecrets(summary), MOST_CHARACTERS)),
    issue && `Closes ${issue}`,
    checks,
    await readTemplate(files, plan.onto.base),
  ]
  return { title: excerpt(redactSecrets(title), 240), body: parts.filter(Boolean).join('\n\n') }
}

async function readTemplate({ store }: StagedFiles, commit: string): Promise<string> {
  const listed = await store.git.text(['ls-tree', '--full-tree', '--name-only', '-z', commit, ...TEMPLATE_FOLDERS])
  const found = listed.split('\0').filter((name) => TEMPLATE.test(name))
  // The earliest of the folders wins, and the top comes last.
  const file = TEMPLATE_FOLDERS.flatMap((folder) => found.filter((name) => name.startsWith(folder)))[0] ?? found[0]
  const bytes = file && (await store.readFile(commit, file))
  const text = plainLines((bytes && lossyText(bytes)) ?? '')
  return shorten(text.slice(findFrontMatter(text)?.end ?? 0).trim(), MOST_CHARACTERS)
}
