"use strict";

// A browser shows the server's refusal only once it stops sending, so files are checked as they are chosen.
function oversized(files, limits) {
  const megabytes = (size) => `${Math.ceil(size / 2 ** 20).toLocaleString("en")} MB`;
  const large = files.find((file) => file.size > limits.file);
  const total = files.reduce((sum, file) => sum + file.size, 0);
  if (large) return `${large.name} has ${megabytes(large.size)}; the limit is ${megabytes(limits.file)}. Compress or split it.`;
  if (files.length > limits.files) return `These are ${files.length} files; the limit is ${limits.files}. Put them in a ZIP.`;
  if (total > limits.upload) return `The files have ${megabytes(total)}; the limit is ${megabytes(limits.upload)}. Compress them, or send fewer.`;
  return "";
}

document.addEventListener("change", ({ target: input }) => {
  if (input.type !== "file") return;
  const sentence = oversized([...input.files], JSON.parse(document.getElementById("upload-limits").textContent));
  input.setCustomValidity(sentence);
  input.classList.toggle("is-invalid", Boolean(sentence));
  input.parentElement.querySelector("[data-oversized]")?.remove();
  if (!sentence) return;
  const note = Object.assign(document.createElement("div"), { className: "invalid-feedback d-block text-break", textContent: sentence });
  note.setAttribute("role", "alert");
  note.toggleAttribute("data-oversized");
  input.after(note);
});
