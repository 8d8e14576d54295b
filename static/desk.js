"use strict";

function drawCharts() {
  for (const plot of document.querySelectorAll(".plot:not(.js-plotly-plot)")) {
    const { data, layout } = JSON.parse(plot.querySelector("script").textContent);
    Plotly.newPlot(plot, data, layout, { responsive: true, displayModeBar: false });
  }
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(except)) menu.open = false;
  }
}

document.addEventListener("DOMContentLoaded", () => {
  // Reserve each chart's height first, so that the page does not jump when it is drawn.
  for (const plot of document.querySelectorAll(".plot")) plot.style.minHeight = `${plot.dataset.height}px`;
  // Plotly measures labels as it draws, so the font must be there.
  document.fonts.ready.then(drawCharts);
});

document.addEventListener("click", (event) => {
  closeMenus(event.target);
  const opener = event.target.closest("[data-opens]");
  if (opener) document.getElementById(opener.dataset.opens).showModal();
  if (event.target.matches("[data-no-enter]")) event.preventDefault();
  if (event.target.closest("[data-prints]")) window.print();
  event.target.closest("[data-closes]")?.closest("dialog").close();
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submits]")) event.target.form.requestSubmit();
  const ticks = event.target.dataset.ticks;
  if (ticks) for (const box of event.target.form.querySelectorAll(`[name="${ticks}"]`)) box.checked = event.target.checked;
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeMenus(null);
  const search = document.querySelector("input[type=search]");
  if (event.key === "/" && search && !event.target.matches("input, textarea, select")) {
    event.preventDefault();
    search.focus();
  }
});

// The server acts once however often a form is sent; this only shows that it is on its way.
function markSending(form, sending) {
  form.toggleAttribute("data-sending", sending);
  for (const button of form.elements) {
    if (button.type !== "submit") continue;
    // Not `disabled`, which would keep the button's own value out of the request.
    button.classList.toggle("disabled", sending);
    button.ariaDisabled = sending ? "true" : null;
  }
}

window.addEventListener("submit", (event) => {
  const form = event.target;
  const method = event.submitter?.getAttribute("formmethod") ?? form.getAttribute("method");
  if (event.defaultPrevented || method?.toLowerCase() !== "post") return;
  if (form.hasAttribute("data-sending")) return event.preventDefault();
  markSending(form, true);
  // The page stays if the answer is a download, or if the person stops it.
  setTimeout(markSending, 5000, form, false);
});

window.addEventListener("pageshow", (event) => {
  if (event.persisted) for (const form of document.querySelectorAll("[data-sending]")) markSending(form, false);
});

// When a session ends, a background request is answered with the sign-in page. It must not land inside this one.
document.addEventListener("htmx:beforeSwap", (event) => {
  if (new URL(event.detail.xhr.responseURL).pathname === document.body.dataset.signIn) {
    event.detail.shouldSwap = false;
    location.reload();
  }
});
