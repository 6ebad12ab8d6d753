import type { Chat, Selection } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { api } from '../daemon/api.ts'
import { Checkbox, Field, FormDialog } from '../kit/form.tsx'

export function SaveBranch({ chat, selection }: { chat: Chat; selection: Selection }): ReactNode {
  const words = chat.title.toLowerCase().match(/[\p{L}\d]+/gu) ?? []
  const save = async ({ branch = '', message, pull_request }: Record<string, string>): Promise<void> => {
    const request = { branch: branch.trim(), message: message || undefined, pull_request: Boolean(pull_request) }
    const { commit, pull_request_url: url } = await api.saveBranch({ id: chat.id, ...selection, ...request })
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
        <Checkbox name="pull_request">Push it and open a pull request with gh</Checkbox>
      </div>
    </FormDialog>
  )
}
