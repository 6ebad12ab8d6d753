import {
  type BranchPreview,
  CHECKS_WORDS,
  type Chat,
  checksWarning,
  type PullRequestDraft,
  type Selection,
} from '@tenuto/contracts'
import { type ReactNode, useState } from 'react'
import { toast } from 'sonner'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Checkbox, Field, FormDialog, TextArea } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import { Callout, Failure, Loading } from '../kit/states.tsx'

interface Props {
  chat: Chat
  selection: Selection
}

export function saveBranch(chat: Chat, selection: Selection): void {
  void openDialog(<BranchDialog chat={chat} selection={selection} />)
}

/** Opens a pull request, or updates the chat's open one: in each of `repos` in turn, or else of those with changes. */
export function publish(chat: Chat, selection: Selection, repos?: string[]): void {
  void openDialog(<PublishDialog chat={chat} selection={selection} repos={repos} />)
}

function BranchDialog({ chat, selection }: Props): ReactNode {
  const words = chat.title.toLowerCase().match(/[\p{L}\d]+/gu) ?? []
  const input = { id: chat.id, ...selection }
  const preview = useApi('previewBranch', input, { gcTime: 0 })
  const save = async ({ branch = '', message }: Record<string, string>): Promise<void> => {
    const saved = await api.saveBranch({ ...input, branch: branch.trim(), message: message || undefined })
    const what = saved.repos.length > 0 ? `in ${saved.repos.join(', ')}` : saved.commit.slice(0, 7)
    toast.success(`Committed ${what} on ${saved.branch}.`)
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
      {preview.data && <Surprises {...preview.data} />}
    </FormDialog>
  )
}

function PublishDialog({ chat, selection, repos }: Props & { repos?: string[] | undefined }): ReactNode {
  const [squash, setSquash] = useState(false)
  const input = { id: chat.id, ...selection, squash, repo: repos?.[0] }
  const options = { gcTime: 0, refetchOnWindowFocus: false }
  const draft = useApi('draftPullRequest', input, options)
  const checks = useApi('getChecks', { id: chat.id }, options)
  // The last preview stays while the next loads, and if that fails: the form holds what was typed.
  const [data, setData] = useState(draft.data)
  if (draft.data && draft.data !== data) setData(draft.data)
  if (!data || checks.isPending) {
    return (
      <Dialog title="Pull request" wide>
        {draft.error ? <Failure error={draft.error} retry={draft.refetch} /> : <Loading />}
      </Dialog>
    )
  }
  const [repo, ...later] = repos ?? data.repos
  const inRepo = repo ? ` in ${repo}` : ''
  const isNew = data.number === null
  const status = checks.data?.status ?? 'none'
  const failure = checks.data && checksWarning(checks.data)
  const send = async ({ branch, base, title, body, draft: asDraft }: Record<string, string>): Promise<void> => {
    const words = isNew
      ? { branch: branch?.trim(), base: base?.trim() || undefined, title, body, draft: !!asDraft }
      : {}
    const { number } = await api
      .publishPullRequest({ ...input, ...words, repo, parent: data.parent })
      .catch((error) => {
        void draft.refetch()
        throw error
      })
    toast.success(`${isNew ? 'Opened' : 'Updated'} pull request #${number}${inRepo}.`)
    await refresh('getPullRequest')
    if (later.length > 0) publish(chat, selection, later)
  }
  return (
    <FormDialog
      wide
      title={`${isNew ? 'Open a pull request' : `Update pull request #${data.number}`}${inRepo}`}
      action={`${isNew ? 'Push and open' : 'Push'}${failure ? ' anyway' : ''}`}
      onSubmit={send}
    >
      {later.length > 0 && <p className="text-soft">Each repo gets its own. After this one: {later.join(', ')}.</p>}
      {failure && <Callout tone="warn">{failure}</Callout>}
      {!failure && status !== 'none' && <p className="text-soft">{CHECKS_WORDS[status]}.</p>}
      {isNew && <Words {...data} />}
      <div className="flex flex-wrap gap-x-5">
        {isNew && <Checkbox name="draft">As a draft</Checkbox>}
        <Checkbox checked={squash} onChange={({ target }) => setSquash(target.checked)}>
          Squash into one commit
        </Checkbox>
      </div>
      {!draft.data && draft.error ? (
        <Callout tone="warn">{draft.error.message}</Callout>
      ) : data.subjects.length === 0 ? (
        <p className="text-soft">The branch has all of these changes already.</p>
      ) : (
        <div className="grid gap-4 sm:grid-cols-2">
          <List
            title={`Pushed to ${data.remote}: ${plural(data.subjects.length, 'new commit')}`}
            lines={data.subjects}
          />
          <List title={plural(data.paths.length, 'changed file')} lines={data.paths} />
        </div>
      )}
      <Surprises {...data} />
    </FormDialog>
  )
}

function Words({ title, body, branch, base }: PullRequestDraft): ReactNode {
  return (
    <>
      <Field name="title" label="Title" required maxLength={250} defaultValue={title} />
      <TextArea name="body" label="Body" rows={10} defaultValue={body} />
      <div className="grid gap-4 sm:grid-cols-2">
        <Field name="branch" label="Branch" required defaultValue={branch} />
        <Field name="base" label="Merges into" placeholder="The default branch" defaultValue={base ?? ''} />
      </div>
    </>
  )
}

function Surprises({ commits, left_out }: BranchPreview): ReactNode {
  return (
    <>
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
    <div className="grid content-start gap-1.5">
      <p className="font-medium">{title}</p>
      <p className="whitespace-pre-wrap font-mono text-soft text-xs wrap-anywhere">{lines.join('\n')}</p>
    </div>
  )
}
