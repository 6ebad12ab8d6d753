import { describeBrought, type Extension, type InstallPreview } from '@tenuto/contracts'
import { Plus, Power, RefreshCw, ScrollText, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Output } from '../kit/fold.tsx'
import { askText, confirm, FormDialog } from '../kit/form.tsx'
import { Menu } from '../kit/menu.tsx'
import { LoadedRows } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { InstalledRow, Preview, tell } from './parts.tsx'

const POLL_MS = 5000
const TONES = { running: 'good', restarting: 'warn', stopped: 'plain' } as const

const changed = (): Promise<unknown> =>
  Promise.all(
    (['listExtensions', 'listSkills', 'listHooks', 'listFlows', 'listAgents'] as const).map((name) => refresh(name)),
  )

export default function ExtensionsPage(): ReactNode {
  const extensions = useApi('listExtensions', ALL, { refetchInterval: POLL_MS })
  const add = (
    <Button icon={Plus} onClick={askForSource}>
      Install
    </Button>
  )
  return (
    <Page title="Extensions" actions={add}>
      <LoadedRows query={extensions} empty="No extensions. One brings hooks, flows, agents, skills and MCP servers.">
        {(extension) => <ExtensionRow key={extension.name} extension={extension} />}
      </LoadedRows>
    </Page>
  )
}

function askForSource(): void {
  askText({
    title: 'Install an extension',
    action: 'Show what it runs',
    label: 'Source',
    hint: "A git URL, or a folder's whole path where the daemon runs.",
    async onSubmit(source) {
      const preview = await api.previewExtension({ source })
      askConsent('Install', preview, ({ digest, commit }) => api.installExtension({ source, digest, commit }))
    },
  })
}

function askConsent(
  action: 'Install' | 'Update',
  preview: InstallPreview,
  act: (shown: InstallPreview) => Promise<unknown>,
): void {
  void openDialog(
    <FormDialog title={`${action} ${preview.name}?`} action={action} wide onSubmit={() => act(preview).then(changed)}>
      <Preview preview={preview} isUpdate={action === 'Update'} />
    </FormDialog>,
  )
}

function ExtensionRow({ extension }: { extension: Extension }): ReactNode {
  const { name, version, enabled, process, warnings } = extension
  const update = async (): Promise<void> => {
    const preview = await api.previewExtension({ name })
    if (preview.problem) tell(`${name} cannot be updated`, preview.problem)
    else if (preview.is_current) tell(`${name} is up to date`, 'Its source has the files that are installed.')
    else askConsent('Update', preview, ({ digest, commit }) => api.updateExtension({ name, digest, commit }))
  }
  const remove = async (): Promise<void> => {
    const question = {
      title: `Remove ${name}?`,
      text: 'The data that it has kept goes too.',
      action: 'Remove',
      danger: true,
    }
    if (await confirm(question)) await api.removeExtension({ name }).then(changed)
  }
  const actions = [
    { title: 'Update', icon: RefreshCw, run: update },
    {
      icon: Power,
      title: enabled ? 'Disable' : 'Enable',
      run: () => api.changeExtension({ name, enabled: !enabled }).then(changed),
    },
    { title: 'Show its log', icon: ScrollText, hidden: !process, run: () => openDialog(<Log name={name} />) },
    { title: 'Remove', icon: Trash2, danger: true, run: remove },
  ]
  const badges = (
    <>
      <span className="text-soft text-xs">{version}</span>
      {process && <Badge tone={TONES[process.status]}>process {process.status}</Badge>}
    </>
  )
  return (
    <InstalledRow item={extension} badges={badges} actions={<Menu label={`Actions for ${name}`} actions={actions} />}>
      <p className="text-soft text-xs wrap-anywhere empty:hidden">{describeBrought(extension)}</p>
      {warnings.length > 0 && (
        <p className="whitespace-pre-wrap text-warn text-xs wrap-anywhere">{warnings.join('\n')}</p>
      )}
    </InstalledRow>
  )
}

function Log({ name }: { name: string }): ReactNode {
  return (
    <Dialog title={`The log of ${name}`} wide>
      <Loaded query={useApi('getExtensionLog', { name }, { refetchInterval: POLL_MS })}>
        {({ text }) => <Output label="Log" text={text || 'Its process has not run.'} className="rounded-md" />}
      </Loaded>
    </Dialog>
  )
}
