"use strict";

// The grid of an uploaded file shows each choice at once. The file is read again only when the form is sent.

const boundOf = (grid, name) => grid.querySelector(`[data-bound="${name}"]`);
const isChanged = (field) =>
  field.options ? !field.selectedOptions[0].defaultSelected : field.value !== field.defaultValue;

function paintRows(grid) {
  const [header, skip, last] = ["header", "skip", "last"].map((name) => boundOf(grid, name));
  if (!header) return;
  const headerRow = Number(header.value) || 0;
  const lastRow = Number(last.value) || Infinity;
  let toSkip = Number(skip.value) || 0;
  for (const row of grid.querySelectorAll("tr[data-row]:not(.is-blank)")) {
    const number = Number(row.dataset.row);
    const isData = number > headerRow && toSkip-- <= 0 && number <= lastRow;
    row.classList.toggle("is-header", number === headerRow);
    row.classList.toggle("is-data", isData);
    row.classList.toggle("is-unread", !isData && number !== headerRow);
    row.classList.toggle("is-last", number === lastRow);
    row.querySelector("[data-picks=header]").checked = number === headerRow;
    row.querySelector("[data-picks=last]").checked = number === lastRow;
  }
  grid.querySelector("[data-no-header]").checked = header.value === "none";
  // The lists of choices belong to the header that was read, so they wait while another is picked.
  const cells = grid.querySelectorAll(".is-header [data-cell]");
  grid.querySelectorAll("[data-header]").forEach((name, at) => {
    name.dataset.header ||= name.textContent;
    name.textContent = isChanged(header) ? cells[at]?.textContent || `Column ${at + 1}` : name.dataset.header;
    if (name.nextElementSibling) name.nextElementSibling.disabled = isChanged(header);
  });
}

function paintColumns(grid) {
  const choices = [...grid.querySelectorAll("thead [data-cell]")].map((cell) => cell.querySelector("select:not([disabled])"));
  for (const row of grid.querySelectorAll("tr")) {
    row.querySelectorAll("[data-cell]").forEach((cell, at) => {
      cell.classList.toggle("is-unused", choices[at]?.value === "ignore");
      cell.classList.toggle("is-open", choices[at]?.value === "" && "asks" in choices[at].dataset);
    });
  }
}

function paint(grid) {
  paintRows(grid);
  paintColumns(grid);
  const note = grid.querySelector("[data-pending]");
  if (!note) return;
  const pending = [...grid.querySelectorAll("[data-bound], select")].some(isChanged);
  const text = pending ? "Not applied yet" : "";
  if (note.textContent !== text) note.textContent = text;
  note.nextElementSibling.classList.toggle("btn-primary", pending);
}

async function showRows(gap, link, row) {
  const grid = gap.closest("[data-grid]");
  const address = new URL(link.href);
  address.searchParams.set("row", row);
  const response = await fetch(address).catch(() => null);
  if (!response?.ok || response.redirected) {
    gap.querySelector("span").textContent = "These rows cannot be shown now. Load the page again.";
    return;
  }
  if (!gap.isConnected) return;
  gap.outerHTML = await response.text();
  paint(grid);
  const rows = [...grid.querySelectorAll("tr[data-row]")];
  const reached = rows.find((each) => Number(each.dataset.row) >= row) ?? rows.at(-1);
  reached.tabIndex = -1;
  (reached.querySelector("[data-picks=last]:enabled") ?? reached).focus();
}

document.addEventListener("input", ({ target }) => {
  const grid = target.closest("[data-grid]");
  if (!grid) return;
  if (target.dataset.picks) boundOf(grid, target.dataset.picks).value = target.value;
  if ("noHeader" in target.dataset) boundOf(grid, "header").value = target.checked ? "none" : "";
  paint(grid);
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-shows]");
  if (!link) return;
  event.preventDefault();
  showRows(link.closest("tr"), link, Number(link.dataset.shows));
});

document.addEventListener("keydown", (event) => {
  const grid = event.target.closest("[data-grid]");
  if (event.key !== "Enter" || !grid) return;
  if ("goes" in event.target.dataset) {
    event.preventDefault();
    const [gap, row] = [event.target.closest("tr"), Number(event.target.value.replace(/\D/g, ""))];
    if (row) showRows(gap, gap.querySelector("a"), row);
  } else if (event.target.matches("input")) {
    event.preventDefault();
    grid.querySelector("[name=at]")?.click();
  }
});

for (const grid of document.querySelectorAll("[data-grid]")) paint(grid);
