// The editor of the model, with its colours and its marks for errors.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Transaction } from "@codemirror/state";
import { EditorView, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { byId, make } from "./dom";
import type { Problem } from "./protocol";
import { explained } from "./views";

const JOINING_WORDS =
  /^(up|down|on|with|count|restart|resume|in|at|for|over|when|if|from|continuous|discrete|general)$/;

/** Colours only: what a line means is the engine's to say. A word that opens a line before another word is a keyword. */
const language = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream) {
    if (stream.eatSpace()) return null;
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^["“„][^"”“]*["”“]?/)) return "string";
    if (stream.match(/^\$+[^$]*\$*/)) return "meta";
    if (stream.match(/^(\d+(\.\d+)?|\.\d+)(e[-+]?\d+)?/i)) return "number";
    if (stream.match(/^(->|→|~)/)) return "keyword";
    const opensLine = stream.string.slice(0, stream.pos).trim() === "";
    if (stream.match(/^\p{L}[\p{L}\p{N}_]*/u)) {
      if (JOINING_WORDS.test(stream.current())) return "atom";
      return opensLine && stream.match(/^\s+[\p{L}"“„$:]/u, false) ? "keyword" : null;
    }
    stream.next();
    return null;
  },
});

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: "#0b4f8a", fontWeight: "600" },
  { tag: tags.atom, color: "#0b4f8a" },
  { tag: tags.number, color: "#9a3d00" },
  { tag: tags.string, color: "#1d6b3c" },
  { tag: tags.meta, color: "#7a2f86" },
  { tag: tags.comment, color: "#676d75", fontStyle: "italic" },
]);

export class Editor {
  private readonly view: EditorView;

  /** `changed` learns whether the user typed the change, or a model was opened. */
  constructor(changed: (isTyped: boolean) => void) {
    this.view = new EditorView({
      parent: byId("editor"),
      extensions: [
        lineNumbers(),
        highlightActiveLineGutter(),
        history(),
        bracketMatching(),
        language,
        syntaxHighlighting(colours),
        keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Model" }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged) changed(!update.transactions.some((change) => change.isUserEvent("open")));
        }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  open(text: string): void {
    const { length } = this.view.state.doc;
    this.view.dispatch({
      changes: { from: 0, to: length, insert: text },
      selection: { anchor: 0 },
      scrollIntoView: true,
      userEvent: "open",
      annotations: [isolateHistory.of("full"), Transaction.addToHistory.of(length > 0)],
    });
  }

  /** Marks the problems in the text, and lists them below it. */
  show(problems: Problem[], severity: "error" | "warning"): void {
    const marks: Diagnostic[] = [];
    const item = (problem: Problem): HTMLElement => {
      const [row, range] = [make("li", { className: severity }), this.range(problem)];
      if (range) {
        marks.push({ ...range, severity, message: [problem.message, problem.hint].filter(Boolean).join("\n") });
        row.append(make("button", { onclick: () => this.select(range) }, `Line ${problem.place?.line}`));
      }
      row.append(explained(problem));
      return row;
    };
    byId("problems").replaceChildren(...problems.map(item));
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  private select({ from, to }: { from: number; to: number }): void {
    const within = (place: number) => Math.min(place, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor: within(from), head: within(to) }, scrollIntoView: true });
    this.view.focus();
  }

  private range({ place }: Problem): { from: number; to: number } | undefined {
    const { doc } = this.view.state;
    if (!place || place.line > doc.lines) return undefined;
    // The editor counts in UTF-16 units, of which a character may take two.
    const after = (start: number, count: number) =>
      start + [...doc.sliceString(start, start + 2 * count)].slice(0, count).join("").length;
    const from = after(doc.line(place.line).from, place.column - 1);
    return { from, to: after(from, place.length) };
  }
}
