import { describeInstallStep, type MemoryHealth } from '@tenuto/contracts'
import { Download } from 'lucide-react'
import type { ReactNode } from 'react'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Section } from '../kit/section.tsx'
import { Callout } from '../kit/states.tsx'
import { Words } from '../kit/words.tsx'

/** The one step that turns on the local model, and how far it and the vectors have come. */
export function Meaning({ health: { embeddings, vectors_pending } }: { health: MemoryHealth }): ReactNode {
  const { data: state } = useApi('getEmbeddingsInstall', undefined, { refetchInterval: 1000 })
  if (!state) return null
  const { model, installed, enabled, step, error } = state
  const isOn = installed && enabled && !step && !error
  const install = async (): Promise<void> => {
    await api.installEmbeddings()
    await refresh('getEmbeddingsInstall')
  }
  const actions = !step && (!isOn || error || embeddings?.error) && (
    <Button icon={Download} onClick={install}>
      {error || isOn ? 'Try again' : installed ? 'Turn on' : 'Install and turn on'}
    </Button>
  )
  const instead = embeddings && !enabled ? ` It takes the place of ${embeddings.model}.` : ''
  return (
    <Section title="Search by meaning" actions={actions}>
      <p className="text-soft wrap-anywhere">
        {isOn
          ? `On, with ${model}. It runs on the daemon's machine, and is unloaded while idle.`
          : `Finds a note that shares no word with the question. ${model} runs on the daemon's machine, with no key, and no text leaves it.${instead}`}
      </p>
      {step && <Progress label={describeInstallStep(state)} done={step.bytes} total={step.total_bytes} />}
      {!step && embeddings && !embeddings.error && vectors_pending > 0 && (
        <Progress
          label={`Embedding: ${vectors_pending.toLocaleString('en')} to go. Keywords find those meanwhile.`}
          done={embeddings.vectors}
          total={embeddings.vectors + vectors_pending}
        />
      )}
      {error && (
        <Callout tone="warn">
          <Words text={error} />
        </Callout>
      )}
    </Section>
  )
}

function Progress({ label, done, total }: { label: string; done: number; total: number | null }): ReactNode {
  return (
    <label className="grid gap-1.5">
      {label}
      <progress
        className="h-1.5 w-full appearance-none overflow-hidden rounded-full bg-accent/20 indeterminate:animate-pulse [&::-moz-progress-bar]:bg-accent [&::-webkit-progress-bar]:bg-transparent [&::-webkit-progress-value]:bg-accent"
        max={total ?? undefined}
        value={total ? done : undefined}
      />
    </label>
  )
}
