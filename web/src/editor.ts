// The source, with its marks and its lit line. Tab leaves the editor, as it does any text box.

import { defaultKeymap, historyKeymap, isolateHistory, redo, undo } from "@codemirror/commands";
import { bracketMatching, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { language } from "./language";
import type { Place, Problem } from "./protocol";
import { setSetup, setupOf, undoWithSettings } from "./undo";
import type { Workspace } from "./workspace";

export interface Listeners {
  /** The text has changed, and perhaps the settings with it. */
  changed(): void;
  /** The pointer or the cursor has come to this line. */
  pointed(line: number | null): void;
}

const light = StateEffect.define<number | null>();

const litLine = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(lit, { effects, docChanged, newDoc }) {
    const line = effects.find((effect) => effect.is(light))?.value;
    if (line === undefined) return docChanged ? Decoration.none : lit;
    if (line === null || line > newDoc.lines) return Decoration.none;
    return Decoration.set(Decoration.line({ class: "lit" }).range(newDoc.line(line).from));
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private view: EditorView;

  constructor(parent: HTMLElement, text: string, listeners: Listeners) {
    const onUpdate = EditorView.updateListener.of(({ transactions, docChanged, selectionSet, state }) => {
      if (docChanged || transactions.some(setupOf)) listeners.changed();
      else if (selectionSet) listeners.pointed(state.doc.lineAt(state.selection.main.head).number);
    });
    const onPointer = EditorView.domEventHandlers({
      mousemove: ({ clientX: x, clientY: y }, view) => {
        listeners.pointed(view.state.doc.lineAt(view.posAtCoords({ x, y }, false)).number);
      },
      mouseleave: () => listeners.pointed(null),
      // The page opens a dropped file, so the editor must not paste it.
      drop: (event) => Boolean(event.dataTransfer?.files.length),
    });
    const extensions = [
      lineNumbers(),
      undoWithSettings,
      bracketMatching(),
      indentUnit.of("    "),
      language,
      syntaxHighlighting(classHighlighter),
      litLine,
      keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Source" }),
      onUpdate,
      onPointer,
    ];
    this.view = new EditorView({ parent, doc: text, extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Undo brings the earlier text and settings back. */
  replace({ source, settings, lent }: Workspace): void {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: source },
      effects: setSetup.of({ settings, lent }),
      selection: { anchor: 0 },
      annotations: isolateHistory.of("full"),
    });
    this.view.scrollDOM.scrollTop = 0;
  }

  /** Takes the keys of undo and redo from the rest of the page, since a menu or a button can replace the text. */
  hearUndo(event: KeyboardEvent): void {
    const isInField = event.target instanceof HTMLInputElement && event.target.type === "text";
    if (event.defaultPrevented || isInField || !(event.ctrlKey || event.metaKey)) return;
    const key = event.key.toLowerCase();
    if (key !== "z" && key !== "y") return;
    event.preventDefault();
    if (key === "z" && !event.shiftKey) undo(this.view);
    else redo(this.view);
  }

  /** It scrolls the editor alone, and never the page. */
  light(line: number | null, shouldShow: boolean): void {
    const { state, scrollDOM } = this.view;
    this.view.dispatch({ effects: light.of(line) });
    if (!shouldShow || line === null || line > state.doc.lines) return;
    const { top, bottom } = this.view.lineBlockAt(state.doc.line(line).from);
    const isInSight = top >= scrollDOM.scrollTop && bottom <= scrollDOM.scrollTop + scrollDOM.clientHeight;
    if (!isInSight) scrollDOM.scrollTop = top - scrollDOM.clientHeight / 3;
  }

  mark(problems: Problem[]): void {
    const diagnostics = problems.flatMap(({ type, marks }) =>
      marks.map(({ message, start, end }): Diagnostic => {
        const from = this.offsetOf(start);
        return { severity: type, message, from, to: Math.max(from, this.offsetOf(end)) };
      }),
    );
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** The compiler counts characters, and the editor units of UTF-16. */
  private offsetOf({ line, column }: Place): number {
    const { doc } = this.view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    return from + [...text].slice(0, column - 1).join("").length;
  }
}
