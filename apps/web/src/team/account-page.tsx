import type { ReactNode } from 'react'
import { useMe } from '../daemon/me.ts'
import { useProjects } from '../daemon/project-feed.ts'
import { signOut } from '../daemon/token.ts'
import { Button } from '../kit/button.tsx'
import { CommandLine } from '../kit/copy.tsx'
import { Facts, Section } from '../kit/section.tsx'
import { Loaded } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { Preferences } from '../personal/preferences.tsx'
import { ROLES } from './roles.ts'
import { Tokens } from './tokens.tsx'

export default function AccountPage(): ReactNode {
  const projects = useProjects()?.map(({ name }) => name)
  return (
    <Loaded query={useMe()}>
      {({ name, role }) => (
        <Page title="Account">
          <Section title="You" actions={<Button onClick={() => signOut()}>Sign out</Button>}>
            <Facts
              facts={{
                Name: name,
                Role: ROLES[role],
                Projects: role === 'admin' ? 'All' : projects?.join(', ') || 'None yet',
                'In a terminal': <CommandLine text={`tenuto login ${location.origin}`} />,
              }}
            />
          </Section>
          <Preferences />
          <Tokens />
        </Page>
      )}
    </Loaded>
  )
}
