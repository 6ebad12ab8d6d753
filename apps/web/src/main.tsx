import './daemon/no-eval.ts'
import './shell/read-ahead.ts'
import './styles/app.css'
import { QueryClientProvider } from '@tanstack/react-query'
import { Tooltip } from 'radix-ui'
import type { ReactNode } from 'react'
import { createRoot } from 'react-dom/client'
import { Toaster } from 'sonner'
import { watchDrafts } from './agents/draft.ts'
import { refuseStrayDrops } from './chat/composer/attachments.tsx'
import { queries } from './daemon/api.ts'
import { useSession } from './daemon/token.ts'
import { lazy } from './kit/lazy.tsx'
import { guardAgainstRepeats } from './kit/repeat-guard.ts'
import { watchPreferences } from './layout/preferences.ts'
import { firstAnswers } from './shell/read-ahead.ts'
import { SignIn } from './shell/sign-in.tsx'
import { forgetOnSignOut, SignedIn, userKey } from './shell/signed-in.tsx'

const Join = lazy(() => import('./team/join.tsx'))

const SERVICE_WORKER_DELAY_MS = 1000

const TOASTS = {
  unstyled: true,
  classNames: {
    toast: 'popup pointer-events-auto flex w-full items-center gap-2.5 px-3.5 py-2.5 font-sans text-sm wrap-anywhere',
    success: '[&_svg]:text-good',
    error: '[&_svg]:text-bad',
    content: 'flex-1',
    actionButton: 'h-control shrink-0 rounded-md border border-edge px-2.5 font-medium hover:bg-hover',
  },
}

function App(): ReactNode {
  const { token, invitation } = useSession()
  const app = token === null ? <SignIn /> : <SignedIn key={userKey(token)} token={token} />
  return (
    <QueryClientProvider client={queries}>
      <Tooltip.Provider delayDuration={400} disableHoverableContent>
        {invitation ? <Join key={invitation} code={invitation} /> : app}
        <Toaster position="top-center" offset={64} mobileOffset={{ top: 56 }} toastOptions={TOASTS} expand />
      </Tooltip.Provider>
    </QueryClientProvider>
  )
}

forgetOnSignOut()
watchPreferences()
watchDrafts()
guardAgainstRepeats()
refuseStrayDrops()
// Absent over plain HTTP, where the app works without it. Only notifications need it, so it waits for the first page.
setTimeout(
  () =>
    navigator.serviceWorker?.register('/service-worker.js').catch((error) => console.info('No service worker:', error)),
  SERVICE_WORKER_DELAY_MS,
)

const root = document.getElementById('root')
if (root) void firstAnswers.then(() => createRoot(root).render(<App />))
