// The menu: the project's examples and a few expressions, each with settings under which it shows well.

import type { Workspace } from "./workspace";
import type { Settings } from "./settings";

export interface Example extends Workspace {
  group: string;
  title: string;
}

const FILES = import.meta.glob<string>("../../examples/*", { query: "?raw", import: "default", eager: true });

function written(group: string, title: string, source: string, settings: Settings): Example {
  return { group, title, source, settings: { seed: "1", ...settings }, lent: settings };
}

function bundled(group: string, title: string, file: string, settings: Settings): Example {
  return written(group, title, FILES[`../../examples/${file}`] ?? "", settings);
}

export const FIRST_EXAMPLE = bundled("Programs", "Figure 1: from 4 to 6", "figure1.pp", {
  input: "5",
  target: "leader",
});

export const EXAMPLES: Example[] = [
  written("Predicates", "Majority", "a > b", { input: "a=12,b=8" }),
  written("Predicates", "A multiple of three", "total % 3 == 0", { input: "12" }),
  written("Predicates", "At least a million", "total >= 1000000", { input: "1e6" }),
  written("Functions", "Maximum", "max(a, b)", { input: "a=30,b=50" }),
  bundled("Functions", "Division", "divide.pp", { input: "a=30" }),
  bundled("Functions", "Median", "median.pp", { input: "a=3,b=9,c=5" }),
  bundled("Functions", "A small neural network", "relu.pp", { input: "a=6,b=2" }),
  FIRST_EXAMPLE,
  bundled("Programs", "Any unit at all", "nonempty.pp", { input: "3" }),
  bundled("Programs", "At least k", "at_least.pp", { input: "4" }),
  bundled("Programs", "Majority, step by step", "majority.pp", { input: "a=4,b=3" }),
  bundled("Programs", "Parity", "parity.pp", { input: "a=7" }),
  bundled("Programs", "Remainder", "remainder.pp", { input: "a=4,b=3" }),
  bundled("Programs", "Inequality", "inequality.pp", { input: "a=5,b=3" }),
  bundled("Programs", "Double-exponential threshold", "threshold.pp", {
    input: "2",
    params: "n=1",
    target: "leader",
  }),
  bundled("Programs", "The same, but fast", "threshold_fast.pp", {
    input: "10",
    params: "n=2",
    target: "leader",
  }),
  bundled("Programs", "An exact count", "exactly.pp", { input: "2", params: "n=1", target: "leader" }),
  bundled("Reactions", "Approximate majority", "approximate.crn", { input: "a=60,b=40" }),
  bundled("Reactions", "Majority in four species", "majority4.crn", { input: "a=12,b=8" }),
  bundled("Reactions", "Odd, in three species", "odd.crn", { input: "9" }),
  bundled("Reactions", "The classical threshold", "classical.crn", { input: "6" }),
  bundled("Models", "An epidemic with a lockdown", "lockdown.xml", { time: "150" }),
];
