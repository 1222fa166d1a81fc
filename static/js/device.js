// What this browser holds for its users: readings from the page for a phone, and drafts of typed readings.
// Every page tells of what is unsent, and signing out clears it after a warning.
const OWNER = "emf-owner"; // set once the page for a phone has been opened: who was last signed in
const LANGUAGE = "emf-language";
const DRAFT = "emf-draft/";
const signedIn = document.body.dataset.owner;

// A browser may refuse all use of its storage.
function attempt(act) {
  try {
    return act();
  } catch {
    return null;
  }
}

export const currentOwner = () => attempt(() => localStorage.getItem(OWNER));
export const noteOwner = (owner) => attempt(() => localStorage.setItem(OWNER, owner));
export const draftName = (key) => `${DRAFT}${signedIn}/${key}`;
export const draftsOf = (owner) =>
  attempt(() => Object.keys(localStorage).filter((name) => name.startsWith(DRAFT + owner))) ?? [];

async function stored() {
  if (!currentOwner()) return { store: null, entries: [] };
  try {
    const store = await import("./on-site/store.js");
    return { store, entries: (await store.everything(null)).ofOthers };
  } catch {
    return { store: null, entries: [] };
  }
}

async function showUnsent(notice) {
  const count = (await stored()).entries.filter((entry) => entry.owner === signedIn).length;
  notice.querySelector("[data-count]").textContent = count;
  notice.hidden = !count;
}

async function warn(dialog, user) {
  const counts = {
    unsent: (await stored()).entries.filter((entry) => entry.owner.startsWith(user)).length,
    drafts: draftsOf(user).length,
    "no-connection": 0,
  };
  for (const [name, count] of Object.entries(counts)) {
    const line = dialog.querySelector(`[data-${name}]`);
    line.hidden = !count;
    line.querySelector("[data-count]")?.replaceChildren(count);
  }
  dialog.querySelector("[data-offline]").hidden = !currentOwner();
  dialog.showModal();
}

async function clearAndSignOut(dialog, form, user) {
  // Nothing is deleted unless the server can be reached. This page's own token may be stale, or missing.
  const page = await fetch(dialog.dataset.signIn)
    .then((response) => response.text())
    .catch(() => "");
  const token = page.match(/name="csrfmiddlewaretoken" value="(\w+)"/)?.[1];
  dialog.querySelector("[data-no-connection]").hidden = Boolean(token);
  if (!token) return;
  const { store } = await stored();
  for (const name of draftsOf(user)) localStorage.removeItem(name);
  if (store) {
    const left = await store.clear((owner) => owner.startsWith(user));
    await (await import("./on-site/offline.js")).forgetPage();
    localStorage.removeItem(LANGUAGE);
    if (left) noteOwner("nobody");
    else localStorage.removeItem(OWNER);
  }
  form.querySelector("[name=csrfmiddlewaretoken]")?.remove();
  form.append(
    Object.assign(document.createElement("input"), { type: "hidden", name: "csrfmiddlewaretoken", value: token }),
  );
  form.submit();
}

function guardSignOut(form, dialog) {
  // The copy of a page that the device keeps names no user.
  const user = () => `${dialog.dataset.user || (currentOwner() ?? "").split(":")[0]}:`;
  form.addEventListener("submit", (event) => {
    const isHolding = (currentOwner() && currentOwner() !== "nobody") || draftsOf(user()).length;
    if (!isHolding && form.elements.csrfmiddlewaretoken) return;
    event.preventDefault();
    warn(dialog, user());
  });
  dialog.querySelector("[data-stay]").addEventListener("click", () => dialog.close());
  dialog.querySelector("[data-leave]").addEventListener("click", () => clearAndSignOut(dialog, form, user()));
}

// The page for a phone opens from a kept copy, which must follow a change of language.
async function renewKeptPage() {
  const { lang } = document.documentElement;
  if (localStorage.getItem(LANGUAGE) === lang) return;
  for (const registration of await navigator.serviceWorker.getRegistrations()) await registration.update();
  localStorage.setItem(LANGUAGE, lang);
}

if (signedIn && currentOwner()) {
  noteOwner(signedIn);
  renewKeptPage().catch(() => null);
}
const saved = document.querySelector("[data-saved-draft]");
if (saved) attempt(() => localStorage.removeItem(draftName(saved.dataset.savedDraft)));
const notice = document.getElementById("unsent-on-device");
if (notice) showUnsent(notice);
const signOut = document.getElementById("sign-out");
if (signOut) guardSignOut(signOut, document.getElementById("before-sign-out"));
