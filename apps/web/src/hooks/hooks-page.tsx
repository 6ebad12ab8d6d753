import { describeMatcher, type HookInfo, type HookRun } from '@tenuto/contracts'
import { Play, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Fold, Output } from '../kit/fold.tsx'
import { confirm } from '../kit/form.tsx'
import { Ago } from '../kit/format.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { Link } from '../layout/panes.tsx'
import { useProjectFilter } from '../layout/project-filter.tsx'
import { TrustAdvice } from '../layout/trust-advice.tsx'

const RUNS_POLL_MS = 5000
const TONES = {
  applied: 'good',
  denied: 'warn',
  failed: 'bad',
  skipped: 'plain',
  dropped: 'bad',
  rejected: 'bad',
} as const

export default function HooksPage(): ReactNode {
  const { projectId: project_id, picker } = useProjectFilter()
  const hooks = useApi('listHooks', { project_id, ...ALL })
  const runs = useApi('listHookRuns', { project_id, limit: 50 }, { refetchInterval: RUNS_POLL_MS })
  return (
    <Page title="Hooks" actions={picker}>
      {project_id && <TrustAdvice projectId={project_id} />}
      <Section title="In force">
        <LoadedRows query={hooks} empty="No hooks. Add one in Settings, and it runs a command on an event.">
          {(hook) => (
            <HookRow
              key={`${hook.source}/${hook.agent}/${hook.owner}/${hook.name}`}
              hook={hook}
              projectId={project_id}
            />
          )}
        </LoadedRows>
      </Section>
      <Section title="Latest runs">
        <LoadedRows query={runs} empty="No hook has run.">
          {(run) => <RunRow key={run.id} run={run} />}
        </LoadedRows>
      </Section>
      <Fold summary={<span className="font-medium">The events</span>} className="card">
        <Events />
      </Fold>
    </Page>
  )
}

function HookRow({ hook, projectId }: { hook: HookInfo; projectId: string | undefined }): ReactNode {
  const condition = describeMatcher(hook)
  const tryOut = async (): Promise<void> => {
    const { name, source, agent, owner } = hook
    const result = await api.testHook({ name, source, agent, owner, project_id: projectId })
    void openDialog(
      <Dialog title={`${hook.name} on a sample event`} wide>
        <p className="flex items-baseline gap-2">
          <Badge tone={TONES[result.outcome]}>{result.outcome}</Badge>
          <span className="text-soft wrap-anywhere">{result.reason}</span>
        </p>
        <Titled label="Its output" text={result.output || 'It printed nothing.'} />
        <Titled label="Its input" text={JSON.stringify(result.payload, null, 2)} />
      </Dialog>,
    )
  }
  const remove = async (): Promise<void> => {
    const question = {
      title: `Remove ${hook.name}?`,
      text: 'It stops running at once.',
      action: 'Remove',
      danger: true,
    }
    if (!projectId || !(await confirm(question))) return
    await api.removeApprovedHook({ id: projectId, name: hook.name })
    await refresh('listHooks')
  }
  return (
    <li className="flex items-center gap-3 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1">
        <p className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <span className="font-medium wrap-anywhere">{hook.name}</span>
          <span className="font-mono text-soft text-xs">{hook.event}</span>
          <Badge tone={hook.mode === 'sync' ? 'accent' : 'plain'}>{hook.required ? 'sync, required' : hook.mode}</Badge>
          <Badge>{hook.agent ?? [hook.source, hook.owner].filter(Boolean).join(' ')}</Badge>
        </p>
        {condition && <p className="text-soft text-xs wrap-anywhere">If {condition}</p>}
        <p className="line-clamp-3 font-mono text-soft text-xs wrap-anywhere">{hook.command.join(' ')}</p>
      </div>
      <Button icon={Play} aria-label={`Test ${hook.name}`} onClick={tryOut}>
        Test
      </Button>
      {hook.source === 'approved' && <IconButton icon={Trash2} label={`Remove ${hook.name}`} onClick={remove} />}
    </li>
  )
}

function Titled({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <div className="grid min-w-0 gap-1.5">
      <h3 className="font-medium">{label}</h3>
      <Output label={label} text={text} className="rounded-md" />
    </div>
  )
}

function RunRow({ run }: { run: HookRun }): ReactNode {
  const summary = (
    <>
      <span className="truncate font-medium">{run.name}</span>
      <Badge tone={TONES[run.outcome]}>{run.outcome}</Badge>
      <span className="flex-1 truncate text-soft">{run.reason}</span>
      <Ago at={run.created_at} className="text-soft text-xs" />
    </>
  )
  return (
    <li>
      <Fold summary={summary} className="p-1">
        <p className="flex flex-wrap gap-x-3 px-2.5 py-1 text-soft text-xs wrap-anywhere">
          {[run.event, `${run.duration_ms} ms`, run.reason].filter(Boolean).join(' · ')}
          {run.chat_id && (
            <Link to={`/chats/${run.chat_id}`} className="link">
              Open the chat
            </Link>
          )}
        </p>
        {run.output && <Output label={`Output of ${run.name}`} text={run.output} />}
      </Fold>
    </li>
  )
}

function Events(): ReactNode {
  return (
    <Loaded query={useApi('listHookEvents', ALL)}>
      {({ items }) => (
        <ul className="divide-y border-t">
          {items.map(({ event, when, denial }) => (
            <li key={event} className="flex flex-wrap items-center gap-x-3 px-3.5 py-1.5">
              <span className="w-44 font-mono text-xs">{event}</span>
              <span className="flex-1 basis-56 text-soft">{when}</span>
              {denial && (
                <Badge tone="accent" title={denial}>
                  can deny
                </Badge>
              )}
            </li>
          ))}
        </ul>
      )}
    </Loaded>
  )
}
