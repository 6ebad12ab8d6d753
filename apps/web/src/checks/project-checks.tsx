import { type ProjectDetail, settingAt } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { api, refresh } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { FormDialog, TextArea } from '../kit/form.tsx'
import { Callout } from '../kit/states.tsx'

function save(id: string, checks: string[]): Promise<void> {
  return api.updateProject({ id, checks }).then(() => refresh('getProject', { id }))
}

export function ChecksAdvice({ project }: { project: ProjectDetail }): ReactNode {
  const { id, proposed_checks: checks, untrusted_files } = project
  if (checks.length === 0 || untrusted_files.includes('.tenuto/config.toml')) return null
  const answers = (
    <>
      <Button onClick={() => save(id, [])}>No checks</Button>
      <Button look="primary" onClick={() => save(id, checks)}>
        Check each turn
      </Button>
    </>
  )
  return (
    <Callout tone="accent" actions={answers}>
      Run <code className="text-xs">{checks.join('; ')}</code> after each turn, to know whether its changes work?
    </Callout>
  )
}

export function ChecksSetting({
  project: { id, path, checks, proposed_checks },
}: {
  project: ProjectDetail
}): ReactNode {
  const submit = async ({ lines = '' }: Record<string, string>): Promise<void> => {
    const value = lines.split(/\r?\n/).filter((line) => line.trim())
    const { digest, values } = await api.getSettings()
    const key = ['projects', path, 'checks']
    // What the settings file says wins, so that is where it is changed.
    if (settingAt(values, key) !== undefined) await api.updateSettings({ digest, set: [{ key, value }] })
    await save(id, value)
  }
  const edit = (): void =>
    void openDialog(
      <FormDialog title="Checks" action="Save" onSubmit={submit}>
        <TextArea
          label="Commands, one on each line"
          name="lines"
          rows={4}
          defaultValue={[...checks, ...proposed_checks].join('\n')}
        />
        <p className="text-soft text-xs">They run after each turn that changes files. Leave it empty for none.</p>
      </FormDialog>,
    )
  return (
    <>
      {checks.length > 0 ? <code className="text-xs">{checks.join('; ')}</code> : 'None'}
      <Button needs="admin" onClick={edit}>
        Edit the checks
      </Button>
    </>
  )
}
