// The right half of the page: the tab that is open, kept up to date with the model.

import { attempt, lanes, showIn } from "./activity";
import { byId, debounced, fill, make, save } from "./dom";
import { Refusal, Superseded } from "./engine";
import type { Session } from "./memory";
import { PlotChoices } from "./plot";
import type { Outline, Setting } from "./protocol";
import { Sliders } from "./sliders";
import { Tabs } from "./tabs";
import { fitEquations, plotted, typeset, valued } from "./views";

const NO_MANUSCRIPT =
  "Drop a manuscript (.docx, .tex, .md or .txt) anywhere on this page, with the files that it includes. Its equations are checked against the model. It does not leave your machine.";

export interface Upload {
  name: string;
  bytes: Uint8Array;
}

export class Results {
  readonly tabs = new Tabs(() => this.update());
  readonly sliders = new Sliders(() => this.update());
  private readonly plot = new PlotChoices(() => this.update());
  private readonly caseMenu = byId<"select">("case");
  /** The last model that had no error. */
  private model?: { text: string; outline: Outline };
  private manuscript: Upload[] = [];
  /** Values need a law for every clock, while formulas are best with general ones, so each has its own case. */
  cases: Session["cases"] = {};

  /** `reread` asks for the model's outline again, which depends on the case. */
  constructor(
    private readonly changed: () => void,
    private readonly reread: () => void,
  ) {
    this.caseMenu.onchange = () => {
      this.cases[this.purpose] = this.caseMenu.value;
      if (this.purpose === "numbers") reread();
      else this.update();
    };
    for (const control of document.querySelectorAll<HTMLElement>("[name=notation], #form-measure, #form-long")) {
      control.onchange = () => this.update();
    }
    addEventListener("resize", debounced(fitEquations, 100));
    byId<"button">("forget").onclick = () => this.verify([]);
    byId("manuscript-name").textContent = NO_MANUSCRIPT;
  }

  /** Forgets the choices and results of another model. */
  clear(): void {
    [this.cases, this.model] = [{}, undefined];
    lanes.panel.stop(new Superseded());
    this.sliders.show([]);
    this.plot.clear();
    byId<"input">("form-long").checked = false;
    for (const output of document.querySelectorAll(".output, #diagram")) output.replaceChildren();
  }

  show(text: string, outline: Outline): void {
    this.model = { text, outline };
    if (!outline.cases.includes(this.cases.formulas ?? "")) this.cases.formulas = undefined;
    this.sliders.show(outline.parameters);
    this.plot.show(outline);
    fill(byId<"select">("form-measure"), [
      ["", "all"],
      ...outline.measures.map((name): [string, string] => [name, name]),
    ]);
    this.update();
  }

  verify(manuscript: Upload[]): void {
    this.manuscript = manuscript;
    byId("manuscript-name").textContent = manuscript.map(({ name }) => name).join(", ") || NO_MANUSCRIPT;
    byId("forget").hidden = manuscript.length === 0;
    this.tabs.choose("verify");
  }

  /** The choices under which formulas are made. */
  get formulas(): Setting {
    const notation = [...document.querySelectorAll<HTMLInputElement>("[name=notation]:checked")].map(
      ({ value }) => value,
    );
    return { case: this.cases.formulas || null, notation };
  }

  private get purpose(): keyof Session["cases"] {
    return ["values", "plots"].includes(this.tabs.current) ? "numbers" : "formulas";
  }

  private update(): void {
    this.changed();
    const output = byId(this.tabs.current).querySelector(".output");
    const cases = this.model?.outline.cases ?? [];
    fill(
      this.caseMenu,
      [["", "none: the laws as declared"], ...cases.map((name): [string, string] => [name, name])],
      this.cases[this.purpose] ?? "",
    );
    byId("case-choice").hidden = cases.length === 0;
    const { model } = this;
    if (output && model) void showIn(output, () => this.content(model.text)).then(fitEquations);
    else lanes.panel.stop(new Superseded());
  }

  private async content(text: string): Promise<Node[]> {
    const [lane, formulas] = [lanes.panel, { text, ...this.formulas }];
    switch (this.tabs.current) {
      case "working":
        return typeset(await lane.ask("working", {}, formulas));
      case "forms": {
        const measures = [byId<"select">("form-measure").value].filter(Boolean);
        return typeset(
          await lane.ask("closed-forms", { all: byId<"input">("form-long").checked }, { ...formulas, measures }),
        );
      }
      case "verify":
        return this.verdicts(formulas);
      default:
        return this.numbers({ text, case: this.cases.numbers || null, set: this.sliders.assignments });
    }
  }

  private async verdicts(formulas: Setting): Promise<Node[]> {
    const setting = { ...formulas, files: this.manuscript.map(({ name }) => name) };
    const files = this.manuscript.map(({ bytes }) => bytes);
    const { summary, document } = await lanes.panel.ask("verify", {}, setting, files);
    const counts = Object.entries(summary).filter(([, count]) => count > 0);
    const badges = counts.map(([verdict, count]) =>
      make("span", { className: `verdict ${verdict}` }, `${count} ${verdict}`),
    );
    const forWord = async () =>
      save("verdicts.docx", await lanes.files.ask("download", { what: "verdicts-word" }, setting, files));
    const button = make("button", { onclick: () => attempt(forWord) }, "Save the verdicts for Word");
    return [make("p", { className: "summary" }, ...badges, ...(counts.length ? [button] : [])), ...typeset(document)];
  }

  private async numbers(setting: Setting): Promise<Node[]> {
    try {
      if (this.tabs.current === "values") return valued(await lanes.panel.ask("values", {}, setting));
      return plotted(await lanes.panel.ask("plot", this.plot.job, { ...setting, measures: this.plot.measures }));
    } catch (cause) {
      // A general law has no numbers. Unless the user has chosen, the first case stands in, and the menu says so.
      const first = this.model?.outline.cases[0];
      const asksForCase = cause instanceof Refusal && cause.problems.some(({ hint }) => hint?.includes("--case"));
      if (!asksForCase || !first || this.cases.numbers !== undefined) throw cause;
      this.cases.numbers = first;
      this.reread();
      throw new Superseded();
    }
  }
}
