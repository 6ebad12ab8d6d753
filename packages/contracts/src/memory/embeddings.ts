import { z } from 'zod'
import { defineRoutes } from '../route.ts'
import { Duration } from '../text/duration.ts'
import { HttpUrl } from '../text/url.ts'

export const EmbeddingsConfig = z
  .strictObject({
    /** `true`, a model's name on Hugging Face, or a folder. It is used in place of an endpoint. */
    local: z
      .union([z.boolean(), z.string().min(1)], { error: "expected true, a model's name on Hugging Face, or a folder" })
      .optional(),
    idle_ttl: Duration.prefault('15m'),
    base_url: HttpUrl.optional(),
    model: z.string().min(1).optional(),
    api_key_env: z.string().min(1).optional(),
    /** How near in meaning a text must be to enter a prompt with no word in common. */
    min_similarity: z.number().min(0).max(1).optional(),
  })
  .refine(
    ({ base_url, model }) => (base_url === undefined) === (model === undefined),
    'expected `base_url` and `model` together; a model on this machine is named in `local`',
  )

export const EmbeddingsInstall = z.object({
  model: z.string(),
  /** The runtime and the model are both there. */
  installed: z.boolean(),
  /** `memory.embeddings.local` is set. */
  enabled: z.boolean(),
  /** Of the install that is running. Only the model's step counts bytes. */
  step: z
    .object({ name: z.enum(['model', 'runtime', 'check']), bytes: z.number(), total_bytes: z.number().nullable() })
    .nullable(),
  /** Why the last install failed. */
  error: z.string().nullable(),
})
export type EmbeddingsInstall = z.infer<typeof EmbeddingsInstall>

export function describeInstallStep({ model, step }: EmbeddingsInstall): string {
  if (step?.name === 'runtime') return 'Step 2 of 3: installing ONNX Runtime with npm'
  if (step?.name !== 'model') return 'Step 3 of 3: trying the model'
  const megabytes = (bytes: number): number => Math.round(bytes / 1e6)
  const share = step.total_bytes ? `, ${megabytes(step.bytes)} of ${megabytes(step.total_bytes)} MB` : ''
  return `Step 1 of 3: fetching ${model}${share}`
}

export const embeddingRoutes = defineRoutes({
  getEmbeddingsInstall: {
    method: 'GET',
    path: '/api/memory/embeddings/install',
    needs: 'admin',
    summary: 'Say whether the local embedding model is installed, and how far an install has come',
    output: EmbeddingsInstall,
  },
  installEmbeddings: {
    method: 'POST',
    path: '/api/memory/embeddings/install',
    needs: 'admin',
    summary: 'Fetch the local embedding model and its runtime in the background, and turn them on',
    status: 202,
    output: EmbeddingsInstall,
  },
})
