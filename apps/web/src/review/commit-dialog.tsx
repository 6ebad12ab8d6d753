import { type CommitOptions, type CommitPreview, hasCode, type Selection } from '@tenuto/contracts'
import { type ReactNode, useState } from 'react'
import { api, useApi } from '../daemon/api.ts'
import { Checkbox, confirm, FormDialog, TextArea } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import { Callout, Loading } from '../kit/states.tsx'

interface Props {
  chatId: string
  selection: Selection
  /** The dialog stays open, with what was typed, if this rejects. */
  onCommit(commit: CommitOptions): Promise<unknown>
}

export function CommitDialog({ chatId, selection, onCommit }: Props): ReactNode {
  const options = { gcTime: 0, staleTime: Infinity }
  const { data: preview, error } = useApi('previewCommit', { id: chatId, ...selection }, options)
  const [squash, setSquash] = useState(false)
  const submit = ({ message }: Record<string, string>): Promise<unknown> => {
    if (!preview) throw error ?? new Error('Wait for the commits to be listed.')
    return onCommit({ squash, message })
  }
  return (
    <FormDialog title="Apply and commit" action="Commit" onSubmit={submit}>
      {preview && <Commits preview={preview} squash={squash} onSquash={setSquash} />}
      {!preview && (error ? <Callout tone="warn">{error.message}</Callout> : <Loading />)}
    </FormDialog>
  )
}

function Commits(props: { preview: CommitPreview; squash: boolean; onSquash(squash: boolean): void }): ReactNode {
  const { preview, squash, onSquash } = props
  const { branch, repos, kept, rest, squashed } = preview
  const keeps = kept.length > 0 && !squash
  const draft = squash ? squashed : rest
  const name = (of: string | null): string => of ?? 'a detached HEAD'
  const places = repos.map((repo) => `${name(repo.branch)} in ${repo.path}`).join(', and on ') || name(branch)
  const [typed, setTyped] = useState<string>()
  return (
    <>
      <p className="text-soft wrap-anywhere">
        On {places}, as you and through your hooks. Your own uncommitted work stays out.
      </p>
      {keeps && (
        <div className="grid gap-1.5">
          <p className="font-medium">The agent's {plural(kept.length, 'commit')}</p>
          <p className="whitespace-pre-wrap rounded-md border bg-sunken p-2 font-mono text-xs leading-5 wrap-anywhere">
            {kept.map((message) => message.split('\n', 1)[0]).join('\n')}
          </p>
        </div>
      )}
      {kept.length > 0 && (
        <div>
          <Checkbox checked={squash} onChange={({ target }) => onSquash(target.checked)}>
            Squash into one commit
          </Checkbox>
        </div>
      )}
      {draft !== null && (
        <TextArea
          name="message"
          label={keeps ? 'Message for what the agent left uncommitted' : 'Commit message'}
          rows={keeps ? 3 : 7}
          required
          value={typed ?? draft}
          onChange={({ target }) => setTyped(target.value)}
        />
      )}
    </>
  )
}

/** Asks first if the checkout is on another branch than the chat. */
export const applyOnAnyBranch: typeof api.applyChanges = (request) =>
  api.applyChanges(request).catch(async (error: unknown) => {
    if (!hasCode(error, 'branch_changed')) throw error
    if (!(await confirm({ title: 'Commit on another branch?', text: error.message, action: 'Commit here' })))
      throw error
    return api.applyChanges({ ...request, confirm_branch: true })
  })
