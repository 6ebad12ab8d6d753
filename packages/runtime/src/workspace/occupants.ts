/** Processes of a person's that run in worktrees outside any task, such as dev servers. */
export interface Occupant {
  isRunning(chatId: string): boolean
  stop(chatId: string): Promise<void>
  stopAll(): Promise<void>
}

/** All of them as one. A worktree is not evicted while one runs, and they are stopped before it is removed. */
export class Occupants implements Occupant {
  constructor(private readonly all: Occupant[]) {}

  add(occupant: Occupant): void {
    this.all.push(occupant)
  }

  isRunning(chatId: string): boolean {
    return this.all.some((occupant) => occupant.isRunning(chatId))
  }

  async stop(chatId: string): Promise<void> {
    await Promise.all(this.all.map((occupant) => occupant.stop(chatId)))
  }

  async stopAll(): Promise<void> {
    await Promise.all(this.all.map((occupant) => occupant.stopAll()))
  }
}
