// All the columns of one step, with their headings and sentences, as one SVG document.

const SVG = "http://www.w3.org/2000/svg";
const [GAP, LEAST_WIDTH, LINE] = [24, 380, 24];
const SENTENCE_FONT = "18px Arial, Helvetica, sans-serif";

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 * @returns {SVGElement}
 */
function shape(tag, attributes, text) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  // XML has no way to write a control character.
  made.textContent = text?.replace(/\p{Control}|[\ufffe\uffff]/gu, " ") ?? null;
  return made;
}

/**
 * @param {string} text
 * @param {number} width in pixels
 * @returns {string[]}
 */
function wrapped(text, width) {
  const ruler = Object.assign(document.createElement("canvas").getContext("2d") ?? {}, { font: SENTENCE_FONT });
  const fits = (/** @type {string} */ line) => !(ruler instanceof CanvasRenderingContext2D) || ruler.measureText(line).width <= width;
  /** @type {string[]} */
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length > 0 && fits(`${lines.at(-1)} ${word}`)) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/**
 * @param {{ title: string, sentence: string, diagram: string }[]} columns each diagram is an SVG document
 * @returns {string}
 */
export function posterOf(columns) {
  const panels = columns.map(({ title, sentence, diagram }) => {
    const picture = new DOMParser().parseFromString(diagram || `<svg xmlns="${SVG}"/>`, "image/svg+xml").documentElement;
    const [width, height] = ["width", "height"].map((side) => Number(picture.getAttribute(side)));
    const room = Math.max(width, LEAST_WIDTH);
    return { title, picture, height, room, lines: wrapped(sentence.replaceAll("`", ""), room - GAP) };
  });
  const top = GAP + LINE * (1 + Math.max(...panels.map(({ lines }) => lines.length)));
  const width = panels.reduce((sum, { room }) => sum + room + GAP, GAP);
  const height = top + Math.max(...panels.map((panel) => panel.height)) + GAP;
  const poster = shape("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
  poster.append(shape("rect", { width, height, fill: "#fff" }));
  let x = GAP;
  for (const { title, picture, room, lines } of panels) {
    const words = (/** @type {string} */ text, /** @type {number} */ index) =>
      shape("text", { x: x + 10, y: GAP + LINE * (index + 0.5), fill: "#1c2430", style: `font: ${index === 0 ? "bold " : ""}${SENTENCE_FONT}` }, text);
    const holder = shape("g", { transform: `translate(${x} ${top})` });
    holder.append(picture);
    poster.append(...[title, ...lines].map(words), holder);
    x += room + GAP;
  }
  return new XMLSerializer().serializeToString(poster);
}
