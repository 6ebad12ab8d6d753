import { type Budget, type BudgetScope, describeAmounts, describeBudget, localTimeZone } from '@tenuto/contracts'
import { Pencil, Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, api, useApi } from '../daemon/api.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Field, FormDialog, Select } from '../kit/form.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { changing, POLLED } from './polled.ts'

const SCOPES: Record<BudgetScope, string> = { day: 'Each day', chat: 'Each chat', run: 'Each flow run' }

export function Budgets(): ReactNode {
  const add = (
    <Button icon={Plus} onClick={() => void openDialog(<BudgetDialog />)}>
      Set a budget
    </Button>
  )
  return (
    <Section title="Budgets" actions={add}>
      <LoadedRows
        query={useApi('listBudgets', ALL, POLLED)}
        empty="Schedules, wakes, reviews, scripts and flows have no limit on tokens or cost."
      >
        {(budget) => <BudgetRow key={budget.id} budget={budget} />}
      </LoadedRows>
    </Section>
  )
}

function BudgetRow({ budget }: { budget: Budget }): ReactNode {
  const { id, spent, tokens, cost_usd } = budget
  const name = describeBudget(budget)
  const isUsedUp = spent && (spent.tokens >= (tokens ?? Infinity) || spent.cost_usd >= (cost_usd ?? Infinity))
  return (
    <li className="flex items-center gap-2 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1">
        <span className="font-medium">{name}</span>
        <span className="text-soft text-xs">
          Stops at {describeAmounts(budget, ' or ')}
          {spent && ` · spent ${describeAmounts(spent, ', ')}`}
        </span>
      </div>
      {isUsedUp && <Badge tone="bad">used up</Badge>}
      <IconButton
        icon={Pencil}
        label={`Change: ${name}`}
        onClick={() => void openDialog(<BudgetDialog budget={budget} />)}
      />
      <IconButton icon={Trash2} label={`Lift: ${name}`} onClick={() => changing(api.deleteBudget({ id }))} />
    </li>
  )
}

function BudgetDialog({ budget }: { budget?: Budget }): ReactNode {
  const save = ({ scope, tokens, cost }: Record<string, string>): unknown =>
    changing(
      api.setBudget({
        scope: budget?.scope ?? (scope as BudgetScope),
        chat_id: budget?.chat_id ?? undefined,
        tokens: tokens ? Number(tokens) : undefined,
        cost_usd: cost ? Number(cost) : undefined,
        time_zone: budget?.time_zone ?? localTimeZone(),
      }),
    )
  return (
    <FormDialog title={budget ? describeBudget(budget) : 'Set a budget'} action="Save" onSubmit={save}>
      {!budget && <Select label="For" name="scope" options={SCOPES} />}
      <Field label="Tokens" name="tokens" type="number" min={0} defaultValue={budget?.tokens ?? ''} />
      <Field
        label="Cost in US dollars"
        hint="Not every agent reports a cost. Turns that you attend are never counted or stopped."
        name="cost"
        type="number"
        min={0}
        step="any"
        defaultValue={budget?.cost_usd ?? ''}
      />
    </FormDialog>
  )
}
