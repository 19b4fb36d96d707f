"use strict";

async function unpacked(text) {
  if (!text) return [];
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

// Nothing on the page changes until the steps are unpacked, so a browser that cannot do it keeps the still page.
async function stepper(run) {
  const stage = run.querySelector(".stage");
  const controls = run.querySelector(".controls");
  const [back, slider, forward] = controls.children;
  const steps = [...Array.from(stage.children, (step) => step.outerHTML), ...(await unpacked(run.dataset.packed))]
    .map((html) => ({ html, number: Number(html.match(/data-step="(\d+)"/)[1]) }))
    .sort((a, b) => a.number - b.number);
  const rows = new Map(Array.from(run.querySelectorAll(".steps tbody tr"), (row) => [+row.cells[0].textContent, row]));
  const cursor = run.querySelector(".cursor");
  let at = 0;

  function show(index) {
    at = Math.max(0, Math.min(index, steps.length - 1));
    const { html, number } = steps[at];
    stage.innerHTML = html;
    slider.value = at + 1;
    slider.setAttribute("aria-valuetext", stage.querySelector("h3").textContent);
    back.setAttribute("aria-disabled", at === 0);
    forward.setAttribute("aria-disabled", at === steps.length - 1);
    run.querySelector(".current")?.classList.remove("current");
    rows.get(number)?.classList.add("current");
    const width = cursor?.ownerSVGElement.width.baseVal.value;
    cursor?.setAttribute("transform", `translate(${(width * number) / run.dataset.total})`);
  }

  function visit(number) {
    show(steps.findIndex((step) => step.number >= number));
    run.scrollIntoView();
  }

  slider.max = steps.length;
  slider.addEventListener("input", () => show(slider.value - 1));
  back.addEventListener("click", () => show(at - 1));
  forward.addEventListener("click", () => show(at + 1));
  for (const [number, row] of rows) row.addEventListener("click", () => visit(number));
  for (const node of run.querySelectorAll(".tree [data-step]")) {
    node.addEventListener("click", () => visit(+node.dataset.step));
  }
  controls.hidden = false;
  run.classList.add("live");
  show(steps.findIndex((step) => step.html.includes('class="broken"')));
  return { stage, move: (by) => show(at + by) };
}

Promise.all(Array.from(document.querySelectorAll(".run"), stepper)).then((steppers) => {
  const distance = ({ stage }) => {
    const { top, bottom } = stage.getBoundingClientRect();
    return Math.abs(top + bottom - innerHeight);
  };
  document.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!by || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    steppers.reduce((a, b) => (distance(b) < distance(a) ? b : a)).move(event.shiftKey ? 10 * by : by);
  });
});
