import { writeFileSync } from 'node:fs'
import path from 'node:path'
import { gzipSync } from 'node:zlib'
import tailwindcss from '@tailwindcss/vite'
import react from '@vitejs/plugin-react'
import { defineConfig, type Plugin } from 'vite'
import { storeRouteAddresses } from '../../scripts/route-addresses.mjs'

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

/**
 * A bundler cannot know that making a schema has no other effect, so the app would make every schema beside each helper
 * that it uses. This marks the contracts' constants as free to drop.
 */
const dropUnusedSchemas: Plugin = {
  name: 'drop-unused-schemas',
  transform: {
    filter: { id: /\/contracts\/src\// },
    handler(code) {
      const values = this.parse(code, { lang: 'ts' }).body.flatMap((statement) => {
        const declared = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement
        return declared?.type === 'VariableDeclaration' ? declared.declarations.flatMap(({ init }) => init ?? []) : []
      })
      const mark = (text: string, { start, end }: { start: number; end: number }): string =>
        `${text.slice(0, start)}/* @__PURE__ */ (() => (${text.slice(start, end)}))()${text.slice(end)}`
      return { code: values.reduceRight(mark, code), map: null }
    },
  },
}

/** Else the page is laid out in another font first, and again when this one has come. */
const preloadFont: Plugin = {
  name: 'preload-font',
  transformIndexHtml: (_html, { bundle = {} }) =>
    Object.keys(bundle)
      .filter((name) => name.includes('inter-latin-wght'))
      .map((name) => ({
        tag: 'link',
        attrs: { rel: 'preload', as: 'font', crossorigin: true, href: `/${name}` },
        injectTo: 'head',
      })),
}

export default defineConfig({
  root: import.meta.dirname,
  plugins: [react(), tailwindcss(), storeRouteAddresses, dropUnusedSchemas, preloadFont, gzip],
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
