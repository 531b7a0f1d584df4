// Gives each equation buttons that copy it as LaTeX, or as MathML for Word.
function asMathml(equation) {
  const parts = [...equation.querySelectorAll("math")].map((part) => part.innerHTML);
  return `<math xmlns="http://www.w3.org/1998/Math/MathML" display="block">${parts.join("")}</math>`;
}

function copyButton(name, text) {
  const button = document.createElement("button");
  button.textContent = `Copy ${name}`;
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = `Copy ${name}`), 1200);
    } catch {
      prompt(`Copy the ${name}:`, text());
    }
  };
  return button;
}

for (const equation of document.querySelectorAll(".equation")) {
  const buttons = document.createElement("span");
  buttons.className = "copy";
  buttons.append(
    copyButton("LaTeX", () => equation.dataset.latex),
    copyButton("MathML", () => asMathml(equation)),
  );
  equation.append(buttons);
}
