import { fitsPattern, TenutoError, TRIGGERS, type Trigger, type TriggerFilter } from '@tenuto/contracts'

/** A field that no payload has would keep its schedule from firing, in silence. */
export function checkFilter(on: Trigger | null, filter: TriggerFilter): void {
  const known: readonly string[] = on ? TRIGGERS[on].filters : []
  const stray = Object.keys(filter).find((field) => !known.some((pattern) => fitsPattern(pattern, field)))
  if (stray === undefined) return
  const message = on
    ? `${on} cannot be filtered by "${stray}". Choose from ${known.join(', ')}.`
    : 'Only a schedule that fires on an event has a filter.'
  throw new TenutoError('invalid_request', message)
}

/** Letter case does not count. A dot in a field leads into an object, or into each item of a list. */
export function fitsFilter(filter: TriggerFilter, payload: object): boolean {
  return Object.entries(filter).every(([field, patterns]) => {
    const values = field
      .split('.')
      .reduce<unknown[]>((holders, key) => holders.flatMap((holder) => valueAt(holder, key)), [payload])
      .flatMap((value) => (typeof value === 'object' ? [] : String(value).toLowerCase()))
    return [patterns].flat().some((pattern) => values.some((value) => fitsPattern(pattern.toLowerCase(), value)))
  })
}

function valueAt(holder: unknown, key: string): unknown {
  return typeof holder === 'object' && holder !== null && Object.hasOwn(holder, key) ? Reflect.get(holder, key) : []
}
