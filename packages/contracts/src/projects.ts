import { z } from 'zod'
import { ReviewPolicy } from './automation/reviews.ts'
import { Done, defineRoutes, FilePath, Id, PageQuery, pageOf, QueryFlag, Timestamp } from './route.ts'

export const Project = z.object({
  id: Id,
  path: z.string(),
  name: z.string(),
  /** The folder is no repo itself: it has no git, or holds several repos. */
  plain: z.boolean(),
  /** The subfolders that belong to a plain project. With none, all of it does. */
  include: z.array(z.string()),
  /** The checkout is no longer at `path`. */
  missing: z.boolean(),
  created_at: Timestamp,
})
export type Project = z.infer<typeof Project>

export const ProjectDetail = Project.extend({
  /** The folders of a plain project that are repos. */
  repos: z.array(z.string()),
  /** All that runs for it is kept from other projects and the daemon's secrets. Its first member turns this on. */
  confined: z.boolean(),
  /** Whether the repo's own settings, Tenuto's and each agent's, are in force. `changed`: edited since trusted. */
  trust: z.enum(['no_settings', 'untrusted', 'trusted', 'changed']),
  /** Their text, to read before trusting them. */
  repo_settings: z.string().nullable(),
  /** The files that are not in force until the project is trusted. */
  untrusted_files: z.array(z.string()),
  setup: z.string().nullable(),
  /** A set-up command guessed from the manifests, while none is set or declined. */
  proposed_setup: z.string().nullable(),
  checks: z.array(z.string()),
  /** The same for checks. */
  proposed_checks: z.array(z.string()),
  dev: z.string().nullable(),
  review: ReviewPolicy.nullable(),
})
export type ProjectDetail = z.infer<typeof ProjectDetail>

export const ProjectDisk = z.object({ store_bytes: z.number(), worktree_bytes: z.number(), worktrees: z.number() })
export type ProjectDisk = z.infer<typeof ProjectDisk>

export const FolderListing = z.object({
  path: z.string(),
  parent: z.string().nullable(),
  is_repo: z.boolean(),
  folders: z.array(z.object({ name: z.string(), path: z.string(), is_repo: z.boolean() })),
})
export type FolderListing = z.infer<typeof FolderListing>

const FolderPath = FilePath.min(1)

export const NewProject = z.object({
  path: FolderPath,
  plain: z.boolean().optional(),
  /** Implies `plain`. For a known project, it replaces the list. */
  include: z.array(FolderPath).max(100).optional(),
  /** A repo that is no project yet, and that a plain project includes, answers with that project. */
  prefer_known: z.boolean().optional(),
})
export type NewProject = z.infer<typeof NewProject>

export const projectRoutes = defineRoutes({
  createProject: {
    method: 'POST',
    path: '/api/projects',
    needs: 'admin',
    summary: 'Add the repo that holds a folder, or with `plain` a folder that is no repo; a known one answers 200',
    status: 201,
    input: NewProject,
    output: Project,
  },
  listProjects: {
    method: 'GET',
    path: '/api/projects',
    needs: 'read project',
    summary: 'List projects',
    input: PageQuery,
    output: pageOf(Project),
  },
  getProject: {
    method: 'GET',
    path: '/api/projects/:id',
    needs: 'read project',
    summary: 'Read a project',
    output: ProjectDetail,
  },
  updateProject: {
    method: 'PATCH',
    path: '/api/projects/:id',
    needs: 'admin',
    summary: 'Point a project at its new place, or set its set-up command, its checks (empty for none) or `confined`',
    input: z.object({
      path: FolderPath.optional(),
      setup: z.string().max(10_000).optional(),
      checks: z.array(z.string().trim().min(1).max(10_000)).max(50).optional(),
      confined: z.boolean().optional(),
    }),
    output: ProjectDetail,
  },
  trustProject: {
    method: 'POST',
    path: '/api/projects/:id/trust',
    needs: 'admin',
    summary: "Trust the repo's own settings as they are now, or stop trusting them",
    input: z.object({ trusted: z.boolean().default(true) }),
    output: ProjectDetail,
  },
  getProjectDisk: {
    method: 'GET',
    path: '/api/projects/:id/disk',
    needs: 'read project',
    summary: 'Measure the disk that a project uses',
    output: ProjectDisk,
  },
  removeProject: {
    method: 'DELETE',
    path: '/api/projects/:id',
    needs: 'admin',
    summary: 'Remove a project with its chats, runs, store and worktrees; the repo is untouched',
    input: z.object({ force: QueryFlag.optional() }),
    output: Done,
  },
  findFiles: {
    method: 'GET',
    path: '/api/projects/:id/files',
    needs: 'read project',
    summary: "Find files by part of their path, in a chat's files or the checkout",
    input: PageQuery.extend({ search: z.string().max(500).default(''), chat_id: Id.optional() }),
    output: pageOf(z.object({ path: z.string() })),
  },
  listFolders: {
    method: 'GET',
    path: '/api/folders',
    needs: 'admin',
    summary: "List the folders in a folder, by default the user's home",
    input: z.object({ path: FolderPath.optional() }),
    output: FolderListing,
  },
})
