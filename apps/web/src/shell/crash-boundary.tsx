import { messageOf } from '@tenuto/contracts'
import { CircleAlert } from 'lucide-react'
import { Component, type ReactNode } from 'react'
import { Button } from '../kit/button.tsx'
import { Empty } from '../kit/states.tsx'
import { PageHeader } from '../layout/page.tsx'

/** Keeps a page that cannot be drawn, as when its script went with an upgrade, from taking the whole app down. */
export class CrashBoundary extends Component<{ children: ReactNode }, { problem: string | null }> {
  override state: { problem: string | null } = { problem: null }

  static getDerivedStateFromError(error: unknown): { problem: string } {
    return { problem: messageOf(error) }
  }

  override render(): ReactNode {
    if (this.state.problem === null) return this.props.children
    const reload = <Button onClick={() => location.reload()}>Reload</Button>
    return (
      <>
        <PageHeader title="Error" />
        <Empty icon={CircleAlert} title="This page could not be shown" actions={reload}>
          Your chats and drafts are safe. {this.state.problem}
        </Empty>
      </>
    )
  }
}
