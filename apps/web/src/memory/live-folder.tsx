import type { ConflictChoice, MemoryFolder } from '@tenuto/contracts'
import { FolderSync } from 'lucide-react'
import type { ReactNode } from 'react'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Scroller } from '../kit/fold.tsx'
import { askText } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import { Rows, Section } from '../kit/section.tsx'
import { Callout, Loaded } from '../kit/states.tsx'
import { Words } from '../kit/words.tsx'
import { changing, POLLED } from './refresh.ts'

const KEY = ['memory', 'folder']

export function LiveFolder(): ReactNode {
  return <Loaded query={useApi('getMemoryFolder', {}, POLLED)}>{(state) => <FolderState state={state} />}</Loaded>
}

function FolderState({
  state: { folder, files, paused, needs_refill, problems, conflicts },
}: {
  state: MemoryFolder
}): ReactNode {
  const choose = (): void =>
    askText({
      title: 'Keep memory in a folder',
      label: 'Folder',
      hint: 'On the machine that Tenuto runs on. Markdown files that are already there are taken in.',
      action: 'Use it',
      defaultValue: folder ?? '~/tenuto-memory',
      onSubmit: setFolder,
    })
  const actions = (
    <>
      <Button icon={FolderSync} onClick={choose}>
        {folder ? 'Change' : 'Choose a folder'}
      </Button>
      {folder && <Button onClick={() => setFolder(null)}>Turn off</Button>}
    </>
  )
  const refill = <Button onClick={() => shown(api.syncMemoryFolder({ refill: true }))}>Write the files again</Button>
  return (
    <Section title="Live folder" actions={actions}>
      <p className="text-soft wrap-anywhere">
        {folder
          ? `${folder} has ${plural(files, 'file')} of entries and wiki pages. Edit them there, and memory follows.`
          : 'Keep entries and the wiki as Markdown files, to edit them anywhere and to keep them in git.'}
      </p>
      {paused && (
        <Callout tone="warn" actions={needs_refill && refill}>
          <Words text={paused} />
        </Callout>
      )}
      {problems.length + conflicts.length > 0 && (
        <Rows empty="">
          {conflicts.map((conflict) => (
            <Conflict key={conflict.path} {...conflict} />
          ))}
          {problems.map(({ path, line, message }) => (
            <li key={`${path} ${message}`} className="grid gap-0.5 px-3.5 py-2.5 wrap-anywhere">
              <span className="font-medium">
                {path}:{line}
              </span>
              <span className="text-warn text-xs">
                <Words text={message} />
              </span>
            </li>
          ))}
        </Rows>
      )}
    </Section>
  )
}

function Conflict({ path, text, memory }: MemoryFolder['conflicts'][number]): ReactNode {
  const side = (keep: ConflictChoice['keep'], whose: string, said: string): ReactNode => (
    <div className="grid min-w-0 content-between gap-2">
      <Scroller label={`${whose} of ${path}`} className="max-h-56 rounded-md border">
        <pre className="output px-3 py-2">{said}</pre>
      </Scroller>
      <Button className="justify-self-start" onClick={() => shown(api.resolveMemoryConflict({ path, keep }))}>
        Keep {whose}
      </Button>
    </div>
  )
  return (
    <li className="grid gap-2 px-3.5 py-2.5">
      <p className="wrap-anywhere">
        <span className="font-medium">{path}</span> <span className="text-soft">met a change in memory.</span>
      </p>
      <div className="grid gap-3 @2xl:grid-cols-2">
        {side('file', "the file's version", text)}
        {side('memory', "memory's version", memory ?? 'It is no longer in memory.')}
      </div>
    </li>
  )
}

async function setFolder(value: string | null): Promise<void> {
  const { digest } = await api.getSettings()
  await api.updateSettings(value ? { digest, set: [{ key: KEY, value }] } : { digest, unset: [KEY] })
  await shown(api.syncMemoryFolder({}))
}

async function shown(change: Promise<unknown>): Promise<void> {
  await changing(change)
  await refresh('getMemoryFolder')
}
