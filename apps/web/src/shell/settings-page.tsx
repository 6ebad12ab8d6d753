import { localDay } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { api } from '../daemon/api.ts'
import { signIn, signOut } from '../daemon/token.ts'
import { attempt } from '../kit/attempt.ts'
import { Button } from '../kit/button.tsx'
import { saveFile } from '../kit/copy.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Checkbox, confirm } from '../kit/form.tsx'
import { Segments } from '../kit/picker.tsx'
import { Facts, Section } from '../kit/section.tsx'
import { setNotifications } from '../layout/attention.ts'
import { Page } from '../layout/page.tsx'
import { EDITORS, usePreferences } from '../layout/preferences.ts'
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
      <DaemonSettings />
      <Section title="The daemon">
        <Facts
          facts={{
            Backup: (
              <>
                <p>
                  Every chat with its staged changes, memory, and the settings with any keys in them, so keep it
                  private. To restore it, stop Tenuto and run <code className="text-xs">tenuto restore FILE</code> with
                  an empty home.
                </p>
                <Button onClick={saveBackup}>Download</Button>
              </>
            ),
            Token: (
              <>
                A new one signs every other client out.
                <Button onClick={rotateToken}>Replace</Button>
              </>
            ),
          }}
        />
      </Section>
    </Page>
  )
}

async function saveBackup(): Promise<void> {
  saveFile(`tenuto-${localDay(new Date())}.tar.gz`, await api.createBackup())
}

async function rotateToken(): Promise<void> {
  const text = 'This browser stays signed in. Every other browser, phone and script will need the new token.'
  if (!(await confirm({ title: 'Replace the token?', text, action: 'Replace', danger: true }))) return
  signIn((await api.rotateToken()).token)
  toast.success('The token was replaced.')
}
