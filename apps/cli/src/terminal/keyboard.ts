import { emitKeypressEvents, type Key } from 'node:readline'

export type KeyListener = (text: string | undefined, key: Key) => void

/** Takes each key as it is pressed, with no echo, until the returned function is called. */
export function listenToKeys(listener: KeyListener): () => void {
  const { stdin } = process
  emitKeypressEvents(stdin)
  stdin.setRawMode(true).on('keypress', listener).resume()
  return () => void stdin.off('keypress', listener).setRawMode(false).pause()
}

export function isInterrupt(key: Key): boolean {
  return key.ctrl === true && key.name === 'c'
}

/** Waits for one of the `allowed` characters. Null stands for Ctrl-C. */
export function readKey(allowed: string): Promise<string | null> {
  return new Promise((resolve) => {
    const stop = listenToKeys((text, key) => {
      if (!isInterrupt(key) && !(text?.length === 1 && allowed.includes(text))) return
      stop()
      resolve(isInterrupt(key) ? null : (text ?? null))
    })
  })
}
