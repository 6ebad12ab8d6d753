import { z } from 'zod'
import { defineRoutes, FilePath } from '../route.ts'
import { MemoryImport } from './entries.ts'

export const MemoryFolder = z.object({
  /** Null while `memory.folder` is not set. */
  folder: z.string().nullable(),
  /** How many entries and pages have a file there. */
  files: z.number(),
  /** Why nothing is read or written for now. */
  paused: z.string().nullable(),
  /** It is paused because the folder is missing or was emptied. */
  needs_refill: z.boolean(),
  /** The files that were not taken in. */
  problems: MemoryImport.shape.problems,
  /** Edits that met a change in memory, each set aside at `path`. `memory` is null if the original is gone. */
  conflicts: z.array(z.object({ path: z.string(), text: z.string(), memory: z.string().nullable() })),
})
export type MemoryFolder = z.infer<typeof MemoryFolder>

export const ConflictChoice = z.object({ path: FilePath, keep: z.enum(['file', 'memory']) })
export type ConflictChoice = z.infer<typeof ConflictChoice>

export const memoryFolderRoutes = defineRoutes({
  getMemoryFolder: {
    method: 'GET',
    path: '/api/memory/folder',
    needs: 'admin',
    summary: "Read the live folder's state, with its conflicts and the files that were not taken in",
    output: MemoryFolder,
  },
  syncMemoryFolder: {
    method: 'POST',
    path: '/api/memory/folder/sync',
    needs: 'admin',
    summary: 'Bring the live folder and memory into step now; `refill` writes a missing or emptied folder again',
    input: z.object({ refill: z.boolean().optional() }),
    output: MemoryFolder,
  },
  resolveMemoryConflict: {
    method: 'POST',
    path: '/api/memory/folder/resolve',
    needs: 'admin',
    summary: "Settle a conflict with the file's text or with memory's",
    input: ConflictChoice,
    output: MemoryFolder,
  },
})
