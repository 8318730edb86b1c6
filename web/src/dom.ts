// Small helpers. Text only ever enters the page as text, and never as markup.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element as T;
}

export function make(tag: string, className: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** An element without text is hidden. */
export function showText(id: string, text: string): void {
  Object.assign(byId(id), { textContent: text, hidden: text === "" });
}

/** A line at the top of the page. */
export function notify(text: string): void {
  byId("notice").hidden = text === "";
  byId("notice-text").textContent = text;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** With four digits at most. */
export function rounded(value: number | null): string {
  if (value === null) return "undefined";
  if (Number.isInteger(value) && Math.abs(value) < 1e7) return String(value);
  const short = Number(value.toPrecision(4));
  return Math.abs(short) >= 1e7 || Math.abs(short) < 1e-3
    ? short.toExponential().replace("+", "")
    : String(short);
}
