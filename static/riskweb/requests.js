// Says so when a request of htmx fails, which would otherwise leave the page looking up to date.

import { csrfToken, requestHeaders } from "./session.js";

const CAUSES = { 0: "connection", 401: "session", 413: "size" };
const notice = document.getElementById("request-failed");
const failed = new Map();

// What a request would have renewed is marked, until one of the same element succeeds.
function mark(element, isStale) {
  element.classList.toggle("is-stale", isStale);
  for (const own of failed.keys()) if (!own.isConnected) failed.delete(own);
  notice.hidden = !failed.size;
}

document.addEventListener("htmx:configRequest", ({ detail }) => {
  Object.assign(detail.headers, requestHeaders());
  if (detail.parameters.csrfmiddlewaretoken) detail.parameters.csrfmiddlewaretoken = csrfToken();
});

document.addEventListener("htmx:afterRequest", ({ detail: { xhr, requestConfig } }) => {
  const [element, successful] = [requestConfig.elt, xhr.status >= 200 && xhr.status < 400];
  if (successful) failed.delete(element);
  else failed.set(element, requestConfig);
  const cause = CAUSES[xhr.status] ?? "server";
  for (const text of successful ? [] : notice.querySelectorAll("[data-cause]")) {
    text.hidden = text.dataset.cause !== cause;
  }
  mark(element, !successful);
});

notice.querySelector("button").addEventListener("click", () => {
  for (const [source, { verb, path, triggeringEvent }] of failed) {
    // Submitted anew, a form also names the button that was pressed.
    if (triggeringEvent?.type === "submit") source.requestSubmit(triggeringEvent.submitter);
    else htmx.ajax(verb, path, { source });
  }
});
