import type { Feature } from '../feature.ts'
import { Installs } from './installs.ts'

/** What extensions and skills share: sources, consent to a digest, and private copies. */
export const installsFeature: Feature<Installs> = {
  create(kernel, register) {
    const installs = new Installs(kernel)
    register.lifecycle({ start: () => installs.start() })
    kernel.router.wrap('removeProject', (_input, _call, remove) => remove().finally(() => installs.refresh()))
    return installs
  },
}
