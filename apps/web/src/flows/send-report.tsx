import type { Run } from '@tenuto/contracts'
import { type ReactNode, useState } from 'react'
import { api } from '../daemon/api.ts'
import { useChats } from '../daemon/project-feed.ts'
import { chatTitle } from '../daemon/titles.ts'
import { FormDialog } from '../kit/form.tsx'
import { Picker } from '../kit/picker.tsx'
import { go, type Pane } from '../layout/panes.tsx'

export function SendReport({ run, pane }: { run: Run; pane: Pane }): ReactNode {
  const chats = useChats(run.project_id) ?? []
  const [chatId, setChatId] = useState(chats.find((chat) => chat.id === run.chat_id)?.id ?? '')
  const choices = [{ id: '', name: 'A new chat' }, ...chats.map((chat) => ({ id: chat.id, name: chatTitle(chat) }))]
  const send = async ({ text }: Record<string, string>): Promise<void> => {
    const { chat_id } = await api.sendReport({
      id: run.id,
      chat_id: chatId || undefined,
      text: text?.trim() || undefined,
    })
    if (pane.side === 'beside') go(`/chats/${chat_id}`)
    else pane.goBeside(`/chats/${chat_id}`)
  }
  return (
    <FormDialog title="Send the report to a chat" action="Send" onSubmit={send}>
      <textarea
        name="text"
        aria-label="What to do with it"
        rows={3}
        placeholder="What should the agent do with it?"
        className="field"
      />
      <div className="flex items-center gap-2">
        To
        <Picker look="outline" label="Chat" value={chatId} choices={choices} onPick={setChatId} />
      </div>
    </FormDialog>
  )
}
