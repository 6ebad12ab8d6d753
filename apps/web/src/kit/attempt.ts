import { messageOf } from '@tenuto/contracts'
import { toast } from 'sonner'

/** Runs something that the user asked for, and tells them if it fails. It never rejects. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action()
  } catch (error) {
    toast.error(messageOf(error), { duration: 10_000 })
  }
}

/** After one click has removed something that the user wrote. */
export function offerBack(text: string, label: string, restore: () => unknown): void {
  toast(text, { duration: 10_000, action: { label, onClick: () => attempt(restore) } })
}
