import type { Json, Setup } from '../adapter.ts'

/** One field of what an adapter keeps across restarts. Writes to one state must not overlap. */
export class Kept<Value> {
  constructor(
    private readonly state: Setup['state'],
    private readonly field: string,
  ) {}

  read(): Value | undefined {
    return Object(this.state.read())[this.field]
  }

  write(value: Value | undefined): Promise<void> {
    return this.state.write({ ...Object(this.state.read()), [this.field]: value as Json })
  }
}
