import { ArtifactType, artifactRoutes, done, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { slicePage } from '../../base/pages.ts'
import type { Caller } from '../../engine/agent-tools.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { Feature, Kernel } from '../feature.ts'
import { Artifacts } from './artifacts.ts'
import CREATE from './create.md?raw'

const READ_CHARACTERS = 40_000

/** Charts, tables and reports, which agents make for a person to look at. */
export const artifactsFeature: Feature<void> = {
  create(kernel, register) {
    const artifacts = new Artifacts(kernel)
    addTools(kernel, artifacts)
    register.routes(artifactRoutes, {
      listArtifacts: async ({ id, ...page }) =>
        slicePage(await artifacts.list((await loadChat(kernel.sql, id)).id), page),
      getArtifact: ({ id }) => artifacts.get(id),
      downloadArtifact: ({ id, format }) => artifacts.download(id, format),
      deleteArtifact: ({ id }) => artifacts.delete(id).then(() => done),
    })
  },
}

function addTools({ sql, tools }: Kernel, artifacts: Artifacts): void {
  tools.add({
    name: 'artifact_create',
    needs: 'write project',
    description: CREATE.trim(),
    // It changes no file, so a task that only reads has it too.
    readOnly: true,
    input: z.object({ type: ArtifactType, title: z.string().trim().min(1).max(200), content: z.string().min(1) }),
    run: async (source, caller) => `The user sees it, at /artifacts/${await artifacts.create(chatOf(caller), source)}`,
  })
  tools.add({
    name: 'artifact_read',
    needs: 'read project',
    description: "Read an artifact that is named as /artifacts/ID. With no id, list this chat's.",
    readOnly: true,
    input: z.object({ id: z.string().max(200).optional(), offset: z.number().int().min(0).default(0) }),
    async run({ id, offset }, caller) {
      if (!id) {
        const chat = await loadChat(sql, chatOf(caller))
        const all = await artifacts.list(chat.owner_id ?? chat.id)
        return all.map(({ id, type, title }) => `${id} ${type}: ${title}`).join('\n') || 'There are none.'
      }
      const { type, title, content } = await artifacts.find(caller.projectId, id.replace('/artifacts/', ''))
      const end = offset + READ_CHARACTERS
      return `${type}: ${title}\n\n${content.slice(offset, end)}${content.length > end ? `\n[It goes on at offset ${end}.]` : ''}`
    },
  })
}

function chatOf({ chatId }: Caller): string {
  if (chatId) return chatId
  throw new TenutoError(
    'invalid_state',
    'Several of your sessions are at work, so your chat is not known. Put it in your reply.',
  )
}
