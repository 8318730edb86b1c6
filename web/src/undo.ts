// Puts the settings into the editor's history wherever they change together with the text.

import { history, invertedEffects } from "@codemirror/commands";
import {
  EditorState,
  type Extension,
  StateEffect,
  StateField,
  type Text,
  type Transaction,
  type TransactionSpec,
} from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { readSetup, type Setup, withoutLent, writeSetup } from "./settings";

export const setSetup = StateEffect.define<Setup>();

/** The last text that was not empty, since cutting all and pasting it back replaces nothing. */
const lastText = StateField.define<Text>({
  create: ({ doc }) => doc,
  update: (text, { newDoc }) => (newDoc.length > 0 ? newDoc : text),
});

/** The settings that a transaction leaves, if it sets any. */
export function setupOf({ effects }: Transaction): Setup | undefined {
  return effects.findLast((effect) => effect.is(setSetup))?.value;
}

/** Whether there is a new text, in which hardly any of the earlier is left. */
function isReplacement({ changes, newDoc, startState }: Transaction): boolean {
  let kept = 0;
  changes.iterGaps((_before, _after, length) => (kept += length));
  return kept <= changes.length / 10 && newDoc.length > 0 && !newDoc.eq(startState.field(lastText));
}

/** An example's input or target would be in the way of quite another text. */
function takeBackLent(transaction: Transaction): Pick<TransactionSpec, "effects"> | null {
  const isFromHistory = transaction.isUserEvent("undo") || transaction.isUserEvent("redo");
  if (isFromHistory || setupOf(transaction) || !isReplacement(transaction)) return null;
  const setup = readSetup();
  if (Object.keys(setup.lent).length === 0) return null;
  return { effects: setSetup.of(withoutLent(setup)) };
}

export const undoWithSettings: Extension = [
  // No amount of typing pushes replaced work out of reach.
  history({ minDepth: Infinity }),
  lastText,
  EditorState.transactionExtender.of(takeBackLent),
  // The fields are written after the transaction, so here they still hold what undo must bring back.
  invertedEffects.of((transaction) => (setupOf(transaction) ? [setSetup.of(readSetup())] : [])),
  EditorView.updateListener.of(({ transactions }) => {
    for (const transaction of transactions) {
      const setup = setupOf(transaction);
      if (setup) writeSetup(setup);
    }
  }),
];
