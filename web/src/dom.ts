// Small helpers for the page's elements. Strings always go in as text, never as markup.

type Tags = HTMLElementTagNameMap;

export function byId<Tag extends keyof Tags = "div">(id: string): Tags[Tag] {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as Tags[Tag];
}

export function make<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Tags[Tag]> = {},
  ...children: (Node | string)[]
): Tags[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Gives a menu these values and labels. It keeps its choice if that is still there. */
export function fill(menu: HTMLSelectElement, options: [value: string, label: string][], chosen = menu.value): void {
  menu.replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === chosen)));
}

export function save(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function copiesOnClick(button: HTMLButtonElement, text: () => string | Promise<string>): HTMLButtonElement {
  const label = button.textContent;
  button.onclick = async () => {
    const copied = await text();
    try {
      await navigator.clipboard.writeText(copied);
      button.textContent = "Copied";
      setTimeout(() => button.replaceChildren(label), 1200);
    } catch {
      prompt("Copy this with Ctrl-C:", copied);
    }
  };
  return button;
}

/** Calls `action` once things have been quiet for `delay` milliseconds. */
export function debounced(action: () => void, delay: number): () => void {
  let timer: number | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  };
}

const GREEK =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho - sigma tau upsilon phi chi psi omega".split(
    " ",
  );

/** `lambda1` as λ₁, for a label. */
export function symbol(name: string): HTMLElement {
  const [, stem = name, index = ""] = /^(\D+?)_?(\d*)$/.exec(name) ?? [];
  const letter = GREEK.includes(stem) ? String.fromCharCode("α".charCodeAt(0) + GREEK.indexOf(stem)) : stem;
  return make("var", { title: name }, letter, ...(index ? [make("sub", {}, index)] : []));
}
