import { z } from 'zod'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from './route.ts'

export const ArtifactType = z.enum(['chart', 'table', 'report'])
export type ArtifactType = z.infer<typeof ArtifactType>

export const Artifact = z.object({ id: Id, chat_id: Id, type: ArtifactType, title: z.string(), created_at: Timestamp })
export type Artifact = z.infer<typeof Artifact>

export const ArtifactFormat = z.enum(['html', 'csv'])
export type ArtifactFormat = z.infer<typeof ArtifactFormat>

/** The content security policy of an artifact's page: its own scripts and styles, and no request of any kind. */
export const ARTIFACT_POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:; font-src data:; " +
  "form-action 'none'; base-uri 'none'"

export function artifactFileName({ title, type }: Pick<Artifact, 'title' | 'type'>, ending: string): string {
  return `${title.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-|-$/g, '') || type}.${ending}`
}

export const artifactRoutes = defineRoutes({
  listArtifacts: {
    method: 'GET',
    path: '/api/chats/:id/artifacts',
    needs: 'read chat',
    summary: 'List the charts, tables and reports that agents made in a chat',
    input: PageQuery,
    output: pageOf(Artifact),
  },
  getArtifact: {
    method: 'GET',
    path: '/api/artifacts/:id',
    needs: 'read artifact',
    summary: 'Read an artifact: its `content`, and as a `page` that is safe only in a sandboxed frame',
    output: Artifact.extend({ content: z.string(), page: z.string() }),
  },
  downloadArtifact: {
    method: 'GET',
    path: '/api/artifacts/:id/download',
    needs: 'read artifact',
    summary: 'Download an artifact as HTML that needs no other file; a table, by default, as CSV',
    input: z.object({ format: ArtifactFormat.optional() }),
    output: 'bytes',
  },
  deleteArtifact: {
    method: 'DELETE',
    path: '/api/artifacts/:id',
    needs: 'write artifact',
    summary: 'Delete an artifact',
    output: Done,
  },
})
