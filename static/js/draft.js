// The grid is kept in the browser as it is typed, until the survey's page says that it is saved: see device.js.
import { draftName, draftsOf } from "./device.js";
import { addRow, form, grid, isEmpty, write } from "./grid.js";

const NOT_TYPED = /^(csrfmiddlewaretoken|form_key|seen_version|form-[A-Z_]+|source_\w+)$/;
const key = form.elements.form_key;
const byId = (id) => document.getElementById(id);

export function keepDraft() {
  const typed = [...new FormData(form)].filter(([name, text]) => text && !NOT_TYPED.test(name));
  const draft = { key: key.value, page: location.pathname, at: Date.now(), rows: grid.children.length, typed };
  try {
    if ([...grid.children].every(isEmpty) && !form.elements.notes?.value) localStorage.removeItem(draftName(key.value));
    else localStorage.setItem(draftName(key.value), JSON.stringify(draft));
    byId("draft-failed").hidden = true;
  } catch {
    byId("draft-failed").hidden = false;
  }
}

// This tab's own, or else the latest of this page and workplace.
function findDraft() {
  const workplace = new URLSearchParams(location.search).get("workplace");
  const isHere = ({ page, typed }) =>
    page === location.pathname &&
    (!workplace || typed.some(([name, text]) => name === "workplace" && text === workplace));
  const drafts = draftsOf(document.body.dataset.owner).map((name) => JSON.parse(localStorage.getItem(name)));
  const latest = drafts.filter(isHere).sort((one, other) => other.at - one.at)[0];
  return drafts.find((draft) => draft.key === key.value) ?? latest;
}

function useKey(formKey) {
  key.value = formKey;
  history.replaceState({ ...history.state, formKey }, "");
}

function restore(draft) {
  while (grid.children.length < draft.rows && addRow());
  const typed = new URLSearchParams(draft.typed);
  for (const box of form.querySelectorAll("input[name], select[name], textarea[name]")) {
    if (NOT_TYPED.test(box.name)) continue;
    if (box.type === "checkbox") write(box, typed.getAll(box.name).includes(box.value) ? "on" : "");
    else write(box, typed.get(box.name) ?? "");
  }
  const ownKey = key.value;
  useKey(draft.key); // if it was saved and the answer was lost, the server knows it again
  const locale = document.documentElement.lang.replace(/^en$/, "en-GB");
  const when = new Date(draft.at).toLocaleString(locale, { dateStyle: "medium", timeStyle: "short" });
  byId("draft").querySelector("[data-when]").textContent = when;
  byId("draft").hidden = false;
  byId("draft")
    .querySelector("button")
    .addEventListener("click", () => {
      localStorage.removeItem(draftName(draft.key));
      useKey(ownKey === draft.key ? null : ownKey);
      location.reload();
    });
}

// Whether a draft was put back. A form that the server has sent back holds what was typed already.
export function startDraft() {
  const draft = "fresh" in key.dataset && findDraft();
  if (draft) restore(draft);
  form.addEventListener("input", keepDraft);
  form.addEventListener("submit", keepDraft);
  return Boolean(draft);
}
