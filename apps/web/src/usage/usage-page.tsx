import { localDay, type UsageRow } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { AgentName } from '../agents/agent-name.tsx'
import { ALL, useApi } from '../daemon/api.ts'
import { useMe } from '../daemon/me.ts'
import { Tip } from '../kit/button.tsx'
import { compact, dollars } from '../kit/format.tsx'
import { Segments } from '../kit/picker.tsx'
import { Section } from '../kit/section.tsx'
import { Loaded } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { Link, useChoice } from '../layout/panes.tsx'
import { useProjectFilter } from '../layout/project-filter.tsx'

const PERIODS = { 7: '7 days', 30: '30 days', 90: '90 days' }

const MEASURES = {
  cost: { name: 'Cost', of: (row: UsageRow): number => row.cost_usd, format: dollars },
  tokens: { name: 'Tokens', of: (row: UsageRow): number => row.input_tokens + row.output_tokens, format: compact },
  turns: { name: 'Turns', of: (row: UsageRow): number => row.turns, format: compact },
}

interface DayChartProps {
  name: string
  days: number
  /** By local day, as `YYYY-MM-DD`. A day that is absent is zero. */
  values: Map<string, number>
  format(value: number): string
}

export default function UsagePage(): ReactNode {
  const [period, setPeriod] = useChoice<string>('days', PERIODS, '30')
  const { projectId: project_id, picker } = useProjectFilter()
  const days = Number(period)
  const scope = { ...ALL, days, project_id, utc_offset: -new Date().getTimezoneOffset() }
  const byDay = useApi('getUsage', { ...scope, by: 'day' })
  const byAgent = useApi('getUsage', { ...scope, by: 'agent' })
  const hasTeam = useMe().data?.has_team === true
  const byUser = useApi('getUsage', { ...scope, by: 'user' }, { enabled: hasTeam })
  const byChat = useApi('getUsage', { ...scope, by: 'chat', limit: 20 })
  // Not every agent reports cost, or even tokens.
  const reported = (['cost', 'tokens'] as const).find((each) => byDay.data?.items.some(MEASURES[each].of))
  const [measure, setMeasure] = useChoice('measure', MEASURES, reported ?? 'turns')
  const { of, format, name } = MEASURES[measure]
  const measures = { cost: 'Cost', tokens: 'Tokens', turns: 'Turns' }
  const chatLink = (row: UsageRow): ReactNode =>
    row.is_deleted ? (
      <span className="text-soft italic">{row.label}</span>
    ) : (
      <Link to={`/${row.is_run ? 'runs' : 'chats'}/${row.key}`} className="hover:underline">
        {row.label || 'Untitled'}
      </Link>
    )
  return (
    <Page title="Usage">
      <div className="-mb-3 flex flex-wrap justify-between gap-2">
        {picker}
        <Segments<string> label="Period" value={period} options={PERIODS} onChange={setPeriod} />
      </div>
      <Loaded query={byDay}>
        {({ items }) => (
          <>
            <dl className="card grid grid-cols-3 divide-x">
              {Object.values(MEASURES).map(({ name, of, format }) => (
                <div key={name} className="p-4">
                  <dt className="text-soft">{name}</dt>
                  <dd className="mt-1 font-semibold text-xl tabular-nums tracking-tight @xl:text-2xl">
                    {format(items.reduce((sum, row) => sum + of(row), 0))}
                  </dd>
                </div>
              ))}
            </dl>
            <Section
              title="By day"
              actions={<Segments label="Measure" value={measure} options={measures} onChange={setMeasure} />}
            >
              <DayChart
                name={name}
                days={days}
                values={new Map(items.map((row) => [row.key, of(row)]))}
                format={format}
              />
            </Section>
          </>
        )}
      </Loaded>
      <Section title="By agent">
        <Loaded query={byAgent}>
          {({ items }) => <UsageTable of="Agent" rows={items} label={(row) => <AgentName name={row.label} />} />}
        </Loaded>
      </Section>
      {hasTeam && (
        <Section title="By user">
          <Loaded query={byUser}>
            {({ items }) => <UsageTable of="User" rows={items} label={(row) => row.label} />}
          </Loaded>
        </Section>
      )}
      <Section title="Costliest chats and runs">
        <Loaded query={byChat}>{({ items }) => <UsageTable of="Chat or run" rows={items} label={chatLink} />}</Loaded>
      </Section>
    </Page>
  )
}

function UsageTable({ of, rows, label }: { of: string; rows: UsageRow[]; label(row: UsageRow): ReactNode }): ReactNode {
  if (rows.length === 0) return <p className="card border-dashed p-6 text-center text-soft">No turns in this period.</p>
  return (
    <div className="card">
      <table className="w-full table-fixed text-right tabular-nums">
        <thead className="text-soft text-xs">
          <tr className="*:py-2 *:pr-2.5 @xl:*:pr-3.5 *:font-medium">
            <th className="w-[56%] pl-3.5 text-left">{of}</th>
            <th className="@max-xl:hidden">Turns</th>
            <th>In</th>
            <th>Out</th>
            <th className="@max-xl:hidden">Cached</th>
            <th className="w-16">Cost</th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.key} className="border-t *:py-2.5 *:pr-2.5 @xl:*:pr-3.5">
              <td className="truncate pl-3.5 text-left normal-nums">{label(row)}</td>
              <td className="@max-xl:hidden">{row.turns}</td>
              <td>{compact(row.input_tokens)}</td>
              <td>{compact(row.output_tokens)}</td>
              <td className="@max-xl:hidden">{compact(row.cached_tokens)}</td>
              <td>{dollars(row.cost_usd)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}

/** One bar for each of the last days. */
function DayChart({ name, days, values, format }: DayChartProps): ReactNode {
  const bars = Array.from({ length: days }, (_, at) => {
    const day = new Date()
    day.setDate(day.getDate() - (days - 1 - at))
    const key = localDay(day)
    return { label: day.toLocaleDateString(undefined, { month: 'short', day: 'numeric' }), value: values.get(key) ?? 0 }
  })
  const top = roundUp(Math.max(...bars.map((bar) => bar.value)))
  return (
    <div className="card grid grid-cols-[auto_1fr] gap-x-3 gap-y-2 p-4 pt-6 text-soft text-xs tabular-nums">
      <div aria-hidden className="-my-2 flex flex-col justify-between text-right">
        <span>{format(top)}</span>
        <span>{format(top / 2)}</span>
        <span>{format(0)}</span>
      </div>
      <div className="relative border-y">
        <div className="absolute inset-x-0 top-1/2 border-t border-dashed" />
        <ol aria-label={`${name} by day`} className="relative flex h-44">
          {bars.map(({ label, value }) => (
            <Tip key={label} text={`${label}: ${format(value)}`}>
              <li
                aria-label={`${label}: ${format(value)}`}
                className="flex flex-1 items-end justify-center hover:bg-hover"
              >
                <div className="w-3/4 max-w-12 rounded-t-sm bg-brand" style={{ height: `${(value / top) * 100}%` }} />
              </li>
            </Tip>
          ))}
        </ol>
      </div>
      <div aria-hidden className="col-start-2 flex justify-between">
        <span>{bars[0]?.label}</span>
        <span>{bars[Math.floor(days / 2)]?.label}</span>
        <span>Today</span>
      </div>
    </div>
  )
}

/** The next round number whose half is round too. */
function roundUp(value: number): number {
  if (value <= 0) return 2
  const unit = 2 * 10 ** Math.floor(Math.log10(value))
  return Math.ceil(value / unit) * unit
}
