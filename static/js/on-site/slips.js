// Slips that must be caught while the surveyor still stands at the point. The server checks everything again.
import { say } from "./words.js";

const NUMBER = String.raw`(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?`;
// The mark that this language may put between thousands, as in `limits/notation/typed.py`.
const EITHER = document.documentElement.lang.startsWith("en") ? /^[1-9]\d{0,2},\d{3}$/ : /^[1-9]\d{0,2}\.\d{3}$/;
const STATIC = "(static[oa]?|statisch|statique|est[aá]tic[oa]|dc)";
const LOAD_OF = String.raw`(?:(?:of|de[rsl]?|du|di|della)\s+(?:la\s+)?)?`;
const LOAD_KINDS = "current|stroms?|courant|corriente|corrente|power|leistung|puissance|potencia|potenza";
const HERTZ = { "": 1, hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9 };
const PER_METRE = { "": 1, m: 1, cm: 100, mm: 1000 };
const HIGHEST = 10; // metres above the floor
const CLOSE = 0.8;

const whole = (pattern, text) => text.match(new RegExp(`^${pattern}$`, "i"));
const amount = (digits) => Number(digits.replace(",", "."));
export const sameName = (one, other) => one.toLowerCase() === other.toLowerCase();

// NaN for what the server would not take.
export function hertz(text) {
  if (whole(STATIC, text)) return 0;
  const [, digits, unit] = whole(`(${NUMBER})\\s*((?:[kmg]?hz)?)`, text) ?? [];
  if (!digits || unit === "mHz" || (!unit && ![0, 50, 60].includes(amount(digits)))) return NaN;
  const frequency = amount(digits) * HERTZ[unit.toLowerCase()];
  return frequency <= 300e9 ? frequency : NaN;
}

function doubtAbout(text) {
  const digits = text.match(/[\d.,]+/)?.[0] ?? "";
  if (!EITHER.test(digits)) return "";
  const part = digits.includes(".") ? digits.replace(".", ",") : `${digits}0`;
  return say("either", { typed: digits, whole: digits.replace(/[.,]/, ""), part });
}

function valueFault({ value = "", unit }) {
  if (!value) return say("no_value");
  const sign = unit?.startsWith("dB") ? "-?" : "";
  return whole(`<?\\s*${sign}${NUMBER}`, value) ? doubtAbout(value) : say("not_a_number");
}

function frequencyFault(text) {
  return Number.isNaN(hertz(text)) ? say("not_a_frequency") : doubtAbout(text);
}

function dutyFault(text) {
  const [, digits, percent] = whole(`(${NUMBER})\\s*(%?)`, text) ?? [];
  const share = digits ? amount(digits) / (percent ? 100 : 1) : 0;
  return share > 0 && share <= 1 ? "" : say("not_a_duty");
}

function heightFault(text) {
  const [, digits, unit] = whole(`(${NUMBER})\\s*((?:[cm]?m)?)`, text) ?? [];
  return digits && amount(digits) / PER_METRE[unit.toLowerCase()] <= HIGHEST ? "" : say("not_a_height");
}

function loadFault(text) {
  const [, digits, kind] = whole(`(${NUMBER})\\s*%\\s*${LOAD_OF}(${LOAD_KINDS}|)`, text) ?? [];
  const percent = digits ? amount(digits) : 0;
  return percent === 100 || (kind && percent > 0 && percent < 100) ? "" : say("not_a_load");
}

const uncertaintyFault = (text) => (whole(`(±|\\+/-)?\\s*${NUMBER}\\s*(%|dB)`, text) ? "" : say("not_an_uncertainty"));

export function slipsIn(cells) {
  const faults = {
    point: !cells.point && say("no_point"),
    quantity: !cells.quantity && say("no_quantity"),
    frequency: (cells.frequency || cells.quantity !== "index") && frequencyFault(cells.frequency ?? ""),
    frequency_max: cells.frequency_max && frequencyFault(cells.frequency_max),
    value: valueFault(cells),
    unit: !cells.unit && say("no_unit"),
    duty: cells.duty && dutyFault(cells.duty),
    height: cells.height && heightFault(cells.height),
    load: cells.load && loadFault(cells.load),
    uncertainty: cells.uncertainty && uncertaintyFault(cells.uncertainty),
    check: cells.quantity === "index" && !cells.check && say("no_limit"),
    regime: cells.quantity === "index" && !cells.regime && say("no_limit"),
  };
  if (hertz(cells.frequency_max ?? "") < hertz(cells.frequency ?? "")) faults.frequency_max = say("falling_band");
  return Object.fromEntries(Object.entries(faults).filter(([, cause]) => cause));
}

function sharedLetters(one, other) {
  let above = Array(other.length + 1).fill(0);
  for (const letter of one) {
    const row = [0];
    [...other].forEach((own, at) => row.push(own === letter ? above[at] + 1 : Math.max(row[at], above[at + 1])));
    above = row;
  }
  return above.at(-1);
}

// The rule of `surveys/lookalikes.py`, for when there is no server to ask.
export function lookalike(name, known) {
  if (known.some((old) => sameName(old, name))) return null;
  const words = (text) =>
    text
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .match(/\d+|\p{L}+/gu) ?? [];
  const marks = (own) => own.filter((word) => /^(\d+|.)$/.test(word)).join(" ");
  const typed = words(name);
  return known.find((oldName) => {
    const old = words(oldName);
    if (!typed.length || !old.length || (marks(typed) && marks(old) && marks(typed) !== marks(old))) return false;
    if (typed.every((word) => old.includes(word)) || old.every((word) => typed.includes(word))) return true;
    const [one, other] = [typed.join(""), old.join("")];
    return (2 * sharedLetters(one, other)) / (one.length + other.length) >= CLOSE;
  });
}
