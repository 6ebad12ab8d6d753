import { localDay } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { api, endpoint } from '../daemon/api.ts'
import { isHomeToken, signIn, signOut } from '../daemon/token.ts'
import { attempt } from '../kit/attempt.ts'
import { Button } from '../kit/button.tsx'
import { saveFile } from '../kit/copy.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Checkbox, confirm } from '../kit/form.tsx'
import { Segments } from '../kit/picker.tsx'
import { Only } from '../kit/rights.ts'
import { Facts, Section } from '../kit/section.tsx'
import { setNotifications } from '../layout/attention.ts'
import { Page } from '../layout/page.tsx'
import { go } from '../layout/panes.tsx'
import { EDITORS, usePreferences } from '../layout/preferences.ts'
import { Channels } from '../settings/channels/channels.tsx'
import { DaemonSettings } from '../settings/entries.tsx'
import { ShortcutSheet } from './shortcut-sheet.tsx'

const THEMES = { system: 'System', light: 'Light', dark: 'Dark' }

export default function SettingsPage(): ReactNode {
  const { theme, editor, notify } = usePreferences()
  const set = usePreferences.setState
  return (
    <Page title="Settings">
      <Section title="This browser">
        <Facts
          facts={{
            Theme: <Segments label="Theme" value={theme} options={THEMES} onChange={(theme) => set({ theme })} />,
            Editor: <Segments label="Editor" value={editor} options={EDITORS} onChange={(editor) => set({ editor })} />,
            Notifications: (
              <Checkbox checked={notify} onChange={() => attempt(() => setNotifications(!notify))}>
                When a turn ends or needs me
              </Checkbox>
            ),
            Keyboard: <Button onClick={() => void openDialog(<ShortcutSheet />)}>Show shortcuts</Button>,
            Session: <Button onClick={() => signOut()}>Sign out</Button>,
          }}
        />
      </Section>
      <Channels />
      <Only needs="admin">
        <DaemonSettings />
        <Section title="The daemon">
          <Facts
            facts={{
              Backup: (
                <>
                  <p>
                    Every chat with its staged changes, memory, and the settings with any keys in them, so keep it
                    private. To restore it, stop Tenuto and run <code className="text-xs">tenuto restore FILE</code>{' '}
                    with an empty home.
                  </p>
                  <Button onClick={saveBackup}>Download</Button>
                </>
              ),
              People: (
                <>
                  Let others work on this Tenuto, each in their own projects.
                  <Button onClick={() => go('/people')}>Manage</Button>
                </>
              ),
              Token: (
                <>
                  A new one signs out every other client that has the home's token.
                  <Button onClick={rotateToken}>Replace</Button>
                </>
              ),
            }}
          />
        </Section>
      </Only>
    </Page>
  )
}

async function saveBackup(): Promise<void> {
  saveFile(`tenuto-${localDay(new Date())}.tar.gz`, await api.createBackup())
}

async function rotateToken(): Promise<void> {
  const text =
    'This browser stays signed in. Every other browser, phone and script will need the new token, and chat apps that it paired a new code.'
  if (!(await confirm({ title: 'Replace the token?', text, action: 'Replace', danger: true }))) return
  const { token } = await api.rotateToken()
  if (isHomeToken(endpoint.token)) signIn(token)
  toast.success('The token was replaced.')
}
