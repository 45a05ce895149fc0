// What the script of every widget needs.

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const ARROW_KEYS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"];
const RANGE_KEYS = [...ARROW_KEYS, "Home", "End", "PageUp", "PageDown"];
const isShortcut = (event) => event.ctrlKey || event.metaKey || event.altKey;
const isPress = ({ key, shiftKey }) => key === " " || (key === "Enter" && !shiftKey);

/** Whether the element that has the focus does something with this key. */
function usesKey(event) {
  const { target, key } = event;
  const moves = RANGE_KEYS.includes(key);
  if (event.defaultPrevented) return true; // The element's own handler has taken it.
  if (target.matches("select") && event.altKey) return ARROW_KEYS.includes(key); // opens the list
  if (isShortcut(event)) return false;
  if (target.matches("[type=range]")) return moves;
  if (target.matches("[type=radio]")) return key === " " || ARROW_KEYS.includes(key);
  if (target.matches("[type=checkbox]")) return key === " ";
  if (target.matches("button, summary")) return isPress(event);
  return target.matches("select, input, textarea") && (moves || isPress(event) || key.length === 1);
}

/** Keep from the notebook the keys that the controls in `el` use, and leave it all the others. */
function keepUsedKeys(el) {
  el.addEventListener("keydown", (event) => usesKey(event) && event.stopPropagation());
}

/** Hide the still that _widget.py puts under the widget, for as long as the widget is there. */
function hideStill(model, el) {
  const still = `.${model.get("_still_class")}`;
  const textContent = `${still}, .jp-OutputArea-child:has(${still}) { display: none !important }`;
  el.append(make("style", { textContent }));
}
