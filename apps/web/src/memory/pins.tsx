import { Pin, PinOff } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { api, useApi } from '../daemon/api.ts'
import { offerBack } from '../kit/attempt.ts'
import { Button } from '../kit/button.tsx'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Form, useSubmit } from '../kit/form.tsx'
import { Only } from '../kit/rights.ts'
import { LoadedRows } from '../kit/section.tsx'
import { Callout } from '../kit/states.tsx'
import { changing } from './refresh.ts'

export function showPins(chatId: string): void {
  void openDialog(<Pins id={chatId} />)
}

function Pins({ id }: { id: string }): ReactNode {
  const [text, setText] = useState('')
  const add = useSubmit({ mutationFn: () => changing(api.addPin({ id, text })), onSuccess: () => setText('') })
  return (
    <Dialog title="Pinned notes">
      <LoadedRows query={useApi('listPins', { id })} empty="Every agent in this chat gets what you pin here.">
        {(pin) => (
          <li key={pin.id} className="flex items-center gap-2 py-1.5 pr-2 pl-3.5">
            <p className="min-w-0 flex-1 whitespace-pre-wrap wrap-anywhere">{pin.text}</p>
            <Button
              needs="write"
              look="quiet"
              icon={PinOff}
              aria-label="Unpin"
              onClick={async () => {
                await changing(api.removePin({ id, pin_id: pin.id }))
                offerBack('The note is unpinned.', 'Put it back', () => changing(api.addPin({ id, text: pin.text })))
              }}
            />
          </li>
        )}
      </LoadedRows>
      <Only needs="write">
        <Form className="flex items-center gap-2" onSubmit={() => add.mutate()}>
          <input
            aria-label="Note"
            placeholder="A note for every agent here"
            className="field"
            required
            maxLength={4000}
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
          <Button type="submit" look="primary" icon={Pin} busy={add.isPending}>
            Pin
          </Button>
        </Form>
      </Only>
      {add.error && <Callout tone="bad">{add.error.message}</Callout>}
    </Dialog>
  )
}
