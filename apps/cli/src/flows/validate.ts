import { validateFlowFile } from '@tenuto/server'
import { type Invocation, typedPath } from '../action.ts'
import { report, success } from '../terminal/output.ts'

export async function validate(invocation: Invocation, file: string): Promise<void> {
  const problems = await validateFlowFile(typedPath(file), invocation.home)
  if (problems.length > 0) process.exitCode = 1
  report(invocation, { file, valid: problems.length === 0, problems }, (shown) => {
    const lines = shown.problems.map((problem) => `${problem.file}:${problem.line}: ${problem.message}`)
    return lines.join('\n') || success(`${shown.file} is a valid flow.`)
  })
}
