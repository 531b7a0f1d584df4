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

/** Five characters for four bytes, none of them a `<`. `fromBase85` reads it. @type {(bytes: Buffer) => string} */
function base85(bytes) {
  const padded = Buffer.concat([bytes, Buffer.alloc(3)]);
  const text = Buffer.alloc(Math.ceil(bytes.length / 4) * 5);
  for (let place = 0; place < text.length; place++) {
    const digit = Math.floor(padded.readUInt32BE(4 * Math.floor(place / 5)) / 85 ** (4 - (place % 5))) % 85;
    text[place] = digit + (digit < 20 ? 40 : 41);
  }
  return `${bytes.length} ${text}`;
}

const script = bundled("src/main.ts", { WORKER_SOURCE: JSON.stringify(bundled("src/worker.ts")) });
const packages = Object.entries(JSON.parse(readFileSync("package-lock.json", "utf8")).packages);
const licences = packages
  .filter(([path, { dev }]) => path && !dev)
  .map(([path]) => readFileSync(`${path}/LICENSE`, "utf8"));
const parts = {
  hash: createHash("sha256").update(script).digest("base64"),
  style: bundled("src/style.css"),
  engine: base85(gzipSync(stripped(readFileSync(engine)), { level: 9 })),
  script,
  licences: [...new Set(licences)].join("\n").replaceAll("--", "-"),
};
const page = readFileSync("src/index.html", "utf8").replace(/\/\*(\w+)\*\//g, (_, name) => parts[name]);

mkdirSync(dirname(output), { recursive: true });
writeFileSync(output, page);
console.log(`${output}: ${(Buffer.byteLength(page) / 1e6).toFixed(2)} MB`);
