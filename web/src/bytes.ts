// Bytes as text, and packed small.

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

/** The engine as `bundle.mjs` writes it: its length, a space, and five characters for each four bytes. */
export function fromBase85(text: string): Uint8Array<ArrayBuffer> {
  const [length, digits = ""] = text.split(" ");
  const words = new DataView(new ArrayBuffer((digits.length / 5) * 4));
  for (let place = 0, word = 0; place < digits.length; place++) {
    const code = digits.charCodeAt(place);
    word = (place % 5 ? 85 * word : 0) + code - (code < 60 ? 40 : 41);
    if (place % 5 === 4) words.setUint32(((place - 4) / 5) * 4, word);
  }
  return new Uint8Array(words.buffer, 0, Number(length));
}

/** In the alphabet that a link can hold. */
export function toBase64(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Fails if the result has more than `most` bytes. */
export async function piped(
  bytes: BlobPart,
  stream: CompressionStream | DecompressionStream,
  most = Number.POSITIVE_INFINITY,
): Promise<Uint8Array<ArrayBuffer>> {
  const reader = new Blob([bytes]).stream().pipeThrough(stream).getReader();
  const parts: BlobPart[] = [];
  for (let size = 0, part = await reader.read(); !part.done; part = await reader.read()) {
    size += part.value.length;
    if (size > most) throw new RangeError("too large");
    parts.push(part.value);
  }
  return new Uint8Array(await new Blob(parts).arrayBuffer());
}
