// The engine's answers as elements. The only markup that is parsed here is what the library's own writers made.

import { copiesOnClick, make, save, symbol } from "./dom";
import type { Measure, Picture, Problem, Typeset } from "./protocol";

/** Characters of a fraction that a row still shows. */
const SHORT_FRACTION = 16;

const parsed = (markup: string): Document => new DOMParser().parseFromString(markup, "text/html");

/** A message in which backticks set code apart. */
function sentence(text: string): (Node | string)[] {
  const pieces = (text.charAt(0).toUpperCase() + text.slice(1)).split("`");
  return pieces.map((piece, index) => (index % 2 ? make("code", {}, piece) : piece));
}

export function explained({ message, hint }: Problem): HTMLElement {
  return make(
    "div",
    {},
    ...sentence(message),
    ...(hint ? [make("div", { className: "hint" }, ...sentence(hint))] : []),
  );
}

export function refused(problems: Problem[]): HTMLElement {
  const where = ({ place }: Problem) =>
    place
      ? [make("div", { className: "hint" }, `Line ${place.line} of ${place.file}: `, make("code", {}, place.excerpt))]
      : [];
  return make(
    "div",
    { className: "refusal" },
    ...problems.flatMap((problem) => [explained(problem), ...where(problem)]),
  );
}

export function drawn({ svg, notes }: Picture): Node[] {
  return [...parsed(svg).body.children, ...notes.map((note) => make("p", { className: "hint" }, ...sentence(note)))];
}

export function plotted(picture: Picture): Node[] {
  const saves = (label: string, name: string, text: string) =>
    make("button", { onclick: () => save(name, text) }, label);
  const buttons = [saves("Save as SVG", "plot.svg", picture.svg), saves("Save in LaTeX", "plot.tex", picture.latex)];
  return [make("figure", {}, ...drawn(picture)), make("div", { className: "controls" }, ...buttons)];
}

/** For the body of each equation: its formula in one piece, and in pieces that wrap like words. */
const layouts = new WeakMap<Element, [whole: Node, pieces: Node[]]>();

/** Shows each formula in one piece, with its fractions built up, if there is room for that. */
export function fitEquations(): void {
  const bodies = [...document.querySelectorAll(".equation > div")].filter((body) => layouts.has(body));
  for (const body of bodies) body.replaceChildren(layouts.get(body)?.[0] ?? "");
  const tooWide = bodies.filter((body) => body.scrollWidth > body.clientWidth);
  for (const body of tooWide) body.replaceChildren(...(layouts.get(body)?.[1] ?? []));
}

/** A document, with buttons that copy each equation. */
export function typeset({ html, mathml }: Typeset): Node[] {
  const page = parsed(html);
  const whole = [...parsed(mathml).querySelectorAll('math[display="block"]')];
  for (const [index, equation] of page.querySelectorAll<HTMLElement>(".equation").entries()) {
    const copies = (label: string, text: () => string) => copiesOnClick(make("button", {}, label), text);
    const forWord = () => new XMLSerializer().serializeToString(whole[index] ?? equation);
    const buttons = [copies("Copy LaTeX", () => equation.dataset.latex ?? ""), copies("Copy for Word", forWord)];
    const [body, built] = [equation.firstElementChild, whole[index]?.cloneNode(true)];
    if (body && built instanceof Element && built.querySelector("mfrac")) {
      built.removeAttribute("display");
      built.setAttribute("displaystyle", "true");
      layouts.set(body, [built, [...body.childNodes]]);
    }
    equation.append(make("span", { className: "copy" }, ...buttons));
  }
  return [...page.querySelectorAll("main > :not(h1)")];
}

function exactly({ exact, digits }: Measure["value"]): Node | string {
  if (exact === null && digits === 0) return "no digit is certain";
  if (exact === null) return `approximate, good to ${digits} digits`;
  if (exact === "inf") return "infinite";
  if (exact.length <= SHORT_FRACTION) return `exactly ${exact}`;
  return make("details", {}, make("summary", {}, "exact fraction"), exact);
}

export function valued(measures: Measure[]): Node[] {
  const row = ({ name, decimal, value }: Measure): HTMLElement => {
    const cells = [
      make("th", { scope: "row" }, symbol(name)),
      make("td", { className: "sign" }, " = "),
      make("td", { className: "decimal" }, decimal),
      make("td", { className: "exact" }, exactly(value)),
    ];
    const element = make("tr", {}, ...cells);
    Object.assign(element.dataset, { measure: name, exact: value.exact ?? "", approx: value.approx ?? "" });
    return element;
  };
  return [make("table", { className: "measures" }, make("tbody", {}, ...measures.map(row)))];
}
