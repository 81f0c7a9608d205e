// Numbers as people type them, and as the page shows them.

const TWO_READINGS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
const GROUPED_BY_COMMAS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;
const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const TIMES_TEN_TO_THE = /[×x]10(\^|(?=-))/;

/** Such as 0.25, 1e-5, 1/6, 25%, 0,5, 4,000,000, 0·25 or 1.5×10−3. NaN for anything else, and for 1,000. */
function toNumber(typed) {
  const text = typed
    .replace(/[−–]/g, "-")
    .replace(/[\s_]/g, "")
    .replace(TIMES_TEN_TO_THE, "e")
    .replace("·", ".");

  const parts = text.split("/");
  if (parts.length > 2) return NaN;
  if (parts.length === 2) return toNumber(parts[0]) / toNumber(parts[1]);
  if (text.endsWith("%")) return toNumber(text.slice(0, -1)) / 100;
  if (TWO_READINGS.test(text)) return NaN;

  const plain = GROUPED_BY_COMMAS.test(text) ? text.replaceAll(",", "") : text.replace(",", ".");
  return PLAIN_NUMBER.test(plain) ? Number(plain) : NaN;
}

/** Why `toNumber` gives NaN; empty if it does not. */
function whyNoNumber(typed) {
  const text = typed.trim();
  if (TWO_READINGS.test(text)) {
    return `${text} is ambiguous: write ${text.replace(",", "")} or ${text.replace(",", ".")}.`;
  }
  if (!Number.isFinite(toNumber(text))) return "Write a number, such as 0.25, 1e-5 or 1/6.";
  return "";
}

function rounded(value, digits) {
  return Number(value.toPrecision(digits));
}

/** A value for a reading or a table. */
function readable(value) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  if (size >= 1000 && size < 1e12) return Math.round(value).toLocaleString("en");
  if (size !== 0 && size < 1e-4) return value.toExponential(2);
  return String(rounded(value, 4));
}

function tickLabel(value) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e13)) return value.toExponential(0);
  if (size >= 1e9) return `${rounded(value / 1e9, 4)} bn`;
  if (size >= 1e6) return `${rounded(value / 1e6, 4)} M`;
  if (size >= 1e4) return `${rounded(value / 1e3, 4)} k`;
  return String(rounded(value, 4));
}
