import { CornerLeftUp, Folder, FolderGit2, type LucideIcon } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Dialog, openDialog, useCloseDialog } from '../kit/dialog.tsx'
import { Checkbox, Form, useSubmit } from '../kit/form.tsx'
import { Badge, Callout, Loaded } from '../kit/states.tsx'
import { startChat } from '../layout/start-chat.ts'

export function openAddProject(): void {
  void openDialog(
    <Dialog title="Add a project">
      <AddProject />
    </Dialog>,
  )
}

/** A folder picker for the daemon's machine. A project that is added opens in a new chat. */
export function AddProject(): ReactNode {
  const close = useCloseDialog()
  const [folder, setFolder] = useState<string>()
  const [typed, setTyped] = useState<string>()
  const listing = useApi('listFolders', { path: folder }, { placeholderData: (last) => last })
  const path = typed ?? listing.data?.path ?? ''
  const [plain, setPlain] = useState(false)
  const [include, setInclude] = useState<string[]>([])
  const isListed = listing.data?.path === path
  const choose = (name: string, isChosen: boolean): void =>
    setInclude(isChosen ? [...include, name] : include.filter((other) => other !== name))
  const add = useSubmit({
    mutationFn: async () => {
      const project = await api.createProject({
        path: path.trim(),
        ...(plain && { plain, ...(isListed && include.length > 0 && { include }) }),
      })
      await startChat(project.id)
      await refresh('listProjects')
    },
    onSuccess: close,
  })
  const browse = (next: string): void => {
    setFolder(next)
    setTyped(next)
    setInclude([])
    add.reset()
  }
  return (
    <Form className="flex flex-col gap-2.5" onSubmit={() => add.mutate()}>
      <div className="flex gap-2">
        <input
          aria-label="Folder"
          required
          value={path}
          onChange={(event) => setTyped(event.target.value)}
          autoCapitalize="off"
          spellCheck={false}
          className="field font-mono text-xs"
        />
        <Button type="submit" look="primary" busy={add.isPending} className="min-h-8">
          Add project
        </Button>
      </div>
      {add.error && <Callout tone="bad">{add.error.message}</Callout>}
      <div className="card h-56 overflow-y-auto p-1">
        <Loaded query={listing}>
          {({ parent, folders }) => (
            <>
              {parent !== null && <FolderRow icon={CornerLeftUp} name="Parent folder" onOpen={() => browse(parent)} />}
              {folders.map(({ name, path, is_repo }) => (
                <div key={path} className="flex items-center">
                  {plain && isListed && (
                    <input
                      type="checkbox"
                      aria-label={`Include ${name}`}
                      checked={include.includes(name)}
                      onChange={({ target }) => choose(name, target.checked)}
                      className="mx-2"
                    />
                  )}
                  <FolderRow icon={is_repo ? FolderGit2 : Folder} name={name} onOpen={() => browse(path)}>
                    {is_repo && <Badge tone="accent">git</Badge>}
                  </FolderRow>
                </div>
              ))}
              {folders.length === 0 && <p className="p-2 text-soft">No folders in here.</p>}
            </>
          )}
        </Loaded>
      </div>
      <div>
        <Checkbox checked={plain} onChange={({ target }) => setPlain(target.checked)}>
          It has no git, or holds several repos
        </Checkbox>
      </div>
      {plain && <p className="text-soft">Tick the subfolders that belong to the project, or none for all of it.</p>}
    </Form>
  )
}

function FolderRow(props: { icon: LucideIcon; name: string; onOpen(): void; children?: ReactNode }): ReactNode {
  return (
    <button type="button" onClick={props.onOpen} className="option w-full hover:bg-hover focus-visible:outline-solid">
      <props.icon className="text-soft" />
      <span className="flex-1 truncate text-left">{props.name}</span>
      {props.children}
    </button>
  )
}
