// What the page and the engine say to each other. `web/engine/src/jobs.rs` has the same types for Rust.

export interface Problem {
  message: string;
  hint: string | null;
  /** The line and the column count from 1. The column and the length are in characters. */
  place: { file: string; line: number; column: number; length: number; excerpt: string } | null;
}

export interface Example {
  group: string;
  name: string;
  title: string | null;
  text: string;
}

export interface Parameter {
  name: string;
  value: string | null;
  description: string | null;
  /** Whether it is a size, which takes only whole values. */
  whole: boolean;
}

export interface Outline {
  title: string | null;
  parameters: Parameter[];
  measures: string[];
  cases: string[];
  warnings: Problem[];
}

export interface Picture {
  svg: string;
  latex: string;
  notes: string[];
}

export interface Measure {
  name: string;
  decimal: string;
  value: { exact: string | null; approx: number | null; digits?: number };
}

/** One document twice: as a page to read, and with each equation as the one element that Word takes. */
export interface Typeset {
  html: string;
  mathml: string;
}

/** For each job, its own fields and its answer. */
export interface Jobs {
  examples: [object, Example[]];
  decode: [object, string];
  outline: [object, Outline];
  diagram: [object, Picture];
  values: [object, Measure[]];
  working: [object, Typeset];
  "closed-forms": [{ all: boolean }, Typeset];
  plot: [{ vary: string[]; at: string | null; log: boolean }, Picture];
  verify: [object, { summary: Record<string, number>; document: Typeset }];
  download: [{ what: string }, Uint8Array<ArrayBuffer>];
}

/** The model, and the choices that every job shares. */
export interface Setting {
  text?: string;
  case?: string | null;
  set?: string[];
  measures?: string[];
  notation?: string[];
  /** The names of the files that are sent along. */
  files?: string[];
}

export interface ToWorker {
  engine: WebAssembly.Module;
  buffers: Uint8Array[];
}

export type FromWorker = { stage: string; share: number } | { buffers: Uint8Array<ArrayBuffer>[] } | { crash: string };
