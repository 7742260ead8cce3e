const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** A number as C++ prints it. NaN for anything else, also for the empty text that `Number` takes for 0. */
export function parseNumber(text: string): number {
  if (DECIMAL.test(text)) return Number(text);
  if (/^[-+]?inf$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return NaN;
}
