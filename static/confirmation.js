"use strict";

// A confirmation that depends on what is ticked is fetched when it is asked for, and opens as it arrives.
document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target.matches("[data-confirmation]")) target.querySelector("dialog").showModal();
});
