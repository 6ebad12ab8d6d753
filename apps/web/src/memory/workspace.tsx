import type { WorkspaceFile, WorkspaceName } from '@tenuto/contracts'
import { FilePlus, Pencil } from 'lucide-react'
import type { ReactNode } from 'react'
import { api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Fold, Scroller } from '../kit/fold.tsx'
import { FormDialog } from '../kit/form.tsx'
import { Only } from '../kit/rights.ts'
import { Rows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { Words } from '../kit/words.tsx'
import { LiveFolder } from './live-folder.tsx'
import { changing, POLLED } from './refresh.ts'

const PURPOSES: Record<WorkspaceName, string> = {
  'SOUL.md': 'Tone, values and limits',
  'IDENTITY.md': "The agents' name and part",
  'AGENTS.md': 'How to work',
  'USER.md': 'Who you are',
  'TOOLS.md': 'Your machines and commands',
  'MEMORY.md': 'What every session should know',
  'BOOTSTRAP.md': 'Guides a first conversation, and is then archived',
}

export function WorkspaceView({ projectId: project_id }: { projectId?: string }): ReactNode {
  const init = (
    <Button needs="admin" icon={FilePlus} onClick={() => changing(api.initWorkspace({}))}>
      Write templates
    </Button>
  )
  return (
    <Loaded query={useApi('getWorkspace', { project_id }, POLLED)}>
      {({ folder, files, overrides }) => (
        <>
          <Section title="Workspace files" actions={init}>
            <p className="text-soft wrap-anywhere">Every new agent session reads these first, from {folder}.</p>
            <Rows empty="">
              {files.map((file) => (
                <li key={file.name} className="flex items-center gap-2 py-2.5 pr-2 pl-3.5">
                  <About file={file} />
                  <Button
                    needs={file.name === 'USER.md' ? undefined : 'admin'}
                    icon={Pencil}
                    aria-label={`Edit ${file.name}`}
                    onClick={() => edit(file.name)}
                  >
                    Edit
                  </Button>
                </li>
              ))}
            </Rows>
          </Section>
          {overrides.length > 0 && (
            <Section title="This project's own">
              <p className="text-soft">These take the place of yours here. Edit them in the repo's .tenuto folder.</p>
              <Rows empty="">
                {overrides.map((file) => (
                  <li key={file.name} className="p-1">
                    <Fold summary={<About file={file} />}>
                      <Scroller label={file.name} className="max-h-72">
                        <pre className="output px-3 py-2">{file.text}</pre>
                      </Scroller>
                    </Fold>
                  </li>
                ))}
              </Rows>
            </Section>
          )}
          <Only needs="admin">
            <LiveFolder />
          </Only>
        </>
      )}
    </Loaded>
  )
}

function About({ file: { name, digest, problem } }: { file: WorkspaceFile }): ReactNode {
  return (
    <span className="grid min-w-0 flex-1 gap-0.5">
      <span className="flex items-center gap-2 font-medium">
        {name} {digest === null && <Badge>none yet</Badge>}
      </span>
      <span className={`text-xs ${problem ? 'text-warn' : 'text-soft'}`}>
        <Words text={problem ?? PURPOSES[name]} />
      </span>
    </span>
  )
}

/** The save names the text that was opened, so it fails rather than replace another editor's. */
async function edit(name: WorkspaceName): Promise<void> {
  const { text: opened = '', digest = null } =
    (await api.getWorkspace({})).files.find((file) => file.name === name) ?? {}
  const save = ({ text = '' }: Record<string, string>): Promise<unknown> =>
    changing(api.saveWorkspaceFile({ name, digest, text: text.replaceAll('\r\n', '\n') }))
  void openDialog(
    <FormDialog title={name} action="Save" wide onSubmit={save}>
      <textarea name="text" aria-label="Text" rows={18} className="field h-auto py-2 font-mono" defaultValue={opened} />
    </FormDialog>,
  )
}
