const domNode = document.getElementById("api");

SwaggerUIBundle({
  domNode,
  url: domNode.dataset.document,
  deepLinking: true,
  docExpansion: "none",
  filter: true,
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
