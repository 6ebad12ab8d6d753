import type { ConflictFile, ConflictSide } from '@tenuto/contracts'
import { withEndingsOf } from '@tenuto/formats/text'
import type { ReactNode } from 'react'
import { api } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { FormDialog, TextArea } from '../kit/form.tsx'
import { Callout } from '../kit/states.tsx'
import { refreshReview, useReview } from './review.ts'

/** What cannot be staged or applied as it is. A conflict offers its two sides, and with markers an editor too. */
export function Warnings(): ReactNode {
  const { chat, changes } = useReview()
  const { id } = chat
  const marked = new Set(changes.marked)
  const conflicts = new Map(changes.conflicts.map(({ paths }) => [paths[0], paths]))
  return changes.warnings.map(({ path, message }) => {
    const paths = conflicts.get(path) ?? (marked.has(path) ? [path] : undefined)
    const choose = (side: ConflictSide): Promise<void> =>
      api.chooseSide({ id, side, paths }).then(() => refreshReview(id))
    const edit = async (): Promise<void> => {
      void openDialog(<ConflictEditor chatId={id} file={await api.getConflict({ id, path })} />)
    }
    const ways = paths && (
      <>
        <Button needs="write" onClick={() => choose('mine')}>
          Keep mine
        </Button>
        <Button needs="write" onClick={() => choose('agent')}>
          Take the agent's
        </Button>
        {marked.has(path) && (
          <Button needs="write" onClick={edit}>
            Edit
          </Button>
        )}
      </>
    )
    return (
      <Callout key={path + message} tone="warn" actions={ways}>
        {paths?.join(', ') ?? path}: {message}
      </Callout>
    )
  })
}

function ConflictEditor({ chatId, file }: { chatId: string; file: ConflictFile }): ReactNode {
  const save = async ({ text = '' }: Record<string, string>): Promise<void> => {
    await api.editConflict({ id: chatId, ...file, text: withEndingsOf(file.text, text) })
    await refreshReview(chatId)
  }
  const showFirst = (area: HTMLTextAreaElement | null): void => {
    const lines = area?.value.split('\n') ?? []
    const first = lines.findIndex((line) => line.startsWith('<<<'))
    area?.scrollTo(0, (area.scrollHeight * Math.max(0, first - 3)) / lines.length)
  }
  return (
    <FormDialog title={`Settle ${file.path}`} action="Save" wide onSubmit={save}>
      <TextArea
        ref={showFirst}
        name="text"
        label="Keep what you want of each side, and remove the marker lines"
        className="[&>textarea]:font-mono [&>textarea]:text-xs"
        rows={22}
        wrap="off"
        spellCheck={false}
        defaultValue={file.text}
      />
    </FormDialog>
  )
}
