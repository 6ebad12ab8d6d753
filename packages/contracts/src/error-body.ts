// Apart from the errors, so that a small process can throw one without loading zod.
import { z } from 'zod'

export const ErrorBody = z.object({
  code: z.string(),
  message: z.string(),
  details: z.record(z.string(), z.unknown()),
})
export type ErrorBody = z.infer<typeof ErrorBody>
