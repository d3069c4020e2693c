// The slider swaps in another run. The address must follow, because the tables' download links are relative to it.
document.querySelector(".run-slider")?.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful) history.replaceState(null, "", detail.xhr.responseURL);
});
