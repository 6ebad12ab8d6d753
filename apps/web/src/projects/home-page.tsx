import { FolderGit2 } from 'lucide-react'
import { type ReactNode, useEffect } from 'react'
import { navigate } from 'wouter/use-browser-location'
import { AgentList } from '../agents/agent-list.tsx'
import { useAgents } from '../agents/agent-name.tsx'
import { ALL, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { useCan } from '../kit/rights.ts'
import { Section } from '../kit/section.tsx'
import { Empty, Loaded } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { useCurrentProject } from '../layout/start-chat.ts'
import { AddProject } from './add-project.tsx'

/** Leads to the inbox if anything waits there, else to the last project, or welcomes a user who has none. */
export function HomePage(): ReactNode {
  const project = useCurrentProject()
  const isAdmin = useCan('admin')
  const { data, isFetchedAfterMount } = useApi('listInbox', { quick: true, limit: 1 }, { staleTime: 0 })
  const start = project && isFetchedAfterMount && (data?.items.length ? '/inbox' : `/projects/${project.id}`)
  useEffect(() => {
    if (start && location.pathname === '/') navigate(start, { replace: true })
  }, [start])
  return (
    <Loaded query={useApi('listProjects', ALL)}>{() => !project && (isAdmin ? <FirstRun /> : <NoProjects />)}</Loaded>
  )
}

function NoProjects(): ReactNode {
  return (
    <Page title="Welcome">
      <Empty icon={FolderGit2} title="You have no project yet">
        Ask an admin to give you one. It then appears in the sidebar.
      </Empty>
    </Page>
  )
}

function FirstRun(): ReactNode {
  const agents = useAgents()
  const ready = agents?.filter((agent) => agent.available && agent.status === 'ready') ?? []
  const connect = async (): Promise<void> => {
    const { FirstProvider } = await import('../settings/first-provider.tsx')
    void openDialog(<FirstProvider />)
  }
  return (
    <Page title="Welcome">
      <div>
        <h2 className="font-semibold text-2xl tracking-tight">Welcome to Tenuto</h2>
        <p className="mt-2 max-w-xl text-base text-soft">
          Agents work in a copy of your repository. Nothing reaches your checkout until you have reviewed the diff and
          applied it.
        </p>
      </div>
      <Section
        title="1. Get an agent ready"
        actions={
          <Button look={ready.length > 0 ? 'outline' : 'primary'} onClick={connect}>
            Use an API key or a local model
          </Button>
        }
      >
        <p role="status" className="truncate text-soft">
          {ready.length > 0
            ? `Ready: ${ready.map(({ name }) => name).join(', ')}`
            : 'None is ready yet. Connect a model, or see the agents below.'}
        </p>
      </Section>
      <Section title="2. Pick a git repository">
        <AddProject />
      </Section>
      <Section title="All agents">
        <AgentList />
      </Section>
    </Page>
  )
}
