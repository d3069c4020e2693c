// What every page does. Plotly is large, so it is fetched only where there is a chart.

function drawCharts() {
  if (document.querySelector("[data-chart]:not([data-drawn])")) {
    import("./charts.js").then((charts) => charts.drawAll());
  }
}

drawCharts();
document.body.addEventListener("htmx:afterSettle", drawCharts);

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) window.print();
  const toggle = target.closest("[data-toggle-menu]");
  if (toggle) toggle.setAttribute("aria-expanded", document.body.classList.toggle("menu-open"));
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

document.addEventListener("change", ({ target }) => {
  if (target.closest("[data-submit-on-change]")) target.form.requestSubmit();
});
