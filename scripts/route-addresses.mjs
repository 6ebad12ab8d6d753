import { runnerImport } from 'vite'

/** A Vite plugin that puts the value of `routeAddresses` in place of the code that works it out. */
export const storeRouteAddresses = {
  name: 'route-addresses',
  load: {
    filter: { id: /\/contracts\/src\/route-addresses\.ts$/ },
    async handler(id) {
      const { module } = await runnerImport(id, { configFile: false, logLevel: 'warn' })
      return `export const routeAddresses = ${JSON.stringify(module.routeAddresses)}`
    },
  },
}
