import type { BranchPreview, Chat, Selection } from '@tenuto/contracts'
import { type ReactNode, useState } from 'react'
import { toast } from 'sonner'
import { api, useApi } from '../daemon/api.ts'
import { Checkbox, Field, FormDialog } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import { Callout } from '../kit/states.tsx'

export function SaveBranch({ chat, selection }: { chat: Chat; selection: Selection }): ReactNode {
  const words = chat.title.toLowerCase().match(/[\p{L}\d]+/gu) ?? []
  const [pull_request, setPullRequest] = useState(false)
  const input = { id: chat.id, ...selection, pull_request }
  const preview = useApi('previewBranch', input, { gcTime: 0 })
  const save = async ({ branch = '', message }: Record<string, string>): Promise<void> => {
    if (pull_request && !preview.data) throw preview.error ?? new Error('Wait for the list of what will be published.')
    const request = { ...input, branch: branch.trim(), message: message || undefined, parent: preview.data?.parent }
    const { commit, pull_request_url: url } = await api.saveBranch(request).catch((error: unknown) => {
      void preview.refetch()
      throw error
    })
    const action = url?.startsWith('http') && {
      label: 'Open the pull request',
      onClick: () => window.open(url, '_blank', 'noopener'),
    }
    toast.success(`Committed ${commit.slice(0, 7)} on ${request.branch}.`, action ? { action, duration: 30_000 } : {})
  }
  return (
    <FormDialog title="Commit to a new branch" action="Commit" onSubmit={save}>
      <Field
        name="branch"
        label="Branch"
        required
        defaultValue={words.slice(0, 5).join('-')}
        hint={`It gets ${selection.paths || selection.hunk_ids ? 'the selected' : 'all the'} changes. Your checkout stays as it is.`}
      />
      <Field name="message" label="Commit message" defaultValue={chat.title} />
      <div>
        <Checkbox checked={pull_request} onChange={({ target }) => setPullRequest(target.checked)}>
          Push it and open a pull request with gh
        </Checkbox>
      </div>
      {preview.data && <Preview {...preview.data} />}
    </FormDialog>
  )
}

function Preview({ remote, paths, commits, left_out }: BranchPreview): ReactNode {
  return (
    <>
      {remote !== null && <List title={`Pushed to ${remote}: a new commit that changes`} lines={paths} />}
      {commits.length > 0 && (
        <List
          title={`And ${plural(commits.length, 'unpushed commit')} of yours`}
          lines={commits.map(({ id, subject }) => `${id.slice(0, 7)} ${subject}`)}
        />
      )}
      {left_out.length > 0 && (
        <Callout tone="warn">
          The branch leaves out work that you applied earlier. To include it, commit it and sync, or undo that apply:{' '}
          {left_out.join(', ')}
        </Callout>
      )}
    </>
  )
}

function List({ title, lines }: { title: string; lines: string[] }): ReactNode {
  return (
    <div className="grid gap-1.5">
      <p className="font-medium">{title}</p>
      <p className="whitespace-pre-wrap font-mono text-soft text-xs wrap-anywhere">{lines.join('\n')}</p>
    </div>
  )
}
