// Joins the editor, the results, the menus and the browser's memory. All mathematics is in the engine.

import { attempt, lanes, problemsOf, showIn } from "./activity";
import { byId, copiesOnClick, debounced, make, save } from "./dom";
import { Editor } from "./editor";
import { Refusal, refusal, Superseded } from "./engine";
import { bareAddress, link, recall, remember, unpacked } from "./memory";
import type { Example, Outline } from "./protocol";
import { Results } from "./results";
import { drawn } from "./views";

const FIRST_EXAMPLE = "priority-repair";
/** The entry of the menu that brings back what was last typed. No example can have this name. */
const OWN_WORK = "(own work)";
const TYPING_PAUSE = 150;

const menu = byId<"select">("examples");
let examples: Example[] = [];
let name = "model";
let hasStarted = false;

const results = new Results(keep, () => void read());
const readSoon = debounced(() => void read(), TYPING_PAUSE);
const editor = new Editor((isTyped) => {
  if (!isTyped) return;
  remember("work", editor.text);
  keep();
  // The address must not bring the example back over this work at a reload.
  if (location.hash) history.replaceState(null, "", bareAddress());
  menu.value = "";
  byId("own-work").hidden = false;
  document.body.ariaBusy = "true";
  readSoon();
});

function keep(): void {
  const { tabs, cases, sliders } = results;
  if (hasStarted) remember("session", { text: editor.text, name, tab: tabs.current, cases, moved: [...sliders.moved] });
}

/** The outline under the case of the values, if the model still has that case. */
async function outlineOf(text: string): Promise<Outline> {
  const [outline, chosen] = [await lanes.model.ask("outline", {}, { text }), results.cases.numbers];
  if (chosen && outline.cases.includes(chosen)) return lanes.model.ask("outline", {}, { text, case: chosen });
  if (chosen) results.cases.numbers = undefined;
  return outline;
}

async function read(): Promise<void> {
  const { text } = editor;
  try {
    const outline = await outlineOf(text);
    if (text !== editor.text) return;
    editor.show(outline.warnings, "warning");
    document.title = [outline.title, "regenpoint"].filter(Boolean).join(" · ");
    byId("outdated").hidden = true;
    results.show(text, outline);
  } catch (cause) {
    if (cause instanceof Superseded || text !== editor.text) return;
    editor.show(problemsOf(cause), "error");
    byId("outdated").hidden = false;
    return;
  }
  await showIn(byId("diagram"), async () => drawn(await lanes.model.ask("diagram", {}, { text })));
}

function open(text: string, stem: string, hash = ""): void {
  name = stem;
  results.clear();
  editor.open(text);
  menu.value = examples.find((example) => example.text === text)?.name ?? "";
  history.replaceState(null, "", bareAddress() + hash);
  keep();
  void read();
}

function openExample(wanted: string): void {
  const example = examples.find((known) => known.name === wanted);
  if (!example) throw refusal(`there is no example \`${wanted}\``, "the menu lists them");
  open(example.text, example.name, `#example=${example.name}`);
}

/** Opens what follows `#` in the address. */
async function follow(hash: string): Promise<void> {
  const fields = new URLSearchParams(hash.slice(1));
  const [example, packed] = [fields.get("example"), fields.get("model")];
  if (example === null && packed === null) return;
  const text =
    packed === null
      ? null
      : await unpacked(packed).catch(() => {
          throw refusal("this link is damaged", "a mail program may have cut it short; ask for the model's file");
        });
  // At a reload the model is there already, with its sliders and its tab.
  if (editor.text === (text ?? examples.find((known) => known.name === example)?.text)) {
    return history.replaceState(null, "", bareAddress() + hash);
  }
  if (text === null) openExample(example ?? "");
  else open(text, "model", hash);
  results.tabs.choose("values");
}

/** A model goes into the editor. Anything else is a manuscript, or a file that one includes. */
async function take(files: File[]): Promise<void> {
  const bytesOf = (file: File) =>
    file.arrayBuffer().catch(() => {
      throw refusal(`${file.name} cannot be read`, "if it is a folder, drop the files in it");
    });
  const uploads = await Promise.all(
    files.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await bytesOf(file)) })),
  );
  const isModel = (upload: { name: string }) => /\.rgp(\.txt)?$/i.test(upload.name);
  const [model, manuscript] = [uploads.find(isModel), uploads.filter((upload) => !isModel(upload))];
  if (model) open(await lanes.files.ask("decode", {}, {}, [model.bytes]), model.name.replace(/\.rgp.*$/i, ""));
  if (manuscript.length) results.verify(manuscript);
}

function listenToHeader(): void {
  menu.onchange = () => {
    if (menu.value === OWN_WORK) open(recall("work") ?? editor.text, "model");
    else if (menu.value) openExample(menu.value);
  };
  const [picker, downloads] = [byId<"input">("files"), byId<"details">("downloads")];
  for (const id of ["open", "choose"]) byId<"button">(id).onclick = () => picker.click();
  picker.onchange = () => {
    const files = [...(picker.files ?? [])];
    picker.value = "";
    void attempt(() => take(files));
  };
  copiesOnClick(byId<"button">("link"), () => link(editor.text));
  const close = () => {
    downloads.open = false;
    downloads.querySelector("summary")?.focus();
  };
  for (const button of downloads.querySelectorAll("button")) {
    const { download: what = "", ending } = button.dataset;
    button.onclick = () =>
      attempt(async () => {
        close();
        const [file, { text }] = [name + ending, editor];
        save(
          file,
          what === "model" ? text : await lanes.files.ask("download", { what }, { text, ...results.formulas }),
        );
      });
  }
  downloads.onkeydown = ({ key }) => {
    if (key === "Escape") close();
  };
  addEventListener("click", ({ target }) => {
    if (target instanceof Node && !downloads.contains(target)) downloads.open = false;
  });
}

/** Files are caught on their way down, before the editor would paste them as text. */
function listenToDrops(): void {
  const listen = (type: "dragover" | "dragleave" | "drop") =>
    addEventListener(
      type,
      (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        document.body.classList.toggle("dropping", type === "dragover");
        const files = [...event.dataTransfer.files];
        if (type === "drop") void attempt(() => take(files));
      },
      true,
    );
  for (const type of ["dragover", "dragleave", "drop"] as const) listen(type);
}

async function start(): Promise<void> {
  const [session, { hash }] = [recall("session"), location];
  results.tabs.choose(session?.tab ?? "values");
  examples = await lanes.files.ask("examples", {}).catch((cause: unknown) => {
    throw cause instanceof Refusal
      ? cause
      : refusal(
          "this browser cannot run the page",
          "use a version of Chrome, Edge, Firefox or Safari from 2023 or later",
        );
  });
  menu.append(make("option", { id: "own-work", value: OWN_WORK, hidden: !recall("work") }, "What you last typed"));
  for (const [group, label] of [
    ["examples", "Examples"],
    ["papers", "Published papers"],
  ]) {
    const members = examples.filter((example) => example.group === group);
    menu.append(make("optgroup", { label }, ...members.map(({ name, title }) => new Option(title ?? name, name))));
  }
  listenToHeader();
  listenToDrops();
  addEventListener("hashchange", () => void attempt(() => follow(location.hash)));
  if (session?.text) {
    open(session.text, session.name);
    [results.cases, results.sliders.moved] = [session.cases, new Map(session.moved)];
  }
  hasStarted = true;
  await follow(hash).finally(() => editor.text || openExample(FIRST_EXAMPLE));
}

void attempt(start);
