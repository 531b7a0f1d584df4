// The choices of the plot.

import { byId, fill } from "./dom";
import type { Jobs, Outline } from "./protocol";
import { span } from "./sliders";

/** No parameter can have this name. */
const TIME = "(time)";

export class PlotChoices {
  private readonly measure = byId<"select">("plot-measure");
  private readonly axis = byId<"select">("plot-axis");
  private readonly from = byId<"input">("plot-from");
  private readonly to = byId<"input">("plot-to");
  private readonly curves = byId<"input">("plot-curves");
  private readonly log = byId<"input">("plot-log");
  private outline?: Outline;
  /** The axis and its value, for which the range was last proposed. */
  private proposedFor = "";

  constructor(changed: () => void) {
    for (const control of [this.measure, this.axis, this.from, this.to, this.curves, this.log]) {
      control.onchange = () => {
        if (this.outline) this.show(this.outline);
        changed();
      };
    }
  }

  /** Forgets the choices that were made for another model. */
  clear(): void {
    [this.axis.value, this.measure.value, this.curves.value, this.proposedFor] = ["", "", "", ""];
  }

  show(outline: Outline): void {
    this.outline = outline;
    const same = (name: string): [string, string] => [name, name];
    fill(this.axis, [...outline.parameters.map(({ name }) => same(name)), [TIME, "time"]]);
    const inTime = ["R", ...outline.measures.filter((name) => name !== "MTSF" && name !== "R")];
    fill(this.measure, (this.axis.value === TIME ? inTime : outline.measures).map(same));
    const along = outline.parameters.find(({ name }) => name === this.axis.value);
    const other = outline.parameters.find(
      ({ name, value, whole }) => name !== this.axis.value && !whole && Number(value),
    );
    this.curves.placeholder = other ? `${other.name}=${Number(other.value) / 2},${other.value}` : "";
    if (this.proposedFor === `${this.axis.value}=${along?.value}`) return;
    this.proposedFor = `${this.axis.value}=${along?.value}`;
    if (!along) {
      [this.from.value, this.to.value] = ["0", "100"];
      return;
    }
    const { low, high, step } = span(along);
    const start = low < 0 ? low : Number((Math.ceil(high / step / 20) * step).toPrecision(6));
    [this.from.value, this.to.value] = [`${start}`, `${high}`];
  }

  get measures(): string[] {
    return [this.measure.value];
  }

  get job(): Jobs["plot"][0] {
    const range = `${this.from.value.trim()}..${this.to.value.trim()}`;
    const others = this.curves.value.split(";").filter((list) => list.trim());
    const log = this.log.checked;
    if (this.axis.value === TIME) return { vary: others, at: range, log };
    return { vary: [`${this.axis.value}=${range}`, ...others], at: null, log };
  }
}
