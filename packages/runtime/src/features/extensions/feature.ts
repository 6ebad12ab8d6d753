import { done, extensionRoutes } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import type { Feature } from '../feature.ts'
import { hooksFeature } from '../hooks/feature.ts'
import { installsFeature } from '../installs/feature.ts'
import { Extensions } from './extensions.ts'

/** What people have installed. It reaches the daemon only by the ways that every feature has. */
export const extensionsFeature: Feature<Extensions> = {
  create(kernel, register) {
    const installs = register.use(installsFeature)
    const extensions = new Extensions({ ...kernel, installs }, register)
    register.use(hooksFeature).contribute({
      load: () => installs.loaded(),
      hooksFor: () => extensions.inForce().flatMap(({ hooks }) => hooks),
    })
    kernel.settings.contribute(() => extensions.inForce().map(({ bundle }) => bundle))
    register.routes(extensionRoutes, {
      listExtensions: async (query) => slicePage(await extensions.list(), query),
      previewExtension: (input) => extensions.preview(input),
      installExtension: (input, { actor }) => extensions.install(input, actor),
      updateExtension: (input, { actor }) => extensions.update(input, actor),
      changeExtension: ({ name, enabled }, { actor }) => extensions.enable(name, enabled, actor),
      removeExtension: ({ name }, { actor }) => extensions.remove(name, actor).then(() => done),
      getExtensionLog: ({ name }) => ({ text: extensions.logOf(name) }),
    })
    return extensions
  },
}
