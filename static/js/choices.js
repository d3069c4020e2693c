// A list marked data-submit-on-change sends its form once a choice is made.
// An arrow key changes a closed list at every step, so with keys the choice is made by Enter or by moving on.

const FOCUS = "focus after choice";
const OPENS_OR_LEAVES = ["Enter", " ", "F4", "Tab"];

// After Back, a browser would show the choices last made above the results of the earlier ones.
for (const form of document.querySelectorAll("form.filters[method=get]")) {
  form.autocomplete = "off";
  window.addEventListener("pageshow", ({ persisted }) => persisted && form.reset());
}

for (const list of document.querySelectorAll("[data-submit-on-change]")) {
  let stepping = false;
  let sent = list.value;

  const send = (focused) => {
    if (list.value === sent) return;
    sent = list.value;
    if (focused?.form === list.form && focused.id) sessionStorage.setItem(FOCUS, focused.id);
    list.form.requestSubmit();
  };

  list.addEventListener("keydown", (event) => {
    stepping = !event.altKey && !OPENS_OR_LEAVES.includes(event.key);
    if (event.key === "Enter" && list.value !== sent) {
      event.preventDefault();
      send(list);
    }
  });
  window.addEventListener("pageshow", () => (sent = list.value));
  list.addEventListener("keyup", () => (stepping = false));
  list.addEventListener("change", () => stepping || send(list));
  list.addEventListener("blur", ({ relatedTarget }) => send(relatedTarget?.id ? relatedTarget : list));
}

// The new page would otherwise start again from its top.
const focused = sessionStorage.getItem(FOCUS);
sessionStorage.removeItem(FOCUS);
if (focused) document.getElementById(focused)?.focus();
