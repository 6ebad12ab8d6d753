import { type ChildProcess, fork } from 'node:child_process'
import path from 'node:path'
import { AwakeTimer } from '@tenuto/contracts'
import type { ModelFiles } from './files.ts'

/** A process that has been asked, and says nothing for this long, is stuck. */
const SILENCE_MS = 90_000

export interface Question {
  id: number
  text: string
}
export type Answer = { id: number; embedding: number[] } | { id: number; error: string }

/** The daemon's side of one run of `main.ts`. It ends when it is idle, stuck or in error, and is not started again. */
export class ModelProcess {
  readonly #child: ChildProcess
  readonly #waiting = new Map<number, { resolve(embedding: number[]): void; reject(error: Error): void }>()
  #asked = 0
  #timer: AwakeTimer | undefined
  #end: Error | undefined

  constructor(
    distDir: string,
    { runtime, folder, weights }: ModelFiles,
    private readonly idleMs: number,
  ) {
    this.#child = fork(path.join(distDir, 'embeddings.js'), [runtime, folder, weights], {
      env: {},
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
    })
    this.#child.on('message', (answer: Answer) => {
      if ('error' in answer) return this.end(`The model in ${folder} failed. ${answer.error}`)
      this.#waiting.get(answer.id)?.resolve(answer.embedding)
      this.#waiting.delete(answer.id)
      this.#watch()
    })
    this.#child.on('error', ({ message }) => this.end(`The model's process failed: ${message}`))
    this.#child.on('exit', (code, signal) => this.end(`The model's process ended with ${signal ?? `status ${code}`}.`))
  }

  get hasEnded(): boolean {
    return this.#end !== undefined
  }

  embed(text: string): Promise<number[]> {
    if (this.#end) return Promise.reject(this.#end)
    return new Promise((resolve, reject) => {
      const question: Question = { id: this.#asked++, text }
      this.#waiting.set(question.id, { resolve, reject })
      if (this.#waiting.size === 1) this.#watch()
      this.#child.send(question)
    })
  }

  end(reason = 'The model was unloaded.'): void {
    this.#end ??= new Error(reason)
    this.#timer?.clear()
    this.#child.kill('SIGKILL')
    for (const { reject } of this.#waiting.values()) reject(this.#end)
    this.#waiting.clear()
  }

  #watch(): void {
    this.#timer?.clear()
    if (this.#end) return
    this.#timer =
      this.#waiting.size > 0
        ? new AwakeTimer(SILENCE_MS, () => this.end("The model's process stopped answering."))
        : new AwakeTimer(this.idleMs, () => this.end())
  }
}
