import { type Limits, type Outgoing, splitText } from '@tenuto/channels'
import { excerpt } from '@tenuto/contracts'
import { sha256 } from '@tenuto/formats/digest'
import type { Ask, OutboxRow } from '../store/outbox.ts'

const LABEL_LENGTH = 30

export type Piece = Outgoing & { digest: string }

/** The messages that a row comes to on one platform. The last has the buttons. */
export function piecesOf(row: OutboxRow, text: string, limits: Limits): Piece[] {
  const { ask } = row
  const hasButtons = ask !== null && ask.choices.length <= limits.buttons && !takesSeveral(ask)
  const texts = splitText([text, ...(ask ? linesFor(ask, hasButtons) : [])].join('\n'), limits)
  const buttons = hasButtons
    ? ask.choices.map(({ label }, at) => ({ label: excerpt(label, LABEL_LENGTH) || '…', value: `${row.id}:${at + 1}` }))
    : []
  return texts.map((text, at) => {
    const shown = { text, buttons: at === texts.length - 1 && buttons.length > 0 ? buttons : undefined }
    return { ...shown, nonce: nonceOf(row, at), digest: shortDigest(JSON.stringify(shown)) }
  })
}

export function nonceOf({ conversation_id, id }: OutboxRow, piece: number): string {
  return shortDigest(`${conversation_id} ${id} ${piece}`)
}

/** The row and the number of the choice that a button stands for. */
export function readButton(value: string): { rowId: number; number: number } | null {
  const [, rowId, number] = /^(\d{1,15}):(\d{1,4})$/.exec(value) ?? []
  return rowId ? { rowId: Number(rowId), number: Number(number) } : null
}

export function takesSeveral(ask: Ask): boolean {
  return ask.type === 'question' && Boolean(ask.questions[ask.answers.length]?.multiple)
}

/** A button is short, so what it leaves out is listed too. */
function linesFor(ask: Ask, hasButtons: boolean): string[] {
  const { choices } = ask
  const isListed = !hasButtons || choices.some(({ label, description }) => description || label.length > LABEL_LENGTH)
  const list = choices.map(
    ({ label, description }, at) => `${at + 1}. ${[label, description].filter(Boolean).join(': ')}`,
  )
  const ways = [
    !hasButtons && choices.length > 0 && (takesSeveral(ask) ? 'with numbers, such as 1 3' : 'with a number'),
    ask.type === 'question' && 'in your own words',
  ].filter(Boolean)
  return [...(isListed ? list : []), ...(ways.length > 0 ? [`Answer ${ways.join(', or ')}.`] : [])]
}

function shortDigest(text: string): string {
  return sha256(text, 20)
}
