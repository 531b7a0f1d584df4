// Puts the page, its scripts and the compressed engine into one HTML file: node bundle.mjs ENGINE.wasm OUT.html
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const [engine, output] = process.argv.slice(2);

/** @type {(entry: string, define?: Record<string, string>) => string} */
const bundled = (entry, define) =>
  buildSync({ entryPoints: [entry], bundle: true, minify: true, write: false, target: "es2022", define }).outputFiles[0]
    .text;

/** The module without its custom sections, which only tools read. @type {(module: Buffer) => Buffer} */
function stripped(module) {
  const kept = [module.subarray(0, 8)];
  for (let start = 8; start < module.length; ) {
    // A section is its kind, its length in groups of seven bits, and its content.
    let [end, length, shift] = [start + 1, 0, 0];
    do {
      length += (module[end] & 127) << shift;
      shift += 7;
    } while (module[end++] & 128);
    if (module[start] !== 0) kept.push(module.subarray(start, end + length));
    start = end + length;
  }
  return Buffer.concat(kept);
}

const script = bundled("src/main.ts", { WORKER_SOURCE: JSON.stringify(bundled("src/worker.ts")) });
const packages = Object.entries(JSON.parse(readFileSync("package-lock.json", "utf8")).packages);
const licences = packages
  .filter(([path, { dev }]) => path && !dev)
  .map(([path]) => readFileSync(`${path}/LICENSE`, "utf8"));
const parts = {
  hash: createHash("sha256").update(script).digest("base64"),
  style: bundled("src/style.css"),
  engine: gzipSync(stripped(readFileSync(engine)), { level: 9 }).toString("base64"),
  script,
  licences: [...new Set(licences)].join("\n").replaceAll("--", "-"),
};
const page = readFileSync("src/index.html", "utf8").replace(/\/\*(\w+)\*\//g, (_, name) => parts[name]);

mkdirSync(dirname(output), { recursive: true });
writeFileSync(output, page);
console.log(`${output}: ${(Buffer.byteLength(page) / 1e6).toFixed(2)} MB`);
