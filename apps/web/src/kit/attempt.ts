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
