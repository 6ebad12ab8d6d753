import { type Finding, type FindingState, placeOf } from '@tenuto/contracts'
import { Send } from 'lucide-react'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { api, refresh } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Fold, Scroller } from '../kit/fold.tsx'
import { askText } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import { Badge } from '../kit/states.tsx'
import { Markdown } from '../text/markdown.tsx'

const TONES = { critical: 'bad', high: 'bad', medium: 'warn', low: 'plain' } as const
const TRIALS = { reproduced: 'Reproduced', not_reproduced: 'Not reproduced', not_run: 'Its command did not run' }

interface FindingProps {
  finding: Finding
  /** In place of its state. */
  standing?: string
  /** In place of its path and line. */
  place?: ReactNode
  actions?: ReactNode
}

export function FindingCard({ finding, standing, place, actions }: FindingProps): ReactNode {
  const { id, severity, title, detail, state, reason, command, reproduction } = finding
  const isOpen = state === 'open'
  const set = async (state: FindingState, reason?: string): Promise<void> => {
    await api.updateFinding({ id, state, reason })
    await Promise.all(
      (['listFindings', 'listChatFindings', 'getRun', 'listRuns'] as const).map((name) => refresh(name)),
    )
  }
  const dismiss = (): void =>
    askText({
      title: `Dismiss: ${title}`,
      action: 'Dismiss',
      label: 'Why, if you like',
      required: false,
      onSubmit: (text) => set('dismissed', text),
    })
  return (
    <article aria-label={title} className="card grid min-w-0 gap-1.5 p-3 font-sans text-sm">
      <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
        <Badge tone={isOpen ? TONES[severity] : 'plain'}>{severity}</Badge>
        <span className="min-w-0 font-medium wrap-anywhere">{title}</span>
        {(standing || !isOpen) && <Badge tone={state === 'fixed' ? 'good' : 'plain'}>{standing ?? state}</Badge>}
        <span className="ml-auto flex items-center gap-2">
          {isOpen && (
            <Button needs="write" onClick={dismiss}>
              Dismiss
            </Button>
          )}
          {(state === 'dismissed' || state === 'refuted') && (
            <Button needs="write" onClick={() => set('open')}>
              Reopen
            </Button>
          )}
          {isOpen && actions}
        </span>
      </div>
      <p className="font-mono text-soft text-xs wrap-anywhere empty:hidden">{place ?? placeOf(finding)}</p>
      {isOpen ? detail && <Markdown text={detail} /> : reason && <p className="text-soft wrap-anywhere">{reason}</p>}
      {isOpen && command && (
        <Fold
          summary={
            <span className="text-soft text-xs">
              {reproduction ? TRIALS[reproduction.status] : 'Its command is running'}
            </span>
          }
          className="-mx-2.5 -mb-1.5 min-w-0"
        >
          <Scroller label="The command and its output" className="card output m-2.5 max-h-60 bg-sunken p-3">
            {`$ ${command}\n${reproduction?.output ?? ''}`}
          </Scroller>
        </Fold>
      )}
    </article>
  )
}

/** A finding on a chat's diff. */
export function ChatFinding({
  finding,
  chatId,
}: {
  finding: Finding & { outdated: boolean }
  chatId: string
}): ReactNode {
  const send = async (): Promise<void> => {
    await api.sendReport({ id: finding.run_id, finding_ids: [finding.id], chat_id: chatId })
    toast.success('The finding was sent to the agent.')
  }
  const actions = (
    <Button needs="write" icon={Send} onClick={send}>
      Send
    </Button>
  )
  return (
    <FindingCard finding={finding} standing={finding.outdated ? 'its line has changed' : undefined} actions={actions} />
  )
}

/** All of them, since some are on lines that the diff does not show. */
export function ChatFindings({
  findings,
  chatId,
}: {
  findings: (Finding & { outdated: boolean })[]
  chatId: string
}): ReactNode {
  if (findings.length === 0) return null
  return (
    <Fold
      summary={<span className="font-medium">{plural(findings.length, 'open finding')}</span>}
      className="card shrink-0"
    >
      <div className="grid gap-2 p-2 pt-0">
        {findings.map((finding) => (
          <ChatFinding key={finding.id} finding={finding} chatId={chatId} />
        ))}
      </div>
    </Fold>
  )
}
