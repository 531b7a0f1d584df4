// The lanes of work, the line that says what they do, and the button that stops them.

import { byId, make } from "./dom";
import { Lane, Refusal, refusal, Superseded } from "./engine";
import { refused } from "./views";

/** Milliseconds after which work is worth a word and a button. */
const PATIENCE = 400;

let timer: number | undefined;
let isShown = false;

function show(): void {
  const activity = Object.values(lanes)
    .map((lane) => lane.activity)
    .sort()
    .at(-1);
  document.body.ariaBusy = `${Boolean(activity)}`;
  if (activity) {
    timer ??= setTimeout(() => {
      isShown = true;
      show();
    }, PATIENCE);
  } else {
    clearTimeout(timer);
    [timer, isShown] = [undefined, false];
  }
  byId("status").textContent = isShown ? `${activity}…` : "";
  byId("stop").hidden = !isShown;
}

export const lanes: Record<"model" | "panel" | "files", Lane> = {
  model: new Lane(show),
  panel: new Lane(show),
  files: new Lane(show),
};

byId<"button">("stop").onclick = () => {
  for (const lane of Object.values(lanes))
    lane.stop(refusal("stopped", "change the model, or click the tab, to start again"));
};

/** Shows in `place` what `work` makes, or why it failed. What is there fades meanwhile. */
export async function showIn(place: Element, work: () => Promise<Node[]>): Promise<void> {
  place.classList.add("waiting");
  try {
    place.replaceChildren(...(await work()));
  } catch (cause) {
    if (cause instanceof Superseded) return;
    place.replaceChildren(refused(problemsOf(cause)));
  }
  place.classList.remove("waiting");
}

/** Runs work that has no place of its own, and shows its failure across the top of the page. */
export async function attempt(work: () => Promise<void>): Promise<void> {
  const alert = byId("alert");
  alert.hidden = true;
  try {
    await work();
  } catch (cause) {
    if (cause instanceof Superseded) return;
    alert.replaceChildren(
      refused(problemsOf(cause)),
      make("button", { onclick: () => alert.toggleAttribute("hidden", true) }, "Close"),
    );
    alert.hidden = false;
  }
}

export const problemsOf = (cause: unknown): Refusal["problems"] =>
  (cause instanceof Refusal ? cause : refusal(String(cause))).problems;
