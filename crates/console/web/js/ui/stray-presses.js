// Keeps a press from landing on what it was not aimed at. Lists sort again and dialogs close under the pointer, so the
// second half of a double click, or a key that is held down, could otherwise act on another customer's booking.

/** Longer than it takes to notice that a button has changed. */
const SETTLE_MS = 500;
/** Controls that are meant to be pressed many times in a row. */
const REPEATABLE = "[data-repeats]";

/** @type {Set<string>} The identities of the buttons that take no press just now. */
const settling = new Set();

export function ignoreStrayPresses() {
  ignoreRepeats();
  settleUnderPointer();
  settleUnderFocus();
  addEventListener("click", (event) => within(event.target, "[aria-disabled=true]") && ignore(event), true);
}

/** A double click counts once, and so does Enter however long it is held. */
function ignoreRepeats() {
  /** @type {EventTarget | null} */
  let first = null;
  /** @param {MouseEvent} event */
  function onClick(event) {
    const target = within(event.target, "label") ?? event.target;
    if (event.detail <= 1) first = target;
    // A field may have both clicks, if the first was its own.
    else if (!within(target, REPEATABLE) && (target !== first || within(target, "button, a"))) ignore(event);
  }
  /** @param {KeyboardEvent} event */
  function onKey(event) {
    if (event.repeat && event.key === "Enter" && !within(event.target, REPEATABLE)) ignore(event);
  }
  addEventListener("click", onClick, true);
  addEventListener("keydown", onKey, true);
}

/** A button that comes to the pointer, and not the pointer to it, must settle first. Anyone's change can bring one. */
function settleUnderPointer() {
  let [x, y, aimedAt] = [-1, -1, ""];
  const pointedAt = () => within(document.elementFromPoint(x, y), "button.button");
  const aim = () => (aimedAt = identity(pointedAt()));
  /** @param {PointerEvent} event */
  function follow(event) {
    [x, y] = [event.clientX, event.clientY];
    aim();
  }
  function onRedraw() {
    const button = pointedAt();
    if (button && identity(button) !== aimedAt) settle(button);
    else if (settling.size) markSettling();
    aim();
  }
  addEventListener("pointermove", follow, true);
  addEventListener("pointerdown", follow, true);
  addEventListener("scroll", aim, true);
  new MutationObserver(onRedraw).observe(document.body, { childList: true, subtree: true, attributeFilter: ["open"] });
}

/** So must one that inherits the focus from another, as "Pick up" does from "Confirm". */
function settleUnderFocus() {
  /** @type {Element | null} */
  let last = null;
  addEventListener("focusin", ({ target }) => {
    const button = within(target, "button.button[data-focus]");
    const inherits = !last?.isConnected && last?.getAttribute("data-focus") === button?.getAttribute("data-focus");
    if (button && inherits && identity(button) !== identity(last)) settle(button);
    last = button;
  });
}

/** @param {Element} button */
function settle(button) {
  const name = identity(button);
  if (settling.has(name)) return markSettling();
  settling.add(name);
  markSettling();
  setTimeout(() => {
    settling.delete(name);
    markSettling();
  }, SETTLE_MS);
}

function markSettling() {
  for (const button of document.querySelectorAll("button.button")) {
    button.ariaDisabled = settling.has(identity(button)) ? "true" : null;
  }
}

/** @type {(button: Element | null) => string} What a button does, which a redraw of the same button keeps. */
const identity = (button) =>
  button ? [button.getAttribute("data-focus"), button.ariaLabel, button.className, button.textContent].join("\n") : "";

/** @type {(target: EventTarget | null, selector: string) => Element | null} */
const within = (target, selector) => (target instanceof Element ? target.closest(selector) : null);

/** @param {Event} event */
function ignore(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}
