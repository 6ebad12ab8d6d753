import { z } from 'zod'
import { Done, defineRoutes, Name, PageQuery, pageOf } from '../route.ts'
import { HttpUrl } from '../text/url.ts'
import { InstallCommit, InstallDigest, Installed, InstallPreview, InstallSource } from './installs.ts'

export const SkillsConfig = z.strictObject({
  /** Empty for none. */
  directory: z.union([HttpUrl, z.literal('')], 'expected an http or https URL, or ""').default('https://skills.sh'),
  /** Whether agents may search it, which sends it words that nobody has read. */
  agents_search: z.boolean().default(false),
  /** Where `owner/repo` is. */
  git_host: HttpUrl.default('https://github.com'),
  /** `provider/model`. It turns drafts on. */
  model: z.string().min(1).optional(),
})

export const Skill = Installed.extend({
  /** Only an installed one can be changed here. The `source` of an extension's is that extension's name. */
  origin: z.enum(['home', 'installed', 'extension']),
  /** Null for every agent. */
  agents: z.array(z.string()).nullable(),
  /** Null for every project. A drafted skill begins in the project that it came from. */
  project_id: z.string().nullable(),
  hooks: z.array(z.object({ name: z.string(), event: z.string(), command: z.array(z.string()), allowed: z.boolean() })),
})
export type Skill = z.infer<typeof Skill>

export const SkillPreview = InstallPreview.extend({
  /** The names of its own hooks. */
  hooks: z.array(z.string()),
})
export type SkillPreview = z.infer<typeof SkillPreview>

export const ListedSkill = z.object({
  /** As `owner/repo/skill`, which is a source to install from. */
  id: z.string(),
  name: z.string(),
  installs: z.number(),
})
export type ListedSkill = z.infer<typeof ListedSkill>

const Names = z.array(Name.min(1)).max(200)
const Agents = Names.min(1).nullish()

export const skillRoutes = defineRoutes({
  listSkills: {
    method: 'GET',
    path: '/api/skills',
    needs: 'admin',
    summary: 'List the installed skills, and those of the home and of extensions',
    input: PageQuery,
    output: pageOf(Skill),
  },
  searchSkills: {
    method: 'GET',
    path: '/api/skills/search',
    needs: 'admin',
    summary: 'Search the public directory of skills',
    input: z.object({ query: z.string().trim().min(2).max(200) }),
    output: z.object({ items: z.array(ListedSkill) }),
  },
  previewSkills: {
    method: 'POST',
    path: '/api/skills/preview',
    needs: 'admin',
    summary:
      "List a source's skills, and show those in `names` or its only one; with a `name`, show that skill's update",
    input: z.object({ source: InstallSource.optional(), names: Names.optional(), name: Name.optional() }),
    output: z.object({
      available: z.array(z.object({ name: z.string(), description: z.string() })),
      items: z.array(SkillPreview),
    }),
  },
  installSkills: {
    method: 'POST',
    path: '/api/skills',
    needs: 'admin',
    summary: 'Install the skills that a preview showed, for some agents or all',
    status: 201,
    input: z.object({
      source: InstallSource,
      commit: InstallCommit,
      skills: z
        .array(z.object({ name: Name, digest: InstallDigest, allowed_hooks: Names.default([]) }))
        .min(1)
        .max(200),
      agents: Agents,
    }),
    output: z.object({ items: z.array(Skill) }),
  },
  updateSkill: {
    method: 'POST',
    path: '/api/skills/:name/update',
    needs: 'admin',
    summary: 'Replace a skill with the files that a preview showed. Its hooks must be allowed anew',
    input: z.object({
      source: InstallSource.optional(),
      commit: InstallCommit,
      digest: InstallDigest,
      allowed_hooks: Names.default([]),
    }),
    output: Skill,
  },
  changeSkill: {
    method: 'PATCH',
    path: '/api/skills/:name',
    needs: 'admin',
    summary:
      'Enable or disable a skill, choose its agents or its one project, or name the hooks of its own that may run',
    input: z.object({
      enabled: z.boolean().optional(),
      agents: Agents,
      project_id: Name.min(1).nullish(),
      allowed_hooks: Names.optional(),
    }),
    output: Skill,
  },
  removeSkill: {
    method: 'DELETE',
    path: '/api/skills/:name',
    needs: 'admin',
    summary: 'Remove an installed skill',
    output: Done,
  },
})
