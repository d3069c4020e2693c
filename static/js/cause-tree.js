// Narrows the tree of causes to those that match the search, keeping their ancestors in view.
// Tab stops at one of its many boxes, and the arrow keys lead to the others.

const fold = (text) => text.normalize("NFKC").toLowerCase();
const tree = document.querySelector("[data-cause-tree]");

if (tree) {
  const search = tree.querySelector("[type=search]");
  const onlyHeld = tree.querySelector("[data-only-held]");
  const items = [...tree.querySelectorAll("li")];
  const box = (item) => item.querySelector("input");
  const byCode = new Map(items.map((item) => [box(item).value, item]));

  const matches = (item) => {
    const wanted = fold(search.value.trim());
    const spellings = [wanted, wanted.replace(/がん|癌/, "")]; // the list says 悪性新生物
    const text = fold(item.textContent);
    const found = text.includes(spellings[0]) || (text.includes(spellings[1]) && text.includes("悪性"));
    return found && (!onlyHeld.checked || "held" in item.dataset || box(item).checked);
  };

  const listed = () => items.filter((item) => !item.hidden).map(box);
  const stopAt = (stop) => items.map(box).forEach((each) => (each.tabIndex = each === stop ? 0 : -1));

  const narrow = () => {
    for (const item of items) item.hidden = true;
    for (let item of items.filter(matches)) {
      for (; item?.hidden; item = byCode.get(item.dataset.parent)) item.hidden = false;
    }
    stopAt(listed()[0]);
  };

  search.addEventListener("input", narrow);
  onlyHeld.addEventListener("change", narrow);
  tree.querySelector("ul").addEventListener("focusin", ({ target }) => stopAt(target));
  tree.querySelector("ul").addEventListener("keydown", (event) => {
    const boxes = listed();
    const at = boxes.indexOf(event.target);
    const next = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: boxes.length - 1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    boxes[next]?.focus();
  });
  tree.addEventListener("click", ({ target }) => {
    if (target.dataset.tick === "all") items.filter(matches).forEach((item) => (box(item).checked = true));
    if (target.dataset.tick === "none") items.forEach((item) => (box(item).checked = false));
  });
  narrow();
}
