// Colours. Programs, expressions and reactions share the project's editor grammar, and XML has its own.

import { StreamLanguage, type StringStream } from "@codemirror/language";
import grammar from "../../grammars/pp.tmLanguage.json";

type Pattern = [pattern: RegExp, token: string | null];

/** By the start of a scope's name. */
const TOKENS: Record<string, string> = {
  comment: "comment",
  string: "string",
  storage: "keyword",
  support: "keyword",
  "keyword.operator": "operator",
  keyword: "keyword",
  constant: "number",
};

function tokenOf(scope: string): string | null {
  return Object.entries(TOKENS).find(([start]) => scope.startsWith(start))?.[1] ?? null;
}

const PLAIN: Pattern[] = [
  [/^#!\s*\w*:?/, "meta"],
  [/^(@\w+|(begin|end) [a-z ]+$)/, "keyword"],
  [/^<=>/, "operator"],
  [/^\d+(\.\d*)?e[-+]?\d+/, "number"],
  ...grammar.patterns.map(({ name, match }): Pattern => [new RegExp(`^(?:${match})`), tokenOf(name)]),
];

const XML: Pattern[] = [
  [/^<!--.*?(-->|$)/, "comment"],
  [/^(<[/?]?[\w:]+|[/?]?>)/, "typeName"],
  [/^("[^"]*"|'[^']*')/, "string"],
  [/^\w+/, null],
];

interface State {
  /** The first token tells. */
  isXml?: boolean;
}

function token(stream: StringStream, state: State): string | null {
  if (stream.eatSpace()) return null;
  state.isXml ??= stream.peek() === "<";
  const found = (state.isXml ? XML : PLAIN).find(([pattern]) => stream.match(pattern));
  if (!found) stream.next();
  return found?.[1] ?? null;
}

export const language = StreamLanguage.define<State>({
  startState: () => ({}),
  token,
  languageData: { commentTokens: { line: "//" } },
});
