// What every page does. Plotly is large, so it is fetched only where there is a chart.

import "./choices.js";
import { showFailure } from "./failures.js";

function drawCharts() {
  if (document.querySelector("[data-chart]:not([data-drawn])")) {
    import("./charts.js").then((charts) => charts.drawAll()).catch((error) => {
      showFailure("noChart");
      throw error;
    });
  }
}

drawCharts();
document.body.addEventListener("htmx:afterSettle", drawCharts);

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) window.print();
  const toggle = target.closest("[data-toggle-menu]");
  if (toggle) toggle.setAttribute("aria-expanded", document.body.classList.toggle("menu-open"));
});

// As a plain link it would leave #main in the address, where it takes the focus from a list after each choice.
document.querySelector(".skip").addEventListener("click", (event) => {
  event.preventDefault();
  const main = document.querySelector("main");
  main.tabIndex = -1;
  main.focus({ preventScroll: true });
  main.addEventListener("blur", () => main.removeAttribute("tabindex"), { once: true });
});

// A browser cannot point at a wrong value in a closed fold, and the button would seem to do nothing.
document.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});
