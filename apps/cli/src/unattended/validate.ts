import { validateHeartbeat } from '@tenuto/server'
import { type Invocation, typedPath } from '../action.ts'
import { report } from '../terminal/output.ts'
import { describeHeartbeat } from './heartbeat.ts'

export async function validate(invocation: Invocation, file: string): Promise<void> {
  const heartbeat = validateHeartbeat(typedPath(file), invocation.home)
  if (heartbeat.problem) process.exitCode = 1
  report(invocation, heartbeat, describeHeartbeat)
}
