import {
  BASELINE_WORDS,
  CHECKS_WORDS,
  type Chat,
  type ChatChecks,
  type CheckItem,
  type CheckResult,
  checksWarning,
  MOST_FIX_ROUNDS,
  PROOF_WORDS,
} from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Fold, Output } from '../kit/fold.tsx'
import { askText, confirm } from '../kit/form.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { ChecksIcon } from './checks-mark.tsx'

const POLL_MS = 1000

/** The checks of a chat's staged changes, with what can be done about them. Nothing for a project that has none. */
export function ChecksCard({ chat }: { chat: Chat }): ReactNode {
  const { id } = chat
  const isSet = Boolean(useApi('getProject', { id: chat.project_id }).data?.checks.length)
  const enabled =
    (isSet || chat.checks !== 'none') && chat.changed_files > 0 && !chat.hidden && chat.status !== 'archived'
  const checks = useApi(
    'getChecks',
    { id },
    {
      enabled,
      version: chat.updated_at,
      placeholderData: (last, query) => (JSON.stringify(query?.queryKey ?? []).includes(id) ? last : undefined),
      refetchInterval: ({ state }) => state.data?.status === 'running' && POLL_MS,
    },
  ).data
  if (!enabled || !checks) return null
  const { status, items, proof } = checks
  const run = (prove = false): Promise<void> => api.runChecks({ id, prove }).then(() => refresh('getChecks', { id }))
  const summary = (
    <>
      <ChecksIcon status={status} />
      <span className="shrink-0 font-medium">{CHECKS_WORDS[status]}</span>
      <span className="flex-1 truncate text-soft">{detailOf(checks)}</span>
    </>
  )
  return (
    <section aria-label="Checks" className="card grid shrink-0 grid-cols-[minmax(0,1fr)_auto] items-center">
      <Fold summary={summary} className="contents">
        <div className="col-span-2 flex max-h-[40vh] flex-col gap-1 overflow-y-auto p-1.5 pt-0">
          <CheckList checks={items} />
          {proof && <p className="px-2.5 py-1">{PROOF_WORDS[proof]}</p>}
          <div className="flex flex-wrap gap-2 p-1">
            {(status === 'passed' || status === 'failed') && (
              <Button needs="write" onClick={() => run()}>
                Run again
              </Button>
            )}
            <Button needs="write" look="quiet" onClick={() => askFixRounds(chat)}>
              Fix rounds: {chat.fix_rounds}
            </Button>
          </div>
        </div>
      </Fold>
      <div className="col-start-2 row-start-1 p-0.5 empty:hidden">
        {status === 'failed' && chat.status !== 'working' && chat.status !== 'needs_you' && (
          <Button needs="write" onClick={() => api.sendChecks({ id })}>
            Send to the agent
          </Button>
        )}
        {status === 'passed' && !proof && (
          <Button needs="write" onClick={() => run(true)}>
            Prove the fix
          </Button>
        )}
        {(status === 'stale' || status === 'none') && (
          <Button needs="write" onClick={() => run()}>
            Run the checks
          </Button>
        )}
      </div>
    </section>
  )
}

function detailOf({ status, items, proof }: ChatChecks): string {
  if (status === 'stale') return 'They have not run on these files'
  if (status === 'passed' && proof) return PROOF_WORDS[proof]
  const named = items.filter((item) => item.status === status)
  return named
    .map(({ command, baseline }) => (baseline ? `${command} ${BASELINE_WORDS[baseline]}` : command))
    .join(' · ')
}

function askFixRounds({ id, fix_rounds }: Chat): void {
  askText({
    title: 'Send failed checks back to the agent',
    label: 'Most rounds',
    hint: 'How often that happens unasked, after each message of yours.',
    type: 'number',
    min: 0,
    max: MOST_FIX_ROUNDS,
    defaultValue: fix_rounds,
    action: 'Save',
    onSubmit: (rounds) => api.updateChat({ id, fix_rounds: Number(rounds) }),
  })
}

export function CheckList({ checks }: { checks: (CheckResult & Partial<CheckItem>)[] }): ReactNode {
  return checks.map(({ command, exit_code, output, baseline, status }) => {
    const isOpen = status === 'pending' || status === 'running'
    const summary = (
      <>
        <StatusIcon status={isOpen ? status : exit_code === 0 ? 'completed' : 'failed'} />
        <span className="truncate font-mono text-xs">{command}</span>
        {baseline && <span className="truncate text-soft text-xs">{BASELINE_WORDS[baseline]}</span>}
      </>
    )
    return (
      <Fold key={command} summary={summary} open={status === 'failed'}>
        <Output
          label={`Output of ${command}`}
          text={output || (isOpen ? 'It has not ended.' : 'It printed nothing.')}
        />
      </Fold>
    )
  })
}

/** Before an apply. Gives whether to go on: the user is asked only about a failure. */
export async function confirmChecks({ id, checks }: Chat, verb: string): Promise<boolean> {
  const text = checks === 'none' ? null : checksWarning(await api.getChecks({ id }))
  return text === null || confirm({ title: 'The checks failed', text, action: `${verb} anyway`, danger: true })
}
