// A slider beside a typed value. Users' text only ever goes into textContent.

const POSITIONS = 200;

function element(id) {
  return document.getElementById(id);
}

function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The ends of a slider for a value with these limits: up to four times the value, or all of a share. */
function sliderEnds({ low, high }, value) {
  const reach = 4 * Math.abs(value) || 1;
  const isShare = Number(high) === 1 && value >= 0.1;
  const top = Math.max(isShare ? 1 : reach, Number(low) + reach);
  return [Math.max(Number(low), -reach), Math.min(Number(high), top)];
}

/**
 * `get` and `set` reach the value that the run uses, and `original` is the one that it was built with.
 * `ends` gives those of the slider. A field with `whileEmpty` may have no value; its slider then stands there.
 * `page.edited(undo)` follows each edit; `page.objection()` says what is wrong with the values as they are.
 */
class Field {
  constructor(page, { name, title = name, meaning, ends, original, get, set, whileEmpty, isHeldAtZero = () => false }) {
    Object.assign(this, { page, ends, original, get, set, whileEmpty, isHeldAtZero });
    this.objection = "";
    this.isMistyped = false;

    this.slider = make("input", { type: "range", ariaLabel: name });
    this.typed = make("input", { type: "text", autocomplete: "off", spellcheck: false, ariaLabel: `${name}, typed` });
    this.remark = make("small", { className: "remark" });
    const heading = make(title === name ? "code" : "b", { textContent: title });
    const label = make("span", {}, heading, " ", make("small", { textContent: meaning }));
    this.element = make("div", { className: "field" }, label, this.slider, this.typed, this.remark);

    this.slider.addEventListener("input", () => this.onSlide());
    this.typed.addEventListener("input", () => this.onType());
    this.typed.addEventListener("blur", () => this.onLeave());
  }

  /** What is no number stays in the box, and reaches neither the choice nor the address. */
  onType() {
    const isLeftEmpty = this.whileEmpty && this.typed.value.trim() === "";
    this.objection = isLeftEmpty ? "" : whyNoNumber(this.typed.value);
    this.isMistyped = Boolean(this.objection);
    if (!this.isMistyped) this.set(isLeftEmpty ? null : toNumber(this.typed.value));
    this.page.edited();
  }

  /** The box shows the last number again. */
  onLeave() {
    if (!this.isMistyped) return;
    this.isMistyped = false;
    this.objection += " The box has its last number again.";
    this.page.edited();
  }

  /** The slider stops at the last position that the model allows, so that there is always something to draw. */
  onSlide() {
    const before = this.get();
    const wasAllowed = !this.page.objection();
    const wanted = rounded(Number(this.slider.value), 6);
    this.set(wanted);
    this.objection = wasAllowed ? this.page.objection() : "";
    if (this.objection) this.slider.value = this.stepBack(wanted, before ?? this.whileEmpty());

    this.typed.blur();
    this.page.edited((reason) => {
      this.set(before);
      this.slider.value = before ?? this.whileEmpty();
      this.objection = reason;
    });
  }

  /** Sets and gives the first allowed value on the way back from `wanted` to `before`. */
  stepBack(wanted, before) {
    const step = Number(this.slider.step);
    let value = wanted;
    while (value !== before && this.page.objection()) {
      const distance = value - before;
      const isLastStep = Math.abs(distance) <= step;
      value = isLastStep ? before : rounded(value - Math.sign(distance) * step, 6);
      this.set(value);
    }
    return value;
  }

  /** Shows the value, except in the control that the reader is using. */
  refresh() {
    const value = this.get();
    const [min, max] = this.ends();
    Object.assign(this.slider, { min, max, step: (max - min) / POSITIONS });
    if (document.activeElement !== this.typed) this.typed.value = value === null ? "" : String(rounded(value, 14));
    if (document.activeElement !== this.slider) this.slider.value = value ?? this.whileEmpty();
    this.typed.ariaInvalid = String(this.isMistyped || Number.isNaN(value));
    this.slider.disabled = this.isHeldAtZero();
    this.typed.disabled = this.isHeldAtZero();

    const isChanged = this.original !== undefined && value !== this.original;
    this.element.classList.toggle("changed", isChanged);
    this.remark.textContent = this.objection || this.remarkOn(value, isChanged);
  }

  remarkOn(value, isChanged) {
    if (this.isHeldAtZero()) return "A factor of 0 holds it at 0.";
    if (value === null) return "This change does nothing until it has a value.";
    return isChanged ? `Changed from ${rounded(this.original, 6)}.` : "";
  }
}
