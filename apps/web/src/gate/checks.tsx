import type { CheckResult } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { Fold, Output } from '../kit/fold.tsx'
import { StatusIcon } from '../kit/status.tsx'

export function Checks({ checks }: { checks: CheckResult[] }): ReactNode {
  return checks.map(({ command, exit_code, output }) => (
    <Fold
      key={command}
      summary={
        <>
          <StatusIcon status={exit_code === 0 ? 'completed' : 'failed'} />
          <span className="truncate font-mono text-xs">{command}</span>
        </>
      }
    >
      <Output label={`Output of ${command}`} text={output || 'It printed nothing.'} />
    </Fold>
  ))
}
