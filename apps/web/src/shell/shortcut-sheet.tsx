import type { ReactNode } from 'react'
import { Dialog } from '../kit/dialog.tsx'
import { Keys } from '../kit/keys.tsx'

const SHEET: Record<string, Record<string, string>> = {
  Everywhere: {
    'mod+k': 'Search chats and commands',
    c: 'New chat',
    f: 'Launch a flow',
    ']': 'Next in the sidebar',
    '[': 'Previous in the sidebar',
    'alt+click': 'Open beside',
    '\\': 'Close the second pane',
    'mod+b': 'Show or hide the sidebar',
    '?': 'This sheet',
  },
  'In a chat': {
    i: 'Write a message',
    enter: 'Send',
    'shift+enter': 'New line',
    esc: 'Leave the message box',
    'mod+.': 'Stop the turn',
    y: 'Go to the open request',
    d: 'Review the changes',
  },
  'In a review': {
    j: 'Next file',
    k: 'Previous file',
    v: 'Mark the file as viewed',
    x: 'Select the file',
    s: 'Unified or split',
    a: 'Go to Apply',
    'mod+enter': 'Save a comment',
  },
}

export function ShortcutSheet(): ReactNode {
  return (
    <Dialog title="Keyboard shortcuts" wide>
      <div className="gap-10 md:columns-2">
        {Object.entries(SHEET).map(([group, shortcuts]) => (
          <section key={group} className="mb-4 break-inside-avoid">
            <h3 className="mb-1 font-medium text-soft text-xs">{group}</h3>
            <dl>
              {Object.entries(shortcuts).map(([keys, title]) => (
                <div key={keys} className="flex h-7 items-center justify-between">
                  <dt>{title}</dt>
                  <dd className="pointer-coarse:*:inline-flex">
                    <Keys keys={keys} />
                    <span className="sr-only">{keys.replace('mod', 'Control or Command')}</span>
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  )
}
