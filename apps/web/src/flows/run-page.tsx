import type { Run, RunStep } from '@tenuto/contracts'
import { Copy, Download, History, MessageSquare, RotateCw, Send, ShieldAlert, ShieldCheck, Square } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { toast } from 'sonner'
import { AgentName } from '../agents/agent-name.tsx'
import { AgentPicker } from '../agents/agent-pickers.tsx'
import { api, refresh, useApi } from '../daemon/api.ts'
import { chatTitle, runTitle, useChats } from '../daemon/project-feed.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { copyText, saveFile } from '../kit/copy.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { FormDialog } from '../kit/form.tsx'
import { Ago, duration, usageWords } from '../kit/format.tsx'
import { type Action, Menu } from '../kit/menu.tsx'
import { Picker } from '../kit/picker.tsx'
import { Section } from '../kit/section.tsx'
import { Badge, Callout, Loaded } from '../kit/states.tsx'
import { runStatus, StatusIcon, statusLabel } from '../kit/status.tsx'
import { useCommands } from '../layout/commands.ts'
import { Page, type PageProps } from '../layout/page.tsx'
import { go, type Pane, usePane } from '../layout/panes.tsx'
import { Approval } from './approval.tsx'
import { Report } from './report.tsx'
import { Roster } from './roster.tsx'
import { RunFindings } from './run-findings.tsx'

const TONES = {
  running: 'accent',
  completed: 'good',
  failed: 'bad',
  cancelled: 'plain',
  waiting: 'warn',
  concerns: 'warn',
  blocked: 'bad',
} as const

export default function RunPage({ id }: PageProps): ReactNode {
  return <Loaded query={useApi('getRun', { id })}>{(run) => <RunView run={run} />}</Loaded>
}

function RunView({ run }: { run: Run }): ReactNode {
  const pane = usePane()
  const { id, status, report, chat_id } = run
  const running = status === 'running'
  const retryable = status === 'failed' || status === 'cancelled'
  const cancel = (): Promise<void> => api.cancelRun({ id }).then(() => refresh('getRun', { id }))
  const retry = (): Promise<void> => api.retryRun({ id }).then(() => refresh('getRun', { id }))
  const copy = (): Promise<unknown> => copyText(report ?? '').then(() => toast.success('The report was copied.'))
  const save = (): void => saveFile(`${run.flow_name}-${id}.md`, new Blob([report ?? '']))
  const send = (): void => void openDialog(<SendReport run={run} pane={pane} />)
  const sendFindings = (ids: string[]): void => void openDialog(<SendReport run={run} pane={pane} findingIds={ids} />)
  const left = run.steps.filter((step) => step.agent && (step.status === 'failed' || step.status === 'cancelled'))
  const elsewhere: Action[] = [
    {
      title: 'Retry with other agents…',
      needs: 'write',
      icon: RotateCw,
      hidden: !retryable || left.length === 0,
      run: () => openDialog(<RetryWith run={run} steps={left} />),
    },
    { title: 'Open its chat', icon: MessageSquare, hidden: !chat_id, run: () => pane.goBeside(`/chats/${chat_id}`) },
    { title: 'Run history', icon: History, run: () => pane.go(`/projects/${run.project_id}`) },
  ]
  useCommands('Run', [
    { title: 'Cancel the run', needs: 'write', icon: Square, hidden: !running, run: cancel },
    { title: 'Retry the run', needs: 'write', icon: RotateCw, hidden: !retryable, run: retry },
    { title: 'Copy the report', icon: Copy, hidden: !report, run: copy },
    { title: 'Save the report', icon: Download, hidden: !report, run: save },
    { title: 'Send the report to a chat', needs: 'write', icon: Send, hidden: !report, run: send },
    ...elsewhere,
  ])
  const exports = (
    <>
      <IconButton icon={Copy} label="Copy the report" onClick={copy} />
      <IconButton icon={Download} label="Save the report" onClick={save} />
      <Button needs="write" icon={Send} onClick={send}>
        Send to chat
      </Button>
    </>
  )
  return (
    <Page
      title={runTitle(run)}
      projectId={run.project_id}
      icon={<StatusIcon status={runStatus(run)} />}
      actions={
        <>
          {running && (
            <Button needs="write" onClick={cancel}>
              Cancel
            </Button>
          )}
          {retryable && (
            <Button needs="write" icon={RotateCw} onClick={retry}>
              Retry
            </Button>
          )}
          <Menu label="Run actions" actions={elsewhere} />
        </>
      }
    >
      <RunFacts run={run} />
      {run.error && <Callout tone="bad">{run.error.message}</Callout>}
      {run.steps
        .filter((step) => step.status === 'waiting')
        .map((step) => (
          <Approval key={`${step.step_id} ${step.round}`} runId={id} step={step} />
        ))}
      <RunFindings run={run} onSend={sendFindings} />
      {report && (
        <Section title="Report" actions={exports}>
          <Report run={run} report={report} />
        </Section>
      )}
      <Roster run={run} />
    </Page>
  )
}

