import { z } from 'zod'
import { Timestamp } from '../route.ts'

/** A git URL, a folder's absolute path, `owner/repo`, or for a skill its id in the directory. */
export const InstallSource = z.string().trim().min(1).max(4096)
export const InstallDigest = z
  .string()
  .max(64)
  .regex(/^[0-9a-f]{64}$/, 'expected the digest of a preview')
/** From the preview, so that a later commit does not stand in the way. */
export const InstallCommit = z
  .string()
  .max(40)
  .regex(/^[0-9a-f]{40}$/, 'expected the commit of a preview')
  .nullish()

/** What an extension or a skill would bring. To send its `digest` back is to consent to exactly these files. */
export const InstallPreview = z.object({
  name: z.string(),
  /** With no credentials. */
  source: z.string(),
  commit: z.string().nullable(),
  digest: z.string(),
  /** What it is and what it would run, in Tenuto's words. */
  summary: z.string(),
  /** Against the installed copy, or else against nothing. */
  diff: z.string(),
  /** These very files are installed already. */
  is_current: z.boolean(),
  /** Why it cannot be in force. */
  problem: z.string().nullable(),
})
export type InstallPreview = z.infer<typeof InstallPreview>

export const Installed = z.object({
  name: z.string(),
  description: z.string(),
  source: z.string(),
  commit: z.string().nullable(),
  digest: z.string().nullable(),
  enabled: z.boolean(),
  /** Why none of it is in force. */
  problem: z.string().nullable(),
  installed_at: Timestamp.nullable(),
})
export type Installed = z.infer<typeof Installed>
