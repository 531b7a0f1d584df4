// The row of tabs, which the arrow keys move along.

import { byId } from "./dom";

export class Tabs {
  private readonly tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
  /** The id of the panel that is shown. */
  current = "";

  constructor(private readonly changed: () => void) {
    for (const [index, tab] of this.tabs.entries()) {
      tab.onclick = () => this.choose(panel(tab));
      tab.onkeydown = (event) => {
        const to = { ArrowLeft: index - 1, ArrowRight: (index + 1) % this.tabs.length, Home: 0, End: -1 }[event.key];
        const next = to === undefined ? undefined : this.tabs.at(to);
        if (!next) return;
        event.preventDefault();
        next.focus();
        next.click();
      };
    }
  }

  choose(id: string): void {
    this.current = this.tabs.some((tab) => panel(tab) === id) ? id : "values";
    for (const tab of this.tabs) {
      const isChosen = panel(tab) === this.current;
      [tab.ariaSelected, tab.tabIndex, byId(panel(tab)).hidden] = [`${isChosen}`, isChosen ? 0 : -1, !isChosen];
    }
    byId("panels").dataset.tab = this.current;
    byId("panels").scrollTop = 0;
    this.changed();
  }
}

const panel = (tab: HTMLElement): string => tab.getAttribute("aria-controls") ?? "";
