for (const button of document.querySelectorAll("button.copy")) {
  const source = button.nextElementSibling;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(source.value);
      button.textContent = "Copied";
    } catch {
      // Browsers may refuse the clipboard to a local file.
      source.hidden = false;
      source.select();
      source.hidden = document.execCommand("copy");
      button.textContent = source.hidden ? "Copied" : "Copy the selected text";
    }
    setTimeout(() => (button.textContent = "Copy LaTeX"), 2500);
  });
}

for (const slider of document.querySelectorAll(".slider")) {
  const frames = [...slider.querySelectorAll("img")];
  const input = slider.querySelector("input");
  input.addEventListener("input", () => {
    frames.forEach((frame, index) => (frame.hidden = index !== input.valueAsNumber));
    slider.querySelector("output").textContent = frames[input.valueAsNumber].alt;
  });
}
