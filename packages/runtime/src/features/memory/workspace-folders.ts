import path from 'node:path'
import { readSkills, tokensOf } from '@tenuto/agents'
import { sliceWhole, TenutoError } from '@tenuto/contracts'
import type { Workspace } from '@tenuto/memory'
import { z } from 'zod'
import { readText } from '../../base/text-file.ts'
import { isShared } from '../../store/access/people.ts'
import { namesIn } from '../../store/agent-files.ts'
import type { Kernel } from '../feature.ts'

/** Beside its top-level files, an OpenClaw workspace keeps these. */
const FOLDERS = ['skills', 'memory']
const TOOL = 'memory_workspace'
const PAGE_LENGTH = 20_000
const LISTED_TOKENS = 4000

/** Offers the workspace's skills and daily notes through a tool, which every agent has on every host. */
export function addWorkspaceFolders({ home, tools, preamble, access }: Kernel, workspace: Workspace): void {
  const has = (name: string): boolean => namesIn(path.join(workspace.folder, name)).length > 0

  /** Daily notes are the first admin's own, and a tool's result is read by all who read its chat. */
  const foldersFor = (projectId: string, inGroup: boolean): string[] =>
    inGroup || isShared(access, projectId) ? ['skills'] : FOLDERS

  async function listSkills(): Promise<string> {
    const { skills, problems } = await readSkills([{ path: path.join(workspace.folder, 'skills') }], home)
    const lines = skills.map(({ name, id, file, description }) => `- ${name} (skills/${id}/${file}): ${description}`)
    return [...lines, ...problems.map((problem) => `Tell the user: ${problem}`)].join('\n')
  }

  async function read(given: string, folders: string[]): Promise<string> {
    const name = path.normalize(given).replace(/\/$/, '')
    if (name === 'skills') return listSkills()
    const file = path.join(workspace.folder, name)
    const isInside = folders.includes(name.split(path.sep)[0] ?? '')
    const text = isInside ? namesIn(file).join('\n') || readText(file) : null
    if (text !== null) return text
    throw new TenutoError('not_found', `The workspace has no ${given}. Give "skills", "memory" or a path below them.`)
  }

  tools.add({
    name: TOOL,
    needs: 'read project',
    readOnly: true,
    description: "Read a file, or list a folder, under skills/ or memory/ of the user's workspace.",
    input: z.object({
      path: z.string(),
      offset: z.number().int().min(0).optional().describe('In characters, to read on'),
    }),
    offeredTo: ({ projectId, inGroup }) => foldersFor(projectId, inGroup).some(has),
    async run({ path: given, offset = 0 }, { projectId, inGroup }) {
      const text = await read(given, foldersFor(projectId, inGroup))
      const page = sliceWhole(text, offset, PAGE_LENGTH)
      const next = offset + page.length
      return next < text.length ? `${page}\n(It goes on: read it with offset ${next}.)` : page
    },
  })

  preamble.add(async ({ chat, task, isNewSession }) => {
    const folders = foldersFor(chat.project_id, chat.in_group)
    if (!isNewSession || task.kind === 'memory' || !folders.some(has)) return null
    const skills = await listSkills()
    const list = tokensOf(skills) <= LISTED_TOKENS ? skills : 'They are many: read "skills" for their list.'
    const parts = [
      folders.includes('memory') &&
        has('memory') &&
        `The user's workspace has daily notes. Read "memory" with the tool ${TOOL} for their list; memory_search covers them.`,
      skills &&
        `The user's workspace has skills. Read one with the tool ${TOOL} before you do work that it covers.\n${list}`,
    ]
    return { text: parts.filter(Boolean).join('\n\n') }
  })
}
