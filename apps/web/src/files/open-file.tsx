import { type Chat, hasCode, type TextFile } from '@tenuto/contracts'
import { applyPatch, structuredPatch } from 'diff'
import { Save } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { flushSync } from 'react-dom'
import { api, patch, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { copyText } from '../kit/copy.tsx'
import { confirm } from '../kit/form.tsx'
import { can } from '../kit/rights.ts'
import { Callout, Failure, Loading } from '../kit/states.tsx'
import { useCommands } from '../layout/commands.ts'
import { CodeEditor } from './code-editor.tsx'

const POLL_MS = 3000

/** What was typed and not saved, with the version that it was typed into. */
interface Unsaved {
  text: string
  base: string
  digest: string | null
}

/** It follows the file while nothing is typed. What is typed outlasts a reload, and never goes over a newer version. */
export function OpenFile({ chat, path, line }: { chat: Chat; path: string; line?: number }): ReactNode {
  const { id } = chat
  const file = useApi(
    'getFile',
    { id, path },
    { staleTime: 0, refetchInterval: ({ state }) => !state.error && POLL_MS },
  )
  const [unsaved, setUnsaved] = useUnsaved(`tenuto.file.${id} ${path}`)
  const [saving, setSaving] = useState(false)
  const isGone = hasCode(file.error, 'not_found')
  const stored =
    isGone || !file.data ? { base: '', digest: null } : { base: plain(file.data), digest: file.data.digest }
  const isOvertaken = unsaved !== null && !saving && file.isFetched && unsaved.digest !== stored.digest

  const save = async (): Promise<void> => {
    if (!unsaved || saving) return
    setSaving(true)
    try {
      const saved = await api.saveFile({ id, path, text: unsaved.text, digest: unsaved.digest })
      patch('getFile', { id, path }, () => saved)
      // More may have been typed meanwhile.
      setUnsaved((now) =>
        now && now.text !== unsaved.text ? { text: now.text, base: plain(saved), digest: saved.digest } : null,
      )
    } catch (error) {
      if (!hasCode(error, 'conflict')) throw error
    } finally {
      await Promise.all([refresh('getFile', { id, path }), refresh('listFolder', { id })])
      setSaving(false)
    }
  }
  const drop = async (): Promise<void> => {
    const question = {
      title: 'Drop your edits?',
      text: `What you typed into ${path} and did not save is lost.`,
      action: 'Drop them',
    }
    if (await confirm({ ...question, danger: true })) setUnsaved(() => null)
  }
  const carryOver = (): void => {
    if (!unsaved) return
    const text = isGone
      ? unsaved.text
      : applyPatch(stored.base, structuredPatch('', '', unsaved.base, unsaved.text, '', '', { context: 1 }))
    if (text === false)
      throw new Error('Both changed the same lines. Copy your text, drop your edits, and make them again.')
    setUnsaved(() => ({ ...stored, text }))
  }
  useCommands('File', [{ title: 'Save the file', needs: 'write', icon: Save, keys: 'mod+s', run: save }])
  // At once, so that the editor is never handed a text older than its own.
  const type = (text: string): void =>
    flushSync(() => setUnsaved((now) => (text === (now ?? stored).base ? null : { ...(now ?? stored), text })))

  if (!unsaved && file.error) return <Failure error={file.error} retry={file.refetch} />
  if (!unsaved && !file.data) return <Loading />
  const ways = (
    <>
      <Button onClick={async () => carryOver()}>
        {isGone ? 'Make it again' : 'Put my edits on the newer version'}
      </Button>
      <Button onClick={() => copyText(unsaved?.text ?? '')}>Copy my text</Button>
    </>
  )
  return (
    <>
      <div className="flex min-h-10 shrink-0 items-center gap-2 border-b bg-sunken pr-2 pl-3">
        <h2 className="min-w-0 flex-1 truncate font-medium font-mono text-xs">{path}</h2>
        <span role="status" className="text-soft text-xs">
          {unsaved ? 'Not saved' : 'Saved'}
        </span>
        {unsaved && <Button onClick={drop}>Drop edits</Button>}
        <Button needs="write" look="primary" disabled={!unsaved || isOvertaken} onClick={save}>
          Save
        </Button>
      </div>
      {isOvertaken && (
        <div className="border-b p-2">
          <Callout tone="warn" actions={ways}>
            The file has {isGone ? 'been deleted' : 'changed'} since you began to edit it.
          </Callout>
        </div>
      )}
      <CodeEditor
        path={path}
        text={unsaved?.text ?? stored.base}
        line={line}
        readOnly={!can('write') || chat.access === 'read_only' || chat.hidden || chat.status === 'archived'}
        onChange={type}
      />
    </>
  )
}

function plain({ text }: TextFile): string {
  return text.replaceAll('\r\n', '\n')
}

function useUnsaved(key: string): [Unsaved | null, (change: (now: Unsaved | null) => Unsaved | null) => void] {
  const [unsaved, set] = useState<Unsaved | null>(() => JSON.parse(localStorage.getItem(key) ?? 'null'))
  const keep = (next: Unsaved | null): Unsaved | null => {
    localStorage.removeItem(key)
    try {
      if (next) localStorage.setItem(key, JSON.stringify(next))
    } catch {
      // Storage is full. The text is still in the editor.
    }
    return next
  }
  return [unsaved, (change) => set((now) => keep(change(now)))]
}
