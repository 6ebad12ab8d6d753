import { hasCode } from '@tenuto/contracts'
import { confirm } from './form.tsx'

/** Does something that unapplied changes forbid, after asking if there are any. Gives whether it was done. */
export async function withForce(verb: string, act: (force: boolean) => Promise<unknown>): Promise<boolean> {
  try {
    await act(false)
  } catch (error) {
    if (!hasCode(error, 'unapplied_changes')) throw error
    const question = { title: 'There are unapplied changes', text: error.message, action: `${verb} anyway` }
    if (!(await confirm({ ...question, danger: true }))) return false
    await act(true)
  }
  return true
}
