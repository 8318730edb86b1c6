// The command that gives a result, for pasting into a shell.

import { byId } from "./dom";
import type { Opened, Request } from "./protocol";

/** A terminal takes these for keys, or the clipboard changes them. A line break passes both. */
const FRAGILE = /(?!\n)[\p{Cc}\u00a0]/gu;

/** A file is to be saved under the name that the command has for it. */
export function showCommand(request: Request, { kind, flags }: Opened): void {
  const isExpression = kind === "decide" || kind === "compute";
  const words = ["pp2crn", request.command === "export" ? "compile" : request.command];
  if (isExpression) words.push(`--${kind}`, request.source.trim());
  else words.push(`source.${kind}`);
  for (const [name, value] of flags) words.push(name === "params" ? "-D" : `--${name}`, value);
  if (request.command === "export") words.push("-o", `network.${request.format}`);

  byId("shell").hidden = false;
  byId("shell-note").textContent = isExpression
    ? "The same in a shell:"
    : `The same in a shell, with the text saved as source.${kind}:`;
  byId("command").textContent = words.map(quoted).join(" ");
}

function quoted(word: string): string {
  if (/^[\w.,:=+/@%-]+$/.test(word)) return word;
  const inQuotes = word.replaceAll("'", `'\\''`);
  return `'${inQuotes.replace(FRAGILE, (character) => `'${escaped(character)}'`)}'`;
}

/** As in `$'\x09'`. */
function escaped(character: string): string {
  const bytes = encodeURIComponent(character).replaceAll("%", "\\x");
  return `$'${bytes}'`;
}
