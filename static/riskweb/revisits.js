// After Back or a reload, a page's fields must not say one thing while the page shows another.

import { isRevisited, kept } from "./session.js";

const SENT = "text just sent";

// These choose what the page shows, so only the server's own values are true.
const choosers = () => [...document.forms].filter((form) => form.method === "get" && !form.matches("[hx-post]"));
for (const form of choosers()) form.autocomplete = "off";

// The next page may never come: the user stops it, or stays for the sake of unsaved entries.
for (const type of ["focusin", "pointerdown", "keydown"]) {
  document.addEventListener(type, ({ target }) => {
    for (const form of document.querySelectorAll("form[data-submits-on-change]")) {
      if (!form.contains(target)) form.reset();
    }
  });
}

// Text that is not sent yet outlives a reload of the page.
const keptFields = document.querySelectorAll("textarea[data-kept]");
const keyOf = (field) => `${field.form.getAttribute("action")} ${field.form.id} ${field.name}`;
// It is given up only once the server has answered, and not when the connection fails.
if (!isRevisited() && kept.get(SENT)) kept.remove(kept.get(SENT));
kept.remove(SENT);
for (const field of keptFields) {
  // The browser's own memory of a field does not ask who is signed in.
  field.autocomplete = "off";
  field.value = kept.get(keyOf(field)) ?? field.defaultValue;
  if (field.value) field.closest("details")?.setAttribute("open", "");
  field.addEventListener("input", () => kept.set(keyOf(field), field.value));
  field.form.addEventListener("submit", () => kept.set(SENT, keyOf(field)));
}

addEventListener("pageshow", (event) => {
  if (!isRevisited(event)) return;
  for (const form of choosers()) form.reset();

  // Whoever comes back to a form means to send it anew, which the server tells by its key.
  for (const key of document.getElementsByName("form_key")) {
    const random = crypto.getRandomValues(new Uint32Array(4)).join("-");
    key.value = key.value.replace(/[^~]*$/, random);
  }

  // The browser puts a choice back, but not the layout that the server had made for it.
  const isAsServed = (field) =>
    field.options
      ? field.selectedIndex === Math.max(0, [...field.options].findIndex((own) => own.defaultSelected))
      : field.checked === field.defaultChecked;
  const moved = [...document.querySelectorAll(":is(select, input)[hx-post]")].find((own) => !isAsServed(own));
  moved?.dispatchEvent(new Event("change", { bubbles: true }));
});
