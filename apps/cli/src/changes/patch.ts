import { routeAddresses, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { findTurn } from '../chats/history.ts'
import { streamDownload } from '../connection/api.ts'
import { connectToChat } from '../lookup/chat.ts'
import { type Destination, deliver } from '../terminal/save.ts'

export async function patch(
  invocation: Invocation,
  typed: string | undefined,
  options: Destination & { turn?: string },
): Promise<void> {
  const { api, endpoint, id } = await connectToChat(invocation, typed)
  const scope = { id, task_id: options.turn && (await findTurn(api, id, options.turn)).id }
  if ((await api.getChanges(scope)).files.length === 0)
    throw new TenutoError('no_changes', 'There are no changes to save.')
  await deliver(invocation, await streamDownload(endpoint(), routeAddresses.getPatch, scope), options)
}
