import { untrustedNotice } from '@tenuto/agents'
import type { Notice } from '@tenuto/contracts'
import type { Core } from '../store/core.ts'
import type { ChatFiles } from './stages.ts'

/** For a new worktree: the settings that wait for trust, and in a project's first chat what its manifests suggest. */
export async function setupAdvice(
  { sql, settings }: Pick<Core, 'sql' | 'settings'>,
  { chat, project }: ChatFiles,
): Promise<Notice[]> {
  const { untrusted_files, proposed_setup, proposed_checks } = settings.describe(project)
  const trust = untrusted_files.length > 0 ? [untrustedNotice(project.id, untrusted_files)] : []
  if ((!proposed_setup && proposed_checks.length === 0) || untrusted_files.includes('.tenuto/config.toml')) return trust
  const earlier = await sql`
    select from stages join chats on id = chat_id where project_id = ${project.id} and id <> ${chat.id} limit 1`
  const offers = [
    proposed_setup &&
      `This worktree has no dependencies installed. To run \`${proposed_setup}\` in each new one, accept it with \`tenuto project setup\`.`,
    proposed_checks.length > 0 &&
      `To check each turn with \`${proposed_checks.join('`, `')}\`, run \`tenuto project checks\`.`,
  ]
  const text = offers.filter(Boolean).join(' ')
  return earlier.length > 0 ? trust : [...trust, { level: 'info', code: 'setup_proposed', text }]
}
