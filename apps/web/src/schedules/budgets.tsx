import { type Budget, type BudgetScope, describeAmounts, describeBudget, localTimeZone } from '@tenuto/contracts'
import { Pencil, Plus, Trash2 } from 'lucide-react'
import { type ComponentProps, type ReactNode, useState } from 'react'
import { ALL, api, useApi } from '../daemon/api.ts'
import { useMe } from '../daemon/me.ts'
import { chatTitle } from '../daemon/project-feed.ts'
import { offerBack } from '../kit/attempt.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Field, FormDialog, Select } from '../kit/form.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { changing, POLLED } from './polled.ts'

const SCOPES: Record<Exclude<BudgetScope, 'user'>, string> = {
  day: 'Each day',
  chat: 'Each chat',
  run: 'Each flow run',
}

export function Budgets(): ReactNode {
  const add = (
    <Button
      needs="admin"
      icon={Plus}
      onClick={async () => void openDialog(<BudgetDialog budgets={(await api.listBudgets(ALL)).items} />)}
    >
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
  const chat = useApi('getChat', { id: budget.chat_id ?? '' }, { enabled: budget.chat_id !== null }).data
  const name = chat ? `The chat “${chatTitle(chat)}”` : describeBudget(budget)
  const lift = async (): Promise<void> => {
    await changing(api.deleteBudget({ id }))
    offerBack(`Lifted: ${name}.`, 'Undo', () => save(budget))
  }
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
        needs="admin"
        icon={Pencil}
        label={`Change: ${name}`}
        onClick={() => void openDialog(<BudgetDialog name={name} budgets={[budget]} />)}
      />
      <IconButton needs="admin" icon={Trash2} label={`Lift: ${name}`} onClick={lift} />
    </li>
  )
}

function save({
  scope,
  chat_id,
  user,
  tokens,
  cost_usd,
  time_zone,
}: Omit<Budget, 'id' | 'spent' | 'time_zone'> & { time_zone?: string }): Promise<unknown> {
  const limits = { tokens: tokens ?? undefined, cost_usd: cost_usd ?? undefined }
  return changing(api.setBudget({ scope, chat_id: chat_id ?? undefined, user_id: user?.id, ...limits, time_zone }))
}

/** With `name`, it changes the one budget given. Otherwise a scope is chosen, and its present limits are filled in. */
function BudgetDialog({ name, budgets }: { name?: string; budgets: Budget[] }): ReactNode {
  const [chosen, setChosen] = useState('day')
  const users = useApi('listUsers', ALL, { enabled: useMe().data?.has_team === true }).data?.items ?? []
  const user = users.find(({ id }) => id === chosen)
  const scope = user ? 'user' : (chosen as BudgetScope)
  const [typed, setTyped] = useState<{ tokens?: string; cost_usd?: string }>({})
  const budget = name ? budgets[0] : budgets.find(({ id }) => id === chosen)
  const submit = async (): Promise<unknown> => {
    const blank = {
      scope,
      chat_id: null,
      user,
      tokens: null,
      cost_usd: null,
      time_zone: user ? undefined : localTimeZone(),
    }
    const shown = budget ?? blank
    const { items } = await api.listBudgets(ALL)
    const latest = items.find(({ id }) => id === (budget?.id ?? chosen))
    const limits = Object.entries(typed).map(([key, text]) => [key, text ? Number(text) : null])
    return save({ ...(latest ?? shown), ...Object.fromEntries(limits) })
  }
  const limit = (key: keyof typeof typed): ComponentProps<'input'> => ({
    name: key,
    type: 'number',
    min: 0,
    value: typed[key] ?? budget?.[key] ?? '',
    onChange: ({ target }) => setTyped({ ...typed, [key]: target.value }),
  })
  return (
    <FormDialog title={name ?? 'Set a budget'} action="Save" onSubmit={submit}>
      {!name && (
        <Select
          label="For"
          options={{ ...SCOPES, ...Object.fromEntries(users.map(({ id, name }) => [id, `${name}, each day`])) }}
          value={chosen}
          onChange={({ target }) => setChosen(target.value)}
        />
      )}
      <Field label="Tokens" {...limit('tokens')} />
      <Field
        label="Cost in US dollars"
        hint={`Not every agent reports a cost. ${(budget?.user ?? user) ? 'All of their work is counted.' : 'Turns that you attend are never counted or stopped.'}`}
        step="any"
        {...limit('cost_usd')}
      />
    </FormDialog>
  )
}
