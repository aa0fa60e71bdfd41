// Whom the page was shown to. What one user has left in a browser must not reach the next.

const KEY = "reader";
const CSRF_COOKIE = /(?:^|; )riskweb_csrf=([^;]+)/;
const { reader } = document.documentElement.dataset;

/** Whether the page came by Back or Forward, perhaps from a cache and with its fields as they were. */
export const isRevisited = (event) =>
  Boolean(event?.persisted) || performance.getEntriesByType("navigation")[0]?.type === "back_forward";

/** The token of the page's own forms is void once its user has signed in anew. */
export const csrfToken = () => document.cookie.match(CSRF_COOKIE)?.[1] ?? "";

export const requestHeaders = (pageToken = "") => ({ "X-CSRFToken": csrfToken() || pageToken, "X-Reader": reader });

/** A value that outlives a reload of this tab, for this user alone. */
export const kept = {
  get: (key) => JSON.parse(sessionStorage.getItem(`${reader} ${key}`)),
  remove: (key) => sessionStorage.removeItem(`${reader} ${key}`),
  /** Tells whether there was room. */
  set(key, value) {
    if (localStorage.getItem(KEY) === "") return true;
    try {
      sessionStorage.setItem(`${reader} ${key}`, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
};

function admit(event) {
  if (!reader) return;
  // Unlike the session's storage, the local one also knows what happened in other tabs.
  if (isRevisited(event) && (localStorage.getItem(KEY) ?? reader) !== reader) {
    document.body.hidden = true;
    location.replace("/");
    return;
  }
  if (sessionStorage.getItem(KEY) !== reader) sessionStorage.clear();
  for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, reader);
}

admit();
addEventListener("pageshow", (event) => event.persisted && admit(event));
document.getElementById("sign-out")?.addEventListener("submit", () => {
  sessionStorage.clear();
  localStorage.setItem(KEY, "");
});
