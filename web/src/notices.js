// Messages that lie over the page. Each kind has at most one at a time.
import { button, byId, element } from "../../tools/page/dom.js";

const BRIEF_MS = 4000;

/**
 * @param {"notice" | "storage-notice" | "copy-notice"} id
 * @param {(Node | string)[]} content none, or an empty string, takes the message away
 * @returns {HTMLElement}
 */
export function notify(id, ...content) {
  document.getElementById(id)?.remove();
  /** @type {HTMLElement} */
  const notice = element("div", { id, className: "notice" }, element("div", {}, ...content), button("×", () => notice.remove(), { className: "link", ariaLabel: "Dismiss" }));
  if (content.some(Boolean)) byId("notices").append(notice);
  return notice;
}

/**
 * A message that goes away by itself.
 * @param {string} message
 * @returns {void}
 */
export function mention(message) {
  const notice = notify("copy-notice", message);
  setTimeout(() => notice.remove(), BRIEF_MS);
}
