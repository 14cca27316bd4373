// The card of a lesson.
import { button, element, sentence } from "../../tools/page/dom.js";
import { LESSONS } from "./lessons.js";

/**
 * @param {string} text
 * @param {(step: number) => void} goTo
 * @returns {(Node | string)[]}
 */
function prose(text, goTo) {
  const marked = (/** @type {string} */ part) => {
    if (part.startsWith("*")) return element("dfn", {}, part.slice(1, -1));
    return button(part.slice(1, -1), () => goTo(Number(part.replace(/\D/g, ""))), { className: "link" });
  };
  return sentence(text, (plain) => plain.split(/(\*[^*]+\*|\[[Ss]tep \d+\])/).map((part, index) => (index % 2 ? marked(part) : part)));
}

/**
 * @param {HTMLElement} root
 * @param {import("./lessons.js").Lesson | undefined} lesson
 * @param {{ open: (name: string) => void, finish: () => void, step: (step: number) => void }} on
 * @returns {void}
 */
export function showLesson(root, lesson, on) {
  root.hidden = !lesson;
  if (!lesson) return root.replaceChildren();
  const index = LESSONS.indexOf(lesson);
  const [before, after] = [LESSONS[index - 1], LESSONS[index + 1]];
  const previous = button("‹", () => on.open(`lesson.${before.id}`), { ariaLabel: "Previous lesson", title: "Previous lesson", hidden: !before });
  const next = button(after ? "Next ›" : "Exercises ›", () => (after ? on.open(`lesson.${after.id}`) : on.finish()), { className: "primary", id: "next-lesson" });
  const hadFocus = root.contains(document.activeElement);
  root.replaceChildren(
    element("div", { className: "heading" }, element("div", {}, element("small", {}, `Lesson ${index + 1} of ${LESSONS.length}`), element("h2", {}, lesson.title)), previous, next),
    element("div", { className: "prose" }, element("p", {}, ...prose(lesson.text, on.step)), element("p", { className: "try" }, ...prose(lesson.task, on.step))),
  );
  if (hadFocus) next.focus({ preventScroll: true });
}
