// A slider and a field for each parameter. They try other values without changing the model's text.

import { byId, make, symbol } from "./dom";
import type { Parameter } from "./protocol";

export interface Span {
  low: number;
  high: number;
  step: number;
}

const tidy = (number: number): number => Number(number.toPrecision(6));

/** Up to four times the value, in round steps. A value below 1 may be a probability, so its span ends at 1. */
export function span({ value, whole }: Parameter): Span {
  const centre = Number(value);
  if (whole) return { low: Math.min(1, centre), high: Math.max(2 * centre, 10), step: 1 };
  if (!centre || !Number.isFinite(centre)) return { low: 0, high: 1, step: 0.01 };
  const size = Math.abs(centre);
  const step = tidy(10 ** (Math.floor(Math.log10(size)) - 1));
  const far = tidy(Math.ceil(Math.min(4 * size, size < 1 ? 1 : Number.POSITIVE_INFINITY) / step - 1e-6) * step);
  return centre < 0 ? { low: -far, high: far, step } : { low: step, high: far, step };
}

export class Sliders {
  /** For each parameter that was moved: the model's value at that time, and the value that is tried. */
  moved = new Map<string, [own: string | null, tried: string]>();
  private parameters: Parameter[] = [];

  constructor(private readonly changed: () => void) {
    byId<"button">("reset").onclick = () => {
      this.moved.clear();
      this.draw();
      changed();
    };
  }

  get assignments(): string[] {
    return [...this.moved].map(([name, [, tried]]) => `${name}=${tried}`);
  }

  /** A value that was edited in the model wins over its slider. */
  show(parameters: Parameter[]): void {
    this.parameters = parameters;
    const stands = ([name, [own]]: [string, [string | null, string]]) =>
      parameters.some((parameter) => parameter.name === name && parameter.value === own);
    this.moved = new Map([...this.moved].filter(stands));
    this.draw();
  }

  private draw(): void {
    const none = make("p", { className: "hint" }, "The model has no parameters.");
    byId("sliders").replaceChildren(
      ...(this.parameters.length ? this.parameters.map((parameter) => this.row(parameter)) : [none]),
    );
    byId("reset").hidden = this.moved.size === 0;
  }

  private row(parameter: Parameter): HTMLElement {
    const { name, value, description } = parameter;
    const [{ low, high, step }, shown] = [span(parameter), this.moved.get(name)?.[1] ?? value ?? ""];
    const slider = make("input", {
      type: "range",
      min: `${low}`,
      max: `${high}`,
      step: `${step}`,
      value: shown,
      ariaLabel: name,
    });
    const field = make("input", { value: shown, size: 7, inputMode: "decimal", ariaLabel: `value of ${name}` });
    const row = make("div", { className: "slider", title: description ?? "" }, symbol(name), slider, field);
    row.classList.toggle("moved", this.moved.has(name));
    const move = (tried: string): void => {
      if (tried === "" || tried === value) this.moved.delete(name);
      else this.moved.set(name, [value, tried]);
      row.classList.toggle("moved", this.moved.has(name));
      byId("reset").hidden = this.moved.size === 0;
      this.changed();
    };
    slider.oninput = () => {
      field.value = slider.value;
      move(slider.value);
    };
    field.onchange = () => {
      field.value = field.value.trim() || (value ?? "");
      const [top, bottom = 1] = field.value.split("/");
      slider.value = `${Number(top) / Number(bottom)}`;
      move(field.value);
    };
    return row;
  }
}
