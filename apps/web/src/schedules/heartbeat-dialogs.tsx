import { ANY_AGENT, type HeartbeatFile } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Dialog, openDialog, useCloseDialog } from '../kit/dialog.tsx'
import { Output } from '../kit/fold.tsx'
import { FormDialog, Select } from '../kit/form.tsx'
import { moment } from '../kit/format.tsx'
import { LoadedRows } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { changing } from './polled.ts'

const TEMPLATE = '---\nmin_interval: 30m\n---\n'

export function heartbeatName(agent: string): string {
  return agent === ANY_AGENT ? 'Workspace' : agent
}

/** The save names the text that was opened, so it fails rather than replace another editor's. */
export async function editHeartbeat(agent: string): Promise<void> {
  const { text: opened, digest } = await api.getHeartbeat({ agent })
  const save = ({ text = '' }: Record<string, string>): Promise<unknown> =>
    changing(api.saveHeartbeat({ agent, digest, text: text.replaceAll('\r\n', '\n') }))
  void openDialog(
    <FormDialog title={`Heartbeat of ${heartbeatName(agent)}`} action="Save" wide onSubmit={save}>
      <p className="text-soft">
        The settings come first: enabled, min_interval, time_zone, active_hours and quiet_windows. What follows them is
        sent to the idle agent.
      </p>
      <textarea
        name="text"
        aria-label="Text"
        rows={14}
        className="field h-auto py-2 font-mono"
        defaultValue={digest ? opened : TEMPLATE}
      />
    </FormDialog>,
  )
}

export function NewHeartbeat(): ReactNode {
  const agents = useApi('listAgents', ALL).data?.items.filter(({ available }) => available) ?? []
  const options = Object.fromEntries([[ANY_AGENT, 'Any that has none'], ...agents.map(({ name }) => [name, name])])
  return (
    <FormDialog title="New heartbeat" action="Continue" onSubmit={({ agent = ANY_AGENT }) => editHeartbeat(agent)}>
      <Select label="Agent" name="agent" options={options} />
    </FormDialog>
  )
}

export async function showHistory(agent: string): Promise<void> {
  const [present] = await Promise.all([api.getHeartbeat({ agent }), refresh('listHeartbeatVersions', { agent })])
  void openDialog(<History present={present} />)
}

function History({ present: { agent, text, digest } }: { present: HeartbeatFile }): ReactNode {
  const close = useCloseDialog()
  const rollBack = async (version_id: string): Promise<void> => {
    await changing(api.rollBackHeartbeat({ agent, version_id, digest }))
    toast('That version is in force again.')
    close()
  }
  return (
    <Dialog title={`Heartbeat history of ${heartbeatName(agent)}`} wide>
      <LoadedRows query={useApi('listHeartbeatVersions', { agent })} empty="It has not been saved through Tenuto yet.">
        {(version) => (
          <li key={version.id} className="grid gap-2 px-3.5 py-2.5 *:min-w-0">
            <div className="flex min-h-control items-center gap-2">
              <span className="flex-1 text-soft">
                {moment(version.created_at)} · {version.saved_by ?? 'written in an editor'}
              </span>
              {version.text === text ? (
                <Badge tone="good">in force</Badge>
              ) : (
                <Button onClick={() => rollBack(version.id)}>Roll back</Button>
              )}
            </div>
            <Output label={`Version ${version.id}`} text={version.text} className="rounded-md" />
          </li>
        )}
      </LoadedRows>
    </Dialog>
  )
}
