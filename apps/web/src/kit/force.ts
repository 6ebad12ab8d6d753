import { hasCode } from '@tenuto/contracts'
import { confirm } from './form.tsx'

const OBSTACLES = { unapplied_changes: 'There are unapplied changes', chat_in_use: 'You have worked in another entry' }

/** Does something that the daemon refuses without force, after asking if it does refuse. Gives whether it was done. */
export async function withForce(verb: string, act: (force: boolean) => Promise<unknown>): Promise<boolean> {
  try {
    await act(false)
  } catch (error) {
    if (!hasCode(error, 'unapplied_changes', 'chat_in_use')) throw error
    const question = {
      title: OBSTACLES[error.code as keyof typeof OBSTACLES],
      text: error.message,
      action: `${verb} anyway`,
    }
    if (!(await confirm({ ...question, danger: true }))) return false
    await act(true)
  }
  return true
}
