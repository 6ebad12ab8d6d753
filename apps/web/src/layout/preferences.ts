import { create } from 'zustand'
import { persist } from 'zustand/middleware'

export const EDITORS = { vscode: 'VS Code', cursor: 'Cursor', zed: 'Zed' }

interface Preferences {
  theme: 'system' | 'light' | 'dark'
  diffView: 'unified' | 'split'
  editor: keyof typeof EDITORS
  notify: boolean
  sidebar: boolean
  /** Where a new chat or flow starts when the page names no project. */
  projectId: string | null
}

const KEY = 'tenuto.preferences'

/** What this browser remembers. It is the same in all its tabs. */
export const usePreferences = create<Preferences>()(
  persist(
    (): Preferences => ({
      theme: 'system',
      diffView: 'unified',
      editor: 'vscode',
      notify: false,
      sidebar: true,
      projectId: null,
    }),
    { name: KEY },
  ),
)

export function watchPreferences(): void {
  const paint = ({ theme }: Preferences): void => document.documentElement.setAttribute('data-theme', theme)
  paint(usePreferences.getState())
  usePreferences.subscribe(paint)
  addEventListener('storage', (event) => event.key === KEY && usePreferences.persist.rehydrate())
}

export function toggleTheme(): void {
  const { theme } = usePreferences.getState()
  const dark = theme === 'system' ? matchMedia('(prefers-color-scheme: dark)').matches : theme === 'dark'
  usePreferences.setState({ theme: dark ? 'light' : 'dark' })
}
