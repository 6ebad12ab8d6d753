import { hasCode } from '@tenuto/contracts'
import { api } from '../daemon/api.ts'
import { confirm } from '../kit/form.tsx'

/** Asks first if the checkout is on another branch than the apply was made on. Gives whether it was undone. */
export async function undoApply(id: string): Promise<boolean> {
  try {
    await api.undoApply({ id })
  } catch (error) {
    if (!hasCode(error, 'branch_changed')) throw error
    const agreed = await confirm({ title: 'Undo on another branch?', text: error.message, action: 'Undo here' })
    if (!agreed) return false
    await api.undoApply({ id, confirm_branch: true })
  }
  return true
}
