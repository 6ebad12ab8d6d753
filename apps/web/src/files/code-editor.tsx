import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { search, searchKeymap } from '@codemirror/search'
import { EditorState, RangeSetBuilder, StateEffect, StateField, Transaction } from '@codemirror/state'
import { Decoration, type DecorationSet, EditorView, highlightActiveLine, keymap, lineNumbers } from '@codemirror/view'
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react'
import { languageOf, type Token, useHighlight } from '../text/highlight.ts'

const setColours = StateEffect.define<DecorationSet>()
/** They come from the highlighter that the diff uses, and follow edits until it has caught up. */
const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(setColours))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
})

const LOOK = EditorView.theme({
  '&': { height: '100%', fontSize: '12.5px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--font-mono)', lineHeight: '20px', fontVariantLigatures: 'none' },
  '.cm-content': { caretColor: 'var(--color-ink) !important' },
  '.cm-gutters, .cm-panels': {
    background: 'var(--color-sunken)',
    color: 'var(--color-soft)',
    borderColor: 'var(--color-line)',
  },
  '.cm-activeLine': { background: '#8881' },
  '.cm-button, .cm-textfield': {
    background: 'var(--color-raised)',
    color: 'var(--color-ink)',
    borderColor: 'var(--color-edge)',
  },
})

interface CodeEditorProps {
  path: string
  /** With plain line endings. */
  text: string
  line?: number
  readOnly: boolean
  onChange(text: string): void
}

/** Tab moves the focus, as everywhere. Ctrl+] and Ctrl+[ indent. */
export function CodeEditor({ path, text, line, readOnly, onChange }: CodeEditorProps): ReactNode {
  const box = useRef<HTMLDivElement>(null)
  const view = useRef<EditorView>(null)
  const changed = useEffectEvent(onChange)
  const firstText = useEffectEvent(() => text)
  const tokens = useHighlight(text.split('\n'), languageOf(path))

  useEffect(() => {
    const extensions = [
      ...[
        lineNumbers(),
        highlightActiveLine(),
        history(),
        search({ top: true }),
        colours,
        LOOK,
        EditorView.lineWrapping,
      ],
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      // A carriage return on its own is a character of the file.
      EditorState.lineSeparator.of('\n'),
      EditorView.clipboardInputFilter.of((pasted) => pasted.replaceAll('\r\n', '\n')),
      EditorState.readOnly.of(readOnly),
      EditorView.contentAttributes.of({ 'aria-label': `Text of ${path}`, tabindex: '0' }),
      EditorView.updateListener.of(({ transactions, state }) => {
        if (transactions.some((each) => each.docChanged && !each.annotation(Transaction.remote)))
          changed(state.doc.toString())
      }),
    ]
    const made = new EditorView({ doc: firstText(), extensions, parent: box.current ?? undefined })
    view.current = made
    return () => made.destroy()
  }, [path, readOnly])

  useEffect(() => {
    const shown = view.current
    if (!shown || shown.state.doc.toString() === text) return
    const { doc, selection } = shown.state
    const annotations = [Transaction.remote.of(true), Transaction.addToHistory.of(false)]
    shown.dispatch({
      changes: { from: 0, to: doc.length, insert: text },
      selection: { anchor: Math.min(selection.main.head, text.length) },
      annotations,
    })
  }, [text])

  useEffect(() => {
    if (view.current?.state.doc.length === text.length)
      view.current.dispatch({ effects: setColours.of(decorationsOf(tokens)) })
  }, [tokens, text])

  useEffect(() => {
    const shown = view.current
    if (!shown || !line) return
    const { from } = shown.state.doc.line(Math.max(1, Math.min(line, shown.state.doc.lines)))
    shown.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: 'center' }) })
    shown.focus()
  }, [line])

  return <div ref={box} className="min-h-0 flex-1" />
}

function decorationsOf(lines: Token[][]): DecorationSet {
  const builder = new RangeSetBuilder<Decoration>()
  let at = 0
  for (const tokens of lines) {
    for (const { text, color } of tokens) {
      if (color && text)
        builder.add(at, at + text.length, Decoration.mark({ attributes: { style: `color: ${color}` } }))
      at += text.length
    }
    at++
  }
  return builder.finish()
}
