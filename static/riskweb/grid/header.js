// Whether the first line of a pasted block names the scenarios or holds values.

const PERIOD_WORDS = new Set(
  "t tr rp hq q wkp jp y yr yrs year years return period scenario j jahr jahre jahren jährlich szenario wiederkehrperiode an ans scénario temps de retour anno anni tempo di ritorno".split(" "),
);
const CLASS_LETTERS = ["vl", "l", "lm", "m", "mh", "h", "vh", "low", "medium", "high"];

const words = (text) => text.toLowerCase().match(/\p{L}+/gu) ?? [];
const digits = (text) => text.replace(/\D/g, "");

export const namesPeriods = (line, scenarios) =>
  line.length <= scenarios.length && line.every((text, column) => digits(text) === digits(scenarios[column].label));

/** Gives "header", "values", or "either" where only the user can tell. */
export function kindOfFirstLine([first, ...rest], scenarios, classNames) {
  if (!first.length || !first.every(digits)) return "values";
  // After a figure, "a" stands for years. Before one, it is Italian for "at".
  const used = first.flatMap((text) => words(text.replace(/(\d)\s*a$/, "$1")));
  const isOfPeriods = used.every((word) => PERIOD_WORDS.has(word));
  if (isOfPeriods && used.length) return "header";
  const periods = new Set(scenarios.map(({ label }) => digits(label)));
  if (!first.every((text) => periods.has(digits(text)))) return "values";
  if (isOfPeriods) return "header";

  // "at 30" is 30 kJ among other measured values, but above classes it may well mean 30 years.
  const below = rest.flat().filter(digits).flatMap(words);
  const ofCells = new Set([...CLASS_LETTERS, ...classNames.flatMap(words), ...below]);
  return used.every((word) => ofCells.has(word)) ? "values" : "either";
}

const dialog = document.getElementById("first-line");

/** Resolves to "header" or "values", or to "" if the user cancels. */
export function askAboutFirstLine(line) {
  dialog.querySelector("code").textContent = line.join("  |  ");
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}
