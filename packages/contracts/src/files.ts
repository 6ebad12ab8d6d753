import { z } from 'zod'
import { defineRoutes, FilePath, PageQuery, pageOf } from './route.ts'

export const MAX_EDITED_BYTES = 2 ** 20

/** Without its byte order mark. The digest is of the text, whatever its line endings. */
export const TextFile = z.object({ path: z.string(), text: z.string(), digest: z.string() })
export type TextFile = z.infer<typeof TextFile>

export const fileRoutes = defineRoutes({
  listFolder: {
    method: 'GET',
    path: '/api/chats/:id/folder',
    needs: 'read chat',
    summary: "List one folder of a chat's files, less what git ignores",
    input: PageQuery.extend({ path: FilePath.default('') }),
    output: pageOf(z.object({ name: z.string(), is_folder: z.boolean() })),
  },
  searchFiles: {
    method: 'GET',
    path: '/api/chats/:id/search',
    needs: 'read chat',
    summary: "Find the lines of a chat's files that hold a text; in any letter case, if it has no capitals",
    input: z.object({ text: z.string().min(1).max(500) }),
    output: z.object({
      items: z.array(z.object({ path: z.string(), line: z.number(), text: z.string() })),
      is_cut: z.boolean(),
    }),
  },
  getFile: {
    method: 'GET',
    path: '/api/chats/:id/file',
    needs: 'read chat',
    summary: "Read a text file in a chat's worktree",
    input: z.object({ path: FilePath.min(1) }),
    output: TextFile,
  },
  saveFile: {
    method: 'PATCH',
    path: '/api/chats/:id/file',
    needs: 'write chat',
    summary:
      'Save it, if it is still at `digest`, with its own line endings and encoding; a null digest makes a new one',
    input: z.object({
      path: FilePath.min(1),
      text: z.string().max(MAX_EDITED_BYTES),
      digest: z.string().max(200).nullable(),
    }),
    output: TextFile,
  },
})
