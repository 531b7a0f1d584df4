// Runs the engine away from the page, which stops it by ending this worker.

import type { FromWorker, ToWorker } from "./protocol";

interface Engine {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  run(): void;
}

/** Milliseconds between two reports of progress. */
const INTERVAL = 150;

let engine: Engine | undefined;
let received: Uint8Array<ArrayBuffer>[] = [];
let reported = 0;

const send = (message: FromWorker): void => postMessage(message);

async function start(module: WebAssembly.Module): Promise<Engine> {
  // Addresses above 2 GiB arrive as negative numbers.
  const bytes = (start: number, length: number) => new Uint8Array(started.memory.buffer, start >>> 0, length).slice();
  const page: WebAssembly.ModuleImports = {
    receive: (start: number, length: number) => received.push(bytes(start, length)),
    progress: (start: number, length: number, share: number) => {
      if (performance.now() - reported < INTERVAL) return;
      reported = performance.now();
      send({ stage: new TextDecoder().decode(bytes(start, length)), share });
    },
  };
  // The plotting crate declares browser functions, for canvases, that an SVG plot never calls.
  const imports: WebAssembly.Imports = { page };
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    const functions = imports[group] ?? {};
    functions[name] ??= () => {
      throw new Error(`${name} is not available`);
    };
    imports[group] = functions;
  }
  const started = (await WebAssembly.instantiate(module, imports)).exports as unknown as Engine;
  return started;
}

self.onmessage = async ({ data }: MessageEvent<ToWorker>): Promise<void> => {
  try {
    engine ??= await start(data.engine);
    for (const buffer of data.buffers) {
      const address = engine.reserve(buffer.length) >>> 0;
      new Uint8Array(engine.memory.buffer).set(buffer, address);
    }
    [received, reported] = [[], performance.now()];
    engine.run();
    send({ buffers: received });
  } catch (cause) {
    send({ crash: String(cause) });
  }
};
