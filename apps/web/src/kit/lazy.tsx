import { type ComponentType, type ReactNode, useEffect, useState } from 'react'

/**
 * A component whose script is fetched when it is first drawn, with `meanwhile` in its place until then. React's own
 * `lazy` would show that for at least 300 ms, however soon the script came.
 */
export function lazy<Props extends object>(
  load: () => Promise<{ default: ComponentType<Props> }>,
  meanwhile: ReactNode = null,
): ComponentType<Props> {
  let Loaded: ComponentType<Props> | undefined
  return function Lazy(props: Props): ReactNode {
    const [{ View, error }, settle] = useState<{ View?: ComponentType<Props>; error?: unknown }>({ View: Loaded })
    useEffect(() => {
      if (View) return
      load().then(
        (module) => {
          Loaded = module.default
          settle({ View: Loaded })
        },
        (error: unknown) => settle({ error }),
      )
    }, [View])
    if (error) throw error
    return View ? <View {...props} /> : meanwhile
  }
}
