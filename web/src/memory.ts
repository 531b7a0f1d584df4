// What outlasts the page: the work in the browser's storage, and a link that holds a model. Neither holds a manuscript.

import { fromBase64, piped, toBase64 } from "./bytes";

/** Bytes of a model in a link, once it is unpacked. */
const LARGEST_LINKED = 4 << 20;

export interface Session {
  text: string;
  /** The stem of the names of downloads. */
  name: string;
  tab: string;
  cases: { numbers?: string; formulas?: string };
  moved: [string, [string | null, string]][];
}

interface Stored {
  /** What the page last showed. */
  session: Session;
  /** The text that was last typed in. Opening an example or a link does not replace it. */
  work: string;
}

export function remember<Key extends keyof Stored>(key: Key, value: Stored[Key]): void {
  try {
    localStorage.setItem(`regenpoint.1.${key}`, JSON.stringify(value));
  } catch {
    // A private window may refuse storage. The page works without it.
  }
}

export function recall<Key extends keyof Stored>(key: Key): Stored[Key] | null {
  try {
    return JSON.parse(localStorage.getItem(`regenpoint.1.${key}`) ?? "null");
  } catch {
    return null;
  }
}

/** The page's address without what follows `#`. */
export const bareAddress = (): string => location.href.replace(/#.*/, "");

export async function link(text: string): Promise<string> {
  return `${bareAddress()}#model=${toBase64(await piped(text, new CompressionStream("deflate")))}`;
}

export async function unpacked(packed: string): Promise<string> {
  return new TextDecoder().decode(await piped(fromBase64(packed), new DecompressionStream("deflate"), LARGEST_LINKED));
}
