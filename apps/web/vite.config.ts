import { writeFileSync } from 'node:fs'
import path from 'node:path'
import { gzipSync } from 'node:zlib'
import tailwindcss from '@tailwindcss/vite'
import type { Route } from '@tenuto/contracts'
import react from '@vitejs/plugin-react'
import { defineConfig, type Plugin, runnerImport } from 'vite'

/** The daemon sends `NAME.gz` in place of `NAME` to a browser that takes it. */
const gzip: Plugin = {
  name: 'gzip',
  writeBundle({ dir = '' }, bundle) {
    for (const [name, file] of Object.entries(bundle)) {
      if (!/\.(js|css)$/.test(name)) continue
      writeFileSync(path.join(dir, `${name}.gz`), gzipSync(file.type === 'chunk' ? file.code : file.source))
    }
  },
}

/** In the app, `routes` says only where each route is. Building all their schemas would slow every page load. */
const bareRoutes: Plugin = {
  name: 'bare-routes',
  load: {
    filter: { id: /\/contracts\/src\/routes\.ts$/ },
    async handler(id) {
      const { module } = await runnerImport<{ routes: Record<string, Route> }>(id, {
        configFile: false,
        logLevel: 'warn',
      })
      const bare = Object.entries(module.routes).map(([name, { method, path, output }]) => [
        name,
        { method, path, ...(output === 'bytes' && { output }) },
      ])
      return `export const routes = ${JSON.stringify(Object.fromEntries(bare))}`
    },
  },
}

export default defineConfig({
  root: import.meta.dirname,
  plugins: [react(), tailwindcss(), bareRoutes, gzip],
  worker: { format: 'es' },
  build: {
    outDir: '../../dist/web',
    emptyOutDir: true,
    // The content security policy takes fonts from this origin only, so none may become a data: URL.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
  },
})
