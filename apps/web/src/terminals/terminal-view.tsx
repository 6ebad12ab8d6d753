import '@xterm/xterm/css/xterm.css'
import { MOST_COLUMNS, MOST_ROWS } from '@tenuto/contracts'
import { FitAddon } from '@xterm/addon-fit'
import { type ITheme, Terminal } from '@xterm/xterm'
import { type ReactNode, type RefObject, useEffect, useRef } from 'react'
import { refresh } from '../daemon/api.ts'
import { useConnection } from '../daemon/live.ts'
import { usePreferences } from '../layout/preferences.ts'

const FONT = '13px "JetBrains Mono Variable"'

interface TerminalViewProps {
  id: string
  /** Is given the terminal while it is shown. */
  shown: RefObject<Terminal | null>
  /** Shift+Escape, since every other key belongs to the shell. */
  onLeave(): void
}

export function TerminalView({ id, shown, onLeave }: TerminalViewProps): ReactNode {
  const box = useRef<HTMLDivElement>(null)
  const live = useConnection((connection) => connection.live)
  useEffect(() => {
    const element = box.current
    if (!element || !live) return
    const terminal = new Terminal({
      fontFamily: 'monospace',
      fontSize: 13,
      scrollback: 5000,
      minimumContrastRatio: 4.5,
      theme: themeOf(element),
      logLevel: 'off',
    })
    const fitter = new FitAddon()
    const fit = (): void => {
      const { cols = 0, rows = 0 } = fitter.proposeDimensions() ?? {}
      if (cols > 1 && rows > 0) terminal.resize(Math.min(cols, MOST_COLUMNS), Math.min(rows, MOST_ROWS))
    }
    terminal.loadAddon(fitter)
    terminal.open(element)
    fit()
    const watcher = { onOutput: (data: string) => terminal.write(data), onEnd: () => void refresh('listTerminals') }
    const attached = live.attachTerminal(id, watcher, { cols: terminal.cols, rows: terminal.rows })
    terminal.onData(attached.type)
    terminal.onResize(attached.resize)
    terminal.attachCustomKeyEventHandler((event) => {
      if (event.key === 'Escape' && event.shiftKey) onLeave()
      else return !(event.ctrlKey && (event.key === 'v' || (event.key === 'c' && terminal.hasSelection())))
      return false
    })
    const observer = new ResizeObserver(fit)
    observer.observe(element)
    const ending = new AbortController()
    const repaint = (): void => {
      terminal.options.theme = themeOf(element)
    }
    const stopRepainting = usePreferences.subscribe(repaint)
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', repaint, { signal: ending.signal })
    // Cells are measured when the font is set, so it must have loaded by then.
    void document.fonts.load(FONT).then(() => {
      if (ending.signal.aborted) return
      terminal.options.fontFamily = getComputedStyle(element).fontFamily
      fit()
    })
    shown.current = terminal
    terminal.focus()
    return () => {
      ending.abort()
      stopRepainting()
      observer.disconnect()
      attached.detach()
      terminal.dispose()
      shown.current = null
    }
  }, [id, live, shown, onLeave])
  return (
    <div
      ref={box}
      className="m-2 mr-0 min-h-0 flex-1 overflow-hidden bg-page font-mono text-ink [&_.xterm-viewport]:bg-page!"
    />
  )
}

function themeOf(element: HTMLElement): ITheme {
  const { color, backgroundColor } = getComputedStyle(element)
  return {
    foreground: color,
    background: backgroundColor,
    cursor: color,
    cursorAccent: backgroundColor,
    selectionBackground: '#7a77e655',
  }
}

/** What is selected or, with nothing selected as on a phone, the lines in sight. */
export function chosenText(terminal: Terminal): string {
  const { active } = terminal.buffer
  const inSight = Array.from({ length: terminal.rows }, (_, at) =>
    active.getLine(active.viewportY + at)?.translateToString(true),
  )
  return (terminal.getSelection() || inSight.join('\n')).trimEnd()
}
