"use strict";
// Plays what recorder.rs recorded. Program text reaches the page only through textContent; the
// diagrams were escaped when they were drawn.

const { source, forms, notice, columns, pool } = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

// Offsets count the bytes of UTF-8.
const sourceBytes = new TextEncoder().encode(source);
const decode = (bytes, start, end) => new TextDecoder().decode(bytes.subarray(start, end));

// A position is a form and a step in it. A column that is done with the form waits for the others.
const positions = forms.flatMap((_, form) => {
  const length = Math.max(...columns.map((column) => column.forms[form].steps.length));
  return Array.from({ length }, (_, step) => ({ form, step }));
});
let current = 0;

const sections = columns.map((column) => {
  const section = byId("column").content.firstElementChild.cloneNode(true);
  section.querySelector(".name").textContent = column.name;
  document.querySelector("main").append(section);
  return { section, column, outputBytes: new TextEncoder().encode(column.output) };
});

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function showSource(pre, form, marked) {
  const [start, end] = marked ?? form;
  const cuts = [...new Set([0, ...form, start, end, sourceBytes.length])].sort((a, b) => a - b);
  const pieces = cuts.slice(1).map((to, index) => {
    const from = cuts[index];
    const tag = marked && from >= start && to <= end ? "mark" : "span";
    return element(tag, decode(sourceBytes, from, to), from >= form[0] && to <= form[1] ? "form" : "");
  });
  pre.replaceChildren(...pieces);
  const focus = pre.querySelector("mark") ?? pre.querySelector(".form");
  if (focus && (focus.offsetTop < pre.scrollTop || focus.offsetTop > pre.scrollTop + pre.clientHeight - 24)) {
    pre.scrollTop = focus.offsetTop - pre.clientHeight / 3;
  }
}

function showDiagram(holder, id) {
  if (id === null) {
    holder.textContent = "The page has no room for more diagrams.";
    return;
  }
  const [width, height, elements] = pool[id];
  // A wide diagram shrinks to fit, but not past what can be read.
  const style = `width:100%;max-width:${width}px;min-width:${Math.round(width * 0.65)}px`;
  const drawing = pool[elements].map((item) => pool[item]).join("");
  holder.innerHTML = `<svg class="diagram" role="img" aria-label="Environment" viewBox="0 0 ${width} ${height}" style="${style}">${drawing}</svg>`;
}

function showColumn({ section, column, outputBytes }, { form, step }) {
  const part = (name) => section.querySelector("." + name);
  const { steps, skipped } = column.forms[form];
  const index = Math.min(step, steps.length - 1);
  const isResult = index === steps.length - 1;
  const [label, text, marked, pending, diagram, outputLength] = steps[index];
  const cut = skipped > 0 ? `, cut: ${skipped} more are not shown` : "";
  const total = steps.length - 1;
  part("count").textContent = (isResult ? `done after ${total} steps` : `step ${index + 1} of ${total}`) + cut;
  showSource(part("source"), forms[form], marked);
  part("now").className = "now " + (isResult ? pool[label] : "");
  part("step-label").textContent = pool[label];
  part("step-text").textContent = pool[text];
  part("pending").replaceChildren(...pool[pending].map((item) => element("li", pool[item])));
  part("output").textContent = decode(outputBytes, 0, outputLength);
  part("output").scrollTop = part("output").scrollHeight;
  showDiagram(part("picture"), diagram);
}

// The nearest position in a direction that passes a test, or -1.
function search(direction, test) {
  for (let index = current + direction; positions[index]; index += direction) {
    if (test(positions[index])) return index;
  }
  return -1;
}

const hasMilestone = (kind) => ({ form, step }) => columns.some((column) => column.forms[form].steps[step]?.[6] === kind);
const startsForm = ({ step }) => step === 0;

// Where each button leads. Given -1, a jump goes backward.
const moves = {
  first: () => (current > 0 ? 0 : -1),
  back: () => current - 1,
  forward: () => current + 1,
  last: () => (current < positions.length - 1 ? positions.length - 1 : -1),
  "next-call": (direction = 1) => search(direction, hasMilestone("call")),
  "next-force": (direction = 1) => search(direction, hasMilestone("force")),
  "next-form": (direction = 1) => search(direction, startsForm),
};
const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last", c: "next-call", f: "next-force", n: "next-form" };

function go(index) {
  if (positions[index]) {
    current = index;
    byId("slider").value = index;
    byId("position").textContent = `form ${positions[index].form + 1} of ${forms.length}`;
    sections.forEach((section) => showColumn(section, positions[index]));
  }
  for (const [id, move] of Object.entries(moves)) byId(id).disabled = !positions[move()];
}

for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", () => go(move()));
byId("slider").max = Math.max(positions.length - 1, 0);
byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
document.addEventListener("keydown", (event) => {
  const move = moves[keys[event.key] ?? keys[event.key.toLowerCase()]];
  if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  go(move(event.shiftKey ? -1 : 1));
});
byId("notice").textContent = notice ?? (positions.length === 0 ? "The program has no forms." : "");
byId("notice").hidden = byId("notice").textContent === "";
go(0);
// A link that ends in #25 opens at that position.
go(Number(location.hash.slice(1)));
