// Numbers as people type them, and as the page shows them.

const TWO_READINGS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** Such as 0.25, 1e-5, 1/6, 25%, 0,5, 4,000,000, 0·25 or 1.5×10−3. NaN for anything else, and for 1,000. */
function toNumber(typed) {
  const text = typed.replace(/[−–]/g, "-").replace(/[\s_]/g, "").replace(/[×x]10(\^|(?=-))/, "e").replace("·", ".");
  const parts = text.split("/");
  if (parts.length > 1) return parts.length === 2 ? toNumber(parts[0]) / toNumber(parts[1]) : NaN;
  if (text.endsWith("%")) return toNumber(text.slice(0, -1)) / 100;
  if (TWO_READINGS.test(text)) return NaN;
  const isGrouped = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(text);
  const plain = isGrouped ? text.replaceAll(",", "") : text.replace(",", ".");
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

/** Why `toNumber` gives NaN; empty if it does not. */
function whyNoNumber(typed) {
  const text = typed.trim();
  if (TWO_READINGS.test(text)) return `${text} is ambiguous: write ${text.replace(",", "")} or ${text.replace(",", ".")}.`;
  return Number.isFinite(toNumber(text)) ? "" : "Write a number, such as 0.25, 1e-5 or 1/6.";
}

function rounded(value, digits) {
  return Number(value.toPrecision(digits));
}

function readable(value) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  if (size >= 1000 && size < 1e12) return Math.round(value).toLocaleString("en");
  return size !== 0 && size < 1e-4 ? value.toExponential(2) : String(rounded(value, 4));
}

/** For an axis. */
function short(value) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e13)) return value.toExponential(0);
  if (size >= 1e9) return `${rounded(value / 1e9, 4)} bn`;
  if (size >= 1e6) return `${rounded(value / 1e6, 4)} M`;
  return size >= 1e4 ? `${rounded(value / 1e3, 4)} k` : String(rounded(value, 4));
}
