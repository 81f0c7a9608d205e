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
 * `get` and `set` reach the value, and `original` is the one that it was built with.
 * `page.edited(undo)` follows each edit; `page.objection()` says what is wrong with the values as they are.
 */
class Field {
  constructor(page, { name, title = name, meaning, ends: [low, high], original, get, set }) {
    Object.assign(this, { page, name, original, get, set });
    this.step = (high - low) / POSITIONS;
    this.slider = make("input", { type: "range", min: low, max: high, step: this.step, ariaLabel: name });
    this.typed = make("input", { type: "text", autocomplete: "off", spellcheck: false, ariaLabel: `${name}, typed` });
    this.remark = make("small", { className: "remark" });
    const heading = make(title === name ? "code" : "b", { textContent: title });
    const label = make("span", {}, heading, " ", make("small", { textContent: meaning }));
    this.element = make("div", { className: "field" }, label, this.slider, this.typed, this.remark);
    this.slider.addEventListener("input", () => this.slide());
    this.typed.addEventListener("input", () => {
      this.objection = whyNoNumber(this.typed.value);
      set(toNumber(this.typed.value));
      page.edited();
    });
  }

  /** The slider stops at the last position that the model allows, so that there is always something to draw. */
  slide() {
    const before = this.get();
    const wasAllowed = !this.page.objection();
    let value = rounded(Number(this.slider.value), 6);
    this.set(value);
    this.objection = wasAllowed ? this.page.objection() : "";
    while (wasAllowed && value !== before && this.page.objection()) {
      const isLastStep = Math.abs(value - before) <= this.step;
      value = isLastStep ? before : rounded(value - Math.sign(value - before) * this.step, 6);
      this.set(value);
    }
    if (this.objection) this.slider.value = value;
    this.typed.blur();
    this.page.edited((reason) => {
      this.set(before);
      this.slider.value = before;
      this.objection = reason;
    });
  }

  refresh() {
    const value = this.get();
    const isNumber = Number.isFinite(value);
    if (document.activeElement !== this.typed && isNumber) this.typed.value = String(rounded(value, 10));
    if (document.activeElement !== this.slider) this.slider.value = value;
    const isChanged = this.original !== undefined && value !== this.original;
    this.typed.ariaInvalid = String(!isNumber);
    this.element.classList.toggle("changed", isChanged);
    this.remark.textContent = this.objection || (isChanged ? `Changed from ${rounded(this.original, 6)}.` : "");
  }
}
