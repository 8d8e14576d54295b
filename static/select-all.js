"use strict";

const boxesUnder = (all) => [...all.closest("[data-group]").querySelectorAll("input[name]")];

function showTallies() {
  for (const all of document.querySelectorAll("[data-selects-all]")) {
    const boxes = boxesUnder(all);
    const chosen = boxes.filter((box) => box.checked).length;
    all.checked = chosen === boxes.length;
    all.indeterminate = chosen > 0 && !all.checked;
    all.closest("label").querySelector("[data-tally]").textContent = `${chosen} of ${boxes.length}`;
  }
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-selects-all]")) for (const box of boxesUnder(target)) box.checked = target.checked;
  showTallies();
});

showTallies();
