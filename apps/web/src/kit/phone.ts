import { useSyncExternalStore } from 'react'

const PHONE = matchMedia('(width < 48rem)')

/** Whether the window has the one-column layout. */
export function isPhone(): boolean {
  return PHONE.matches
}

export function useIsPhone(): boolean {
  return useSyncExternalStore(subscribe, isPhone)
}

function subscribe(onChange: () => void): () => void {
  PHONE.addEventListener('change', onChange)
  return () => PHONE.removeEventListener('change', onChange)
}
