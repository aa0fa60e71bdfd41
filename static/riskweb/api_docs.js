const domNode = document.getElementById("api");

// What Swagger UI leaves out for keyboards and screen readers.
function mend() {
  const all = (selector) => domNode.querySelectorAll(selector);
  for (const link of all("button a[href]")) link.removeAttribute("href");
  for (const example of all("pre.microlight:not([tabindex])")) example.tabIndex = 0;
  for (const button of all(".close-modal")) button.ariaLabel = "Close";
  for (const button of all(".btn.auth[aria-label]")) button.removeAttribute("aria-label");
  for (const field of all(":is(select, textarea):not([aria-label])")) {
    const isBody = field.tagName === "TEXTAREA";
    field.ariaLabel = field.closest("[data-param-name]")?.dataset.paramName ?? (isBody ? "Body" : "Example");
  }
}
new MutationObserver(mend).observe(domNode, { childList: true, subtree: true });

SwaggerUIBundle({
  domNode,
  url: domNode.dataset.document,
  deepLinking: true,
  docExpansion: "none",
  filter: true,
  syntaxHighlight: { theme: "obsidian" },
  defaultModelsExpandDepth: 0,
  // Its badge would send the document's address to another host.
  validatorUrl: null,
  requestInterceptor(request) {
    // People paste the token alone.
    if (request.headers.Authorization?.startsWith("rw_")) {
      request.headers.Authorization = `Token ${request.headers.Authorization}`;
    }
    return request;
  },
});
