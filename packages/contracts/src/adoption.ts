import { z } from 'zod'
import { defineRoutes, Name, PageQuery, pageOf, Timestamp } from './route.ts'

/** A session that was begun in an agent's own program. */
export const NativeSession = z.object({ id: z.string(), title: z.string(), updated_at: Timestamp.nullable() })
export type NativeSession = z.infer<typeof NativeSession>

export const Adoption = z.object({ agent: Name, session_id: z.string().min(1).max(500) })
export type Adoption = z.infer<typeof Adoption>

export const adoptionRoutes = defineRoutes({
  listNativeSessions: {
    method: 'GET',
    path: '/api/projects/:id/native-sessions',
    needs: 'admin',
    summary: "List the sessions begun in an agent's own program in this checkout, the latest first",
    input: PageQuery.extend({ agent: Name.optional() }),
    output: pageOf(NativeSession),
  },
})
