import { z } from 'zod'
import { Done, defineRoutes, Id, pageOf, Timestamp } from '../route.ts'
import { NoteText } from './pages.ts'

/** In the order in which agents are given them. */
export const WorkspaceName = z.enum([
  'SOUL.md',
  'IDENTITY.md',
  'AGENTS.md',
  'USER.md',
  'TOOLS.md',
  'MEMORY.md',
  'BOOTSTRAP.md',
])
export type WorkspaceName = z.infer<typeof WorkspaceName>

export const WorkspaceFile = z.object({
  name: WorkspaceName,
  path: z.string(),
  text: z.string(),
  /** Null when there is no such file. */
  digest: z.string().nullable(),
  /** Why agents do not get all of it. */
  problem: z.string().nullable(),
})
export type WorkspaceFile = z.infer<typeof WorkspaceFile>

const Line = z
  .string()
  .trim()
  .min(1)
  .max(300)
  .regex(/^[^\r\n\u2028\u2029]*$/, 'expected one line')

/** One change to `USER.md`. `heading` names a `##` section. */
export const ProfileEdit = z.discriminatedUnion('op', [
  z.object({ op: z.literal('append'), heading: Line, text: Line }),
  z.object({ op: z.literal('add_heading'), heading: Line }),
  z.object({ op: z.literal('remove'), heading: Line, text: Line }),
])
export type ProfileEdit = z.infer<typeof ProfileEdit>

export const Curation = z.object({
  edit: ProfileEdit,
  /** Of a removal: the line as it was written, and how far below its heading, so that it can go back. */
  removed: z.object({ line: z.string(), offset: z.number() }).optional(),
  drawn_from: z.array(Id),
})
export type Curation = z.infer<typeof Curation>

export const Pin = z.object({ id: Id, chat_id: Id, text: z.string(), created_at: Timestamp })
export type Pin = z.infer<typeof Pin>

export const workspaceRoutes = defineRoutes({
  getWorkspace: {
    method: 'GET',
    path: '/api/memory/workspace',
    needs: 'read project',
    summary: "Read the workspace files, and a project's overrides",
    input: z.object({ project_id: Id.optional() }),
    output: z.object({ folder: z.string(), files: z.array(WorkspaceFile), overrides: z.array(WorkspaceFile) }),
  },
  saveWorkspaceFile: {
    method: 'PATCH',
    path: '/api/memory/workspace',
    needs: 'self',
    summary:
      'Save your USER.md, or as an admin a workspace file; `conflict` unless `digest` is that of the file as it is',
    input: z.object({ name: WorkspaceName, text: z.string().max(500_000), digest: z.string().max(200).nullable() }),
    output: WorkspaceFile,
  },
  initWorkspace: {
    method: 'POST',
    path: '/api/memory/workspace/init',
    needs: 'admin',
    summary: 'Write a template for each workspace file that is missing',
    input: z.object({ bootstrap: z.boolean().optional() }),
    output: z.object({ folder: z.string(), written: z.array(WorkspaceName) }),
  },
  listPins: {
    method: 'GET',
    path: '/api/chats/:id/pins',
    needs: 'read chat',
    summary: "List a chat's pinned notes",
    output: pageOf(Pin),
  },
  addPin: {
    method: 'POST',
    path: '/api/chats/:id/pins',
    needs: 'write chat',
    summary: 'Pin a note that every agent in the chat gets',
    status: 201,
    input: z.object({ text: NoteText }),
    output: Pin,
  },
  removePin: {
    method: 'DELETE',
    path: '/api/chats/:id/pins/:pin_id',
    needs: 'write chat',
    summary: 'Unpin a note',
    output: Done,
  },
})
