import { contestRoutes } from '@tenuto/contracts'
import { checksFeature } from '../checks/feature.ts'
import type { Feature } from '../feature.ts'
import { listContests } from './comparison.ts'
import { Contests } from './contests.ts'

/** Best of N: one prompt for several agents, each in a fork of the chat. */
export const contestsFeature: Feature<void> = {
  create(kernel, register) {
    const { sql } = kernel
    const contests = new Contests({ ...kernel, checks: register.use(checksFeature) }, register)
    // A contest holds its prompt, which is the first message of each entry, so it goes with the last of them.
    register.deleteWithChat(
      (chatId) => sql`with entry as (delete from contest_entries where chat_id = ${chatId} returning contest_id)
        delete from contests using entry where id = entry.contest_id
          and not exists (select from contest_entries where contest_id = id and chat_id <> ${chatId})`,
    )
    register.routes(contestRoutes, {
      startContest: ({ id, ...request }, { actor }) => contests.launch(id, request, actor),
      listContests: (query, { projects }) => listContests(sql, { ...query, projects }),
      getContest: ({ id }) => contests.get(id),
      keepEntry: ({ id, chat_id, ...options }) => contests.keep(id, chat_id, options),
    })
  },
}
