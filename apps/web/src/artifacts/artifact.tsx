import { type Artifact, type ArtifactFormat, artifactFileName, hasCode } from '@tenuto/contracts'
import { Download, FileCode, Image, Maximize2, MessageSquareQuote, Trash2 } from 'lucide-react'
import { type ReactNode, useEffect, useRef, useState } from 'react'
import { changeDraft } from '../agents/draft.ts'
import { api, refresh, useApi } from '../daemon/api.ts'
import { saveFile } from '../kit/copy.tsx'
import { confirm } from '../kit/form.tsx'
import { type Action, Menu } from '../kit/menu.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { PageHeader, type PageProps } from '../layout/page.tsx'
import { usePane } from '../layout/panes.tsx'
import { usePreferences } from '../layout/preferences.ts'

const TALLEST_IN_CHAT_PX = 480
const PNG = 'data:image/png;base64,'
/** An artifact never changes. */
const KEPT = { staleTime: Number.POSITIVE_INFINITY }

type Shown = Artifact & { page: string }

export function ArtifactCard({ id }: { id: string }): ReactNode {
  const artifact = useApi('getArtifact', { id }, KEPT)
  if (hasCode(artifact.error, 'not_found'))
    return <p className="text-soft text-xs">An artifact here has been deleted.</p>
  return <Loaded query={artifact}>{(shown) => <Card artifact={shown} />}</Loaded>
}

export default function ArtifactPage({ id }: PageProps): ReactNode {
  return <Loaded query={useApi('getArtifact', { id }, KEPT)}>{(shown) => <Whole artifact={shown} />}</Loaded>
}

function Card({ artifact }: { artifact: Shown }): ReactNode {
  const pane = usePane()
  const { frame, height, actions } = useFrame(artifact)
  const open = { title: 'Open beside the chat', icon: Maximize2, run: () => pane.goBeside(`/artifacts/${artifact.id}`) }
  return (
    <figure aria-label={artifact.title} className="card overflow-clip">
      <figcaption className="flex items-center gap-2 border-b py-1 pr-1 pl-3">
        <span className="truncate font-medium">{artifact.title}</span>
        <Badge>{artifact.type}</Badge>
        <span className="flex-1" />
        <Menu label={`Actions for ${artifact.title}`} actions={[open, ...actions]} />
      </figcaption>
      <div style={{ height: Math.min(height, TALLEST_IN_CHAT_PX) }}>{frame}</div>
    </figure>
  )
}

function Whole({ artifact }: { artifact: Shown }): ReactNode {
  const { frame, actions } = useFrame(artifact)
  return (
    <>
      <PageHeader title={artifact.title} actions={<Menu label="Artifact actions" actions={actions} />} />
      <div className="min-h-0 flex-1">{frame}</div>
    </>
  )
}

/** The page runs with no origin. All that is taken from it is its height and, of a chart, a picture. */
function useFrame(artifact: Shown): { frame: ReactNode; height: number; actions: Action[] } {
  const { id, chat_id, type, title, page } = artifact
  const element = useRef<HTMLIFrameElement>(null)
  const [png, setPng] = useState('')
  const [height, setHeight] = useState(type === 'chart' ? 384 : 120)
  const theme = usePreferences((preferences) => preferences.theme)
  useEffect(() => {
    const hear = ({ source, data }: MessageEvent): void => {
      if (!source || (source as Window).parent !== element.current?.contentWindow) return
      if (typeof data?.height === 'number' && data.height >= 0) setHeight(Math.max(60, data.height))
      if (typeof data?.png === 'string' && data.png.startsWith(PNG)) setPng(data.png.slice(PNG.length))
    }
    addEventListener('message', hear)
    return () => removeEventListener('message', hear)
  }, [])
  const show = (): void =>
    element.current?.contentWindow?.postMessage({ title, page, scheme: theme === 'system' ? 'light dark' : theme }, '*')
  const save = async (format: ArtifactFormat): Promise<void> =>
    saveFile(artifactFileName(artifact, format), await api.downloadArtifact({ id, format }))
  const savePng = (): void => {
    saveFile(artifactFileName(artifact, 'png'), new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]))
  }
  const remove = async (): Promise<void> => {
    if (
      !(await confirm({
        title: `Delete the ${type}?`,
        text: `"${title}" is deleted for good.`,
        action: 'Delete',
        danger: true,
      }))
    )
      return
    await api.deleteArtifact({ id })
    await Promise.all([refresh('getArtifact'), refresh('listArtifacts')])
  }
  const mention = (): void =>
    changeDraft(chat_id, ({ text }) => ({ text: `${text}${text && ' '}[${title}](/artifacts/${id}) ` }))
  return {
    height,
    frame: (
      <iframe
        key={theme}
        ref={element}
        title={title}
        src="/artifact-frame.html"
        sandbox="allow-scripts"
        onLoad={show}
        className="size-full"
      />
    ),
    actions: [
      { title: 'Mention in the message', needs: 'write', icon: MessageSquareQuote, run: mention },
      { title: 'Save as HTML', icon: FileCode, run: () => save('html') },
      { title: 'Save as PNG', icon: Image, hidden: type !== 'chart' || !png, run: savePng },
      { title: 'Save as CSV', icon: Download, hidden: type !== 'table', run: () => save('csv') },
      { title: 'Delete…', needs: 'write', icon: Trash2, danger: true, run: remove },
    ],
  }
}
