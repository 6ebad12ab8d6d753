import { describeVerdict, type Finding, placeOf, type Run } from '@tenuto/contracts'
import { GitPullRequest, Send } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { toast } from 'sonner'
import { ALL, api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Checkbox, confirm } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import { Section } from '../kit/section.tsx'
import { FindingCard } from './findings.tsx'
import { CitationLink } from './report.tsx'

export function RunFindings({ run, onSend }: { run: Run; onSend(ids: string[]): void }): ReactNode {
  const { data } = useApi('listFindings', { id: run.id, ...ALL }, { staleTime: 0 })
  const chat = useApi('getChat', { id: run.chat_id ?? '' }, { enabled: run.chat_id !== null }).data
  const [picked, setPicked] = useState<string[]>([])
  if (!data || data.items.length + data.fixed.length === 0) return null
  const open = data.items.filter(({ state }) => state === 'open').map(({ id }) => id)
  const selected = open.filter((id) => picked.includes(id))
  const chosen = selected.length > 0 ? selected : open
  const standingOf = ({ state, previous_id }: Finding): string | undefined =>
    data.previous_run_id && state === 'open' ? (previous_id ? 'still open' : 'new') : undefined
  const post = async (): Promise<void> => {
    const title = `Post ${plural(chosen.length, 'finding')} to the pull request?`
    if (!(await confirm({ title, text: 'They go as one review, under your name on the forge.', action: 'Post' })))
      return
    await api.postFindings({ id: run.id, finding_ids: chosen })
    toast.success('The review was posted.')
  }
  const actions = (
    <>
      <span className="text-soft text-xs">{describeVerdict(run.open_findings)}</span>
      {open.length > 0 && chat?.outcome === 'pull_request' && (
        <Button needs="write" icon={GitPullRequest} onClick={post}>
          Post to the pull request
        </Button>
      )}
      {open.length > 0 && (
        <Button needs="write" icon={Send} onClick={() => onSend(chosen)}>
          Send {plural(chosen.length, 'finding')}
        </Button>
      )}
    </>
  )
  return (
    <Section title="Findings" actions={actions}>
      {[...data.items, ...data.fixed].map((finding) => {
        const { id, run_id, title, path, line } = finding
        const toggle = (): void =>
          setPicked(picked.includes(id) ? picked.filter((other) => other !== id) : [...picked, id])
        const place = path !== null && line !== null && (
          <CitationLink runId={run_id} citation={{ path, line, end_line: null, status: 'verified' }}>
            {placeOf(finding)}
          </CitationLink>
        )
        const select = (
          <Checkbox needs="write" aria-label={`Select ${title}`} checked={picked.includes(id)} onChange={toggle} />
        )
        return <FindingCard key={id} finding={finding} standing={standingOf(finding)} place={place} actions={select} />
      })}
    </Section>
  )
}
