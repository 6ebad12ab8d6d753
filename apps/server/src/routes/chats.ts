import { type chatRoutes, done } from '@tenuto/contracts'
import type { Handlers } from '@tenuto/runtime'
import {
  exportJson,
  exportMarkdown,
  type Runtime,
  readAllMessages,
  readAttachment,
  readMessages,
  storeAttachment,
} from '@tenuto/runtime'

export function chatHandlers({ sql, chats, tasks }: Runtime): Handlers<typeof chatRoutes> {
  return {
    createChat: (input) => chats.create(input),
    listChats: (query) => chats.list(query),
    getChat: ({ id }) => chats.get(id),
    updateChat: ({ id, ...patch }) => chats.update(id, patch),
    archiveChat: ({ id, force = false }) => chats.archive(id, force),
    unarchiveChat: ({ id }) => chats.unarchive(id),
    deleteChat: ({ id, force = false }) => chats.delete(id, force).then(() => done),
    exportChat: async ({ id, format }) => {
      const [chat, messages] = await Promise.all([chats.get(id), readAllMessages(sql, id)])
      return format === 'json'
        ? { body: exportJson(chat, messages), mediaType: 'application/json', fileName: `chat-${id}.json` }
        : { body: exportMarkdown(chat, messages), mediaType: 'text/markdown; charset=utf-8', fileName: `chat-${id}.md` }
    },
    sendMessage: async ({ id, ...message }, { actor }) => ({ task_id: await tasks.send(id, message, actor) }),
    runCommand: async ({ id, command }, { actor }) => ({ task_id: await tasks.runCommand(id, command, actor) }),
    listMessages: ({ id, ...query }) => readMessages(sql, id, query),
    uploadAttachment: ({ id, ...upload }) => storeAttachment(sql, id, upload),
    getAttachment: async ({ id }) => {
      const { data, mediaType, name } = await readAttachment(sql, id)
      return { body: data, mediaType, fileName: name }
    },
  }
}
