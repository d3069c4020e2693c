// Files dropped anywhere on the import page go into its form, which is then sent.

const form = document.querySelector("[data-upload]");
const zone = form.querySelector(".drop-zone");

document.addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("hovered");
});

document.addEventListener("dragleave", () => zone.classList.remove("hovered"));

document.addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("hovered");
  if (event.dataTransfer.files.length) {
    form.elements.files.files = event.dataTransfer.files;
    form.requestSubmit();
  }
});

form.addEventListener("submit", () => {
  const status = form.querySelector("[data-waiting]");
  status.textContent = status.dataset.waiting;
});
