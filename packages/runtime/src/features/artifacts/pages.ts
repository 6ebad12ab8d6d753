import vm from 'node:vm'
import { ARTIFACT_POLICY, type ArtifactType, TenutoError } from '@tenuto/contracts'
import escapeHtml from 'escape-html'
import { marked } from 'marked'
import PAGE from './page.html?raw'
import STYLE from './plain.css?raw'
import { readTable } from './table.ts'

export const SHOWN_ROWS = 2000
const MARKDOWN_MS = 2000
/** How a report shows another artifact, once its Markdown is HTML. */
const EMBED = /<img\b[^<>]{0,500}?\bsrc=["']\/artifacts\/([^"'<>]{0,100})["'][^<>]{0,500}>/gi

export interface Source {
  type: ArtifactType
  title: string
  content: string
}

/** Throws `invalid_request` if it cannot be shown. Gives the ids of the artifacts that it shows in itself. */
export function checkContent(source: Source): string[] {
  const body = bodyOf(source)
  return source.type === 'report' ? [...body.matchAll(EMBED)].map(([, id = '']) => id) : []
}

/** A whole document, which holds an agent's scripts and so belongs in a sandboxed frame. */
export async function pageOf(source: Source, embedded: Map<string, Source>): Promise<string> {
  const shown = (_: string, id: string): string => {
    const other = embedded.get(id)
    return other ? bodyOf(other) : '<p>(This has been deleted.)</p>'
  }
  const body = source.type === 'report' ? bodyOf(source).replace(EMBED, shown) : bodyOf(source)
  const hasChart = [source, ...embedded.values()].some(({ type }) => type === 'chart')
  const charts = hasChart ? `<script>${(await import('echarts/dist/echarts.min.js?raw')).default}</script>` : ''
  const style = isWholeDocument(source) ? '<style>html { background: #fff }</style>' : `<style>${STYLE}</style>`
  return `${PAGE}<title>${escapeHtml(source.title)}</title>${style}${charts}${withoutInnerPages(body)}`
}

/** A frame's `srcdoc` would run without the guards of page.html. Spelt so, the word reads the same and is no attribute. */
function withoutInnerPages(html: string): string {
  return html.replace(/s(?=rcdoc)/gi, (letter) => `&#${letter.charCodeAt(0)};`)
}

/** The page as a file. It stays in a frame, because only a parent's policy keeps a page from going to another address. */
export function fileOf({ title }: Source, page: string): string {
  const head = `<meta charset="utf-8"><meta http-equiv="content-security-policy" content="${ARTIFACT_POLICY}">`
  const fit = '<meta name="viewport" content="width=device-width, initial-scale=1">'
  const frame = `<iframe title="${escapeHtml(title)}" sandbox="allow-scripts" style="position: fixed; inset: 0; width: 100%; height: 100%; border: 0"`
  return `<!doctype html>\n${head}${fit}<title>${escapeHtml(title)}</title>\n${frame} srcdoc="${escapeHtml(page)}"></iframe>\n`
}

function isWholeDocument({ type, content }: Source): boolean {
  return type === 'report' && /^\s*<(!doctype|html)\b/i.test(content)
}

function bodyOf({ type, content }: Source): string {
  if (type === 'table') return tableOf(readTable(content))
  if (type === 'chart') return chartOf(content)
  if (/^\s*<.*>\s*$/s.test(content)) return content
  try {
    return vm.runInNewContext('render()', { render: () => marked.parse(content) }, { timeout: MARKDOWN_MS })
  } catch (cause) {
    throw new TenutoError('invalid_request', 'That Markdown is too tangled to read. Simplify it, or write HTML.', {
      cause,
    })
  }
}

function tableOf([head = [], ...rows]: string[][]): string {
  const row = (cells: string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}`).join('')}`
  const shown = rows.slice(0, SHOWN_ROWS).map((cells) => row(cells, 'td'))
  const rest =
    rows.length > SHOWN_ROWS ? `<p>The first ${SHOWN_ROWS} rows of ${rows.length}. The CSV has all of them.</p>` : ''
  return `<table><thead>${row(head, 'th')}<tbody>${shown.join('\n')}</table>${rest}`
}

function chartOf(content: string): string {
  let options: unknown
  try {
    options = JSON.parse(content)
  } catch (cause) {
    throw new TenutoError('invalid_request', `A chart is ECharts options as JSON, with no functions. ${cause}`, {
      cause,
    })
  }
  if (typeof options !== 'object' || !options || !('series' in options || 'baseOption' in options)) {
    throw new TenutoError(
      'invalid_request',
      'A chart\'s options need "series", as in {"series": [{"type": "pie", "data": [1, 2]}]}.',
    )
  }
  const json = JSON.stringify(options).replaceAll('<', '\\u003c')
  return `<div style="height: 360px"></div><script>drawChart(document.currentScript.previousElementSibling, ${json})</script>`
}
