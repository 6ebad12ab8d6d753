import type { Duplex } from 'node:stream'
import type { TextFile } from '@tenuto/contracts'
import type { ChatRow } from '../store/chat-row.ts'

/** What the front can ask of the worker that holds a chat. Null means that its worktree there is not ready. */
export interface HolderCalls {
  /** Builds and sets up the worktree. The front holds the chat's slot. */
  prepare(input: null): true
  /** Brings the worktree up to the chat's stage, and stages its hand edits. The front holds the chat's slot. */
  stageEdits(input: null): true
  /** The link then carries the terminal's lines. */
  openTerminal(input: { user: string }): { env: Record<string, string> } | null
  readFile(input: { path: string }): TextFile | null
  saveFile(input: { path: string; text: string; digest: string | null }): TextFile | null
}

export type CallName = keyof HolderCalls
export type InputOf<Name extends CallName> = Parameters<HolderCalls[Name]>[0]
export type AnswerOf<Name extends CallName> = ReturnType<HolderCalls[Name]>

export interface Answered<Answer> {
  answer: Answer
  /** The caller destroys it. */
  link: Duplex
}

/** A person's way to the worktrees that are on workers. */
export interface Holders {
  /** Has a worker take a chat whose next turn would go to one. Gives whether a worker holds it. */
  place(chat: ChatRow): Promise<boolean>
  /** Makes the worktree ready if it must. Throws `worker_lost` if the worker does not answer. */
  edit<Name extends 'openTerminal' | 'saveFile'>(
    chatId: string,
    name: Name,
    input: InputOf<Name>,
  ): Promise<Answered<NonNullable<AnswerOf<Name>>>>
  /** Null unless a person has worked in the chat's worktree on its worker, so that the store may be behind. */
  readFile(chat: ChatRow, path: string): Promise<TextFile | null>
}
