// What the page asks of the compiler, and what it hears back. `wasm/src` has the other end.

/** A flag of the command without its dashes, and its value. */
export type Flag = [name: string, value: string];

export type Task =
  | { command: "list" | "simulate" | "prove" | "analyze" }
  | { command: "export"; format: string }
  | { command: "steps"; first: number; most: number };

export type Request = Task & { source: string; flags: Flag[] };

export interface Place {
  line: number;
  /** In characters, from 1. */
  column: number;
}

export interface Problem {
  type: "warning" | "error";
  /** With its source line, as the command prints it. */
  text: string;
  marks: { message: string; start: Place; end: Place }[];
}

export interface Reaction {
  text: string;
  rate: number | null;
  line: number | null;
}

export interface Listing {
  species: number;
  /** Of all, of which `reactions` may be the first few. */
  count: number;
  reactions: Reaction[];
  target: string | null;
}

export interface Molecule {
  name: string;
  /** It may be too large for a number. */
  count: string;
  vote: boolean | null;
  hasChanged: boolean;
}

export interface RunStep {
  events: number;
  time: number;
  output: boolean | null;
  action: string;
  line: number | null;
  molecules: Molecule[];
  values: [string, number | null][];
  /** How many molecules and values are left out of those lists. */
  omitted: number;
}

export interface TraceStep {
  line: number | null;
  file?: string;
  action: string;
  state: string;
}

export interface Trace {
  start: string;
  steps: TraceStep[];
  loop: TraceStep[];
}

export interface Report {
  verdict: "done" | "proved" | "refuted" | "undecided" | "reported";
  text: string;
  needsSolver: boolean;
  trace: Trace | null;
  /** Of the first run, if there is one. */
  steps: number | null;
}

export interface Moment {
  time: number;
  values: [string, number | null][];
}

/** An expression goes by its flag, and a file by its extension. */
export type Kind = "decide" | "compute" | "pp" | "crn" | "json" | "xml" | "net";

export interface Opened {
  kind: Kind;
  noun: string;
  /** The request's flags that its command takes. */
  flags: Flag[];
}

export type Reply =
  | ({ type: "opened" } & Opened)
  | Problem
  | { type: "progress"; text: string }
  | ({ type: "moment" } & Moment)
  | ({ type: "listing" } & Listing)
  | ({ type: "report" } & Report)
  | { type: "plot" | "file"; text: string }
  | { type: "steps"; steps: RunStep[] };

/** The worker ends each request with one of the last two. */
export type Message = Reply | { type: "done"; isSpent: boolean } | { type: "failed"; why: string };
