const UNSTORABLE = /\0|\p{Surrogate}/gu

/** A JSON value with each NUL and each half of a surrogate pair, which PostgreSQL refuses, replaced by U+FFFD. */
export function storable<Value>(value: Value): Value {
  if (typeof value === 'string') return value.replace(UNSTORABLE, '\uFFFD') as Value
  if (Array.isArray(value)) return value.map(storable) as Value
  if (typeof value !== 'object' || value === null) return value
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [storable(key), storable(field)])) as Value
}