function RunFacts({ run }: { run: Run }): ReactNode {
  const status = runStatus(run)
  const { band, fast, model, created_at, ended_at, usage, reviewed, os_enforced } = run
  const facts = [model, band, fast && 'fast', ended_at && duration(created_at, ended_at), ...usageWords(usage)]
  const Shield = os_enforced ? ShieldCheck : ShieldAlert
  return (
    <div className="-mb-3 flex flex-wrap items-center gap-x-2.5 gap-y-1.5 text-soft text-xs">
      <span role="status">
        <Badge tone={TONES[status]}>{statusLabel(status)}</Badge>
      </span>
      <Badge tone={os_enforced ? 'plain' : 'warn'}>
        <Shield className="size-3" />
        {os_enforced ? 'read-only' : 'read-only, not OS-enforced'}
      </Badge>
      <AgentName name={run.agent} />
      <span>
        {facts.filter(Boolean).join(' · ')} · <Ago at={created_at} />
      </span>
      {reviewed && <span className="basis-full">Reviews {reviewed}</span>}
    </div>
  )
}

function RetryWith({ run, steps }: { run: Run; steps: RunStep[] }): ReactNode {
  const [step_agents, setStepAgents] = useState<Record<string, string>>({})
  const retry = (): Promise<void> =>
    api.retryRun({ id: run.id, step_agents }).then(() => refresh('getRun', { id: run.id }))
  return (
    <FormDialog title="Retry with other agents" action="Retry" onSubmit={retry}>
      {[...new Map(steps.map((step) => [step.step_id, step])).values()].map(({ step_id, label, agent }) => (
        <fieldset key={step_id} aria-label={label} className="flex items-center justify-between">
          {label}
          <AgentPicker
            projectId={run.project_id}
            look="outline"
            readOnly
            value={step_agents[step_id] ?? agent ?? undefined}
            onPick={(name) => name && setStepAgents({ ...step_agents, [step_id]: name })}
          />
        </fieldset>
      ))}
    </FormDialog>
  )
}

function SendReport({ run, pane, findingIds }: { run: Run; pane: Pane; findingIds?: string[] }): ReactNode {
  const chats = useChats(run.project_id) ?? []
  const [chatId, setChatId] = useState(findingIds ? '' : (chats.find((chat) => chat.id === run.chat_id)?.id ?? ''))
  const usual = findingIds ? 'The chat that has this code' : 'A new chat'
  const choices = [{ id: '', name: usual }, ...chats.map((chat) => ({ id: chat.id, name: chatTitle(chat) }))]
  const send = async ({ text }: Record<string, string>): Promise<void> => {
    const { chat_id } = await api.sendReport({
      id: run.id,
      chat_id: chatId || undefined,
      finding_ids: findingIds,
      text: text?.trim() || undefined,
    })
    if (pane.side === 'beside') go(`/chats/${chat_id}`)
    else pane.goBeside(`/chats/${chat_id}`)
  }
  return (
    <FormDialog title={`Send the ${findingIds ? 'findings' : 'report'} to a chat`} action="Send" onSubmit={send}>
      <textarea
        name="text"
        aria-label="What to do with it"
        rows={3}
        placeholder="What should the agent do with it?"
        className="field"
      />
      <div className="flex items-center gap-2">
        To
        <Picker look="outline" label="Chat" value={chatId} choices={choices} onPick={setChatId} />
      </div>
    </FormDialog>
  )
}
