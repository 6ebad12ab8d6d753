/** Where a file of a chat is edited. */
export function fileAddress(chatId: string, path: string, line?: number): string {
  return `/chats/${chatId}/files?${new URLSearchParams({ path, ...(line && { line: String(line) }) })}`
}
