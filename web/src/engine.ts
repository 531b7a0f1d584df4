// Calls on the engine. Each lane has a worker of its own, so that slow work never holds up the editor's errors.

import { fromBase85, piped } from "./bytes";
import { byId } from "./dom";
import type { FromWorker, Jobs, Problem, Setting, ToWorker } from "./protocol";

declare const WORKER_SOURCE: string;

/** Milliseconds that a job gets to end by itself when a newer one waits. A new worker costs about as much. */
const GRACE = 200;

const script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
const compiled = (async () =>
  WebAssembly.compile(await piped(fromBase85(byId("engine").textContent), new DecompressionStream("gzip"))))();

/** The engine refused a job. */
export class Refusal extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems[0]?.message);
  }
}

/** A newer job took this one's place. */
export class Superseded extends Error {}

export const refusal = (message: string, hint: string | null = null): Refusal =>
  new Refusal([{ message, hint, place: null }]);

interface Call {
  buffers: Uint8Array[];
  resolve(answer: unknown): void;
  reject(reason: Error): void;
}

export class Lane {
  private worker?: Worker;
  private running?: Call;
  private waiting?: Call;
  private grace?: number;
  /** What the lane is doing, in words; empty if nothing. */
  activity = "";

  constructor(private readonly changed: () => void) {}

  /** Only the newest job of a lane gets an answer. */
  async ask<Name extends keyof Jobs>(
    name: Name,
    fields: Jobs[Name][0],
    setting: Setting = {},
    files: Uint8Array[] = [],
  ): Promise<Jobs[Name][1]> {
    const engine = await compiled;
    const request = new TextEncoder().encode(
      // A lone half of a surrogate pair is no text to the engine.
      JSON.stringify({
        ...setting,
        text: setting.text?.replace(/\p{Surrogate}/gu, "\uFFFD"),
        job: { name, ...fields },
      }),
    );
    return new Promise((resolve, reject) => {
      this.running?.reject(new Superseded());
      this.waiting?.reject(new Superseded());
      this.waiting = { buffers: [request, ...files], resolve, reject };
      if (this.running) this.grace ??= setTimeout(() => this.next(engine, true), GRACE);
      else this.next(engine, false);
    });
  }

  /** Ends the lane's jobs, for this reason. */
  stop(reason: Error): void {
    this.running?.reject(reason);
    this.waiting?.reject(reason);
    this.waiting = undefined;
    this.finish(this.running !== undefined);
  }

  private finish(endsWorker: boolean): void {
    clearTimeout(this.grace);
    if (endsWorker) {
      this.worker?.terminate();
      this.worker = undefined;
    }
    [this.running, this.grace] = [undefined, undefined];
    this.report(this.waiting ? "Working" : "");
  }

  private next(engine: WebAssembly.Module, endsWorker: boolean): void {
    this.finish(endsWorker);
    const call = this.waiting;
    if (!call) return;
    [this.running, this.waiting] = [call, undefined];
    this.worker ??= new Worker(script);
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (this.running !== call) return;
      if ("stage" in data) return this.report(`Working (${data.stage}, ${Math.floor(100 * data.share)}%)`);
      if ("crash" in data) {
        call.reject(
          refusal(
            "the browser could not finish this",
            `it may need more memory than a page gets; the regenpoint command has more (${data.crash})`,
          ),
        );
      } else {
        const reply: { answer?: unknown; problems?: Problem[] } = JSON.parse(new TextDecoder().decode(data.buffers[0]));
        if (reply.problems) call.reject(new Refusal(reply.problems));
        else call.resolve(reply.answer ?? data.buffers[1]);
      }
      this.next(engine, "crash" in data);
    };
    this.worker.postMessage({ engine, buffers: call.buffers } satisfies ToWorker);
  }

  private report(activity: string): void {
    this.activity = activity;
    this.changed();
  }
}
