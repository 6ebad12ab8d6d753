import { z } from 'zod'

export const HttpUrl = z.url({ protocol: /^https?$/, error: 'expected an http or https URL' })

/** For a service whose token is kept elsewhere. */
export const ServiceUrl = HttpUrl.refine(
  (url) => !/^[^/]*\/\/[^/]*@/.test(url),
  'expected a URL with no user or password',
)
