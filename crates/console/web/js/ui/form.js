// Sending a change, and showing why it was refused.

import { problemOf } from "../api.js";
import { fill, h } from "../dom.js";
import { Rehearsal } from "../fleet.js";
import { formatPeriod } from "../time.js";
import { bookingName, count, figure } from "../words.js";
import { button } from "./controls.js";
import { Dialog } from "./dialog.js";
import { icon } from "./icons.js";

/** @import { Child } from "../dom.js" */
/** @import { Consent, FieldError, Problem } from "../types.js" */
/** @import { IconName } from "./icons.js" */
/** @typedef {(consent: Consent) => Promise<unknown>} Send Makes a change, with the consent in its body. */

/** @type {Record<string, IconName>} */
const TONE_ICONS = { good: "check", warning: "alert", danger: "alert" };

/** @type {Record<string, string>} */
const TITLES = {
  infeasible: "That does not fit",
  undecided: "Not decided in time",
  in_use: "It is still in use",
  invalid: "Check what you entered",
  stale: "Someone else has just changed this",
  unreachable: "No answer",
};

/** @type {(tone: "good" | "warning" | "danger", title: Child, ...content: Child[]) => HTMLElement} */
export const notice = (tone, title, ...content) =>
  h("div", { class: ["notice", tone] }, icon(TONE_ICONS[tone]), h("div", {}, h("strong", {}, title), content));

/** @type {(cost: number, ...content: Child[]) => HTMLElement} A cost over the limit is a question, and no refusal. */
export const costNotice = (cost, ...content) =>
  notice(
    "warning",
    `It fits, but would cost ${figure(cost)}`,
    h("p", {}, "No cheaper transfers were found for it, and that is over the limit."),
    content,
  );

/**
 * @param {Problem} problem
 * @param {object} [context]
 * @param {string} [context.title]
 * @param {HTMLFormElement} [context.fields]
 * @param {(consent: Consent) => unknown} [context.insist] Sends the change again.
 * @param {Child} [context.more] What else can be done.
 */
export function problemNotice(problem, { title, fields, insist, more } = {}) {
  const { code, detail, errors = [], reason, transfer_cost: cost = 0 } = problem;
  if (code === "too_costly")
    return costNotice(
      cost,
      insist && button("Accept the cost", () => insist({ max_transfer_cost: cost }), { class: "small" }),
    );
  const explanation =
    code === "stale" ? "Nothing was saved. Open it again to see it as it is now." : (reason?.detail ?? detail);
  return notice(
    code === "undecided" ? "warning" : "danger",
    title ?? TITLES[code] ?? "That did not work",
    errors.length
      ? h(
          "ul",
          {},
          errors.slice(0, 20).map((error) => h("li", {}, withCode(blame(error, fields)))),
        )
      : h("p", {}, withCode(explanation)),
    more,
  );
}

/** @type {(rehearsal: Rehearsal, goAhead: () => unknown) => Child} Who would lose their car, and the way to go ahead. */
function whoWouldLose({ total, displaced, branches }, goAhead) {
  if (!total)
    return [
      h("p", {}, "If you insist, nobody is left without a car, though a pinned or started booking may get another."),
      button("Do it anyway", goAhead, { class: "small destructive" }),
    ];
  const lines = displaced.map((booking) =>
    h(
      "li",
      {},
      h("b", {}, bookingName(booking)),
      ` ${[formatPeriod(booking), branches.trip(booking)].filter(Boolean).join(", ")}`,
    ),
  );
  return [
    h("p", {}, `If you insist, ${count(total, "booking")} will have no car:`),
    h(
      "ul",
      { "aria-label": "Would lose their car" },
      lines,
      total > lines.length && h("li", {}, "and ", total - lines.length, " more"),
    ),
    button("Do it anyway, and displace bookings", goAhead, { class: "small destructive" }),
  ];
}

/**
 * Why a change was not made. Force is offered only once a rehearsal has shown what it would do.
 * @param {unknown} error
 * @param {Send} send
 * @param {{insist: (consent: Consent) => unknown, forceable?: boolean, fields?: HTMLFormElement}} context
 */
async function explain(error, send, { insist, forceable, fields }) {
  if (error instanceof Rehearsal)
    return notice(
      "warning",
      "This takes a car from others",
      whoWouldLose(error, () => insist({ warned: true })),
    );
  const problem = problemOf(error);
  const mayHelp = forceable && (problem.code === "infeasible" || problem.code === "undecided");
  const forced = mayHelp && (await send({ force: true, dry_run: true }).catch((outcome) => outcome));
  const more = forced instanceof Rehearsal && whoWouldLose(forced, () => insist({ force: true }));
  return problemNotice(problem, { fields, insist, more });
}

/** @type {(send: Send) => Send} For a change that always takes effect: it stops first, if it would displace anybody. */
export const warnFirst =
  (send) =>
  async ({ warned }) => {
    if (!warned)
      await send({ dry_run: true }).catch((outcome) => {
        if (!(outcome instanceof Rehearsal) || outcome.total) throw outcome;
      });
    return send({});
  };

/** @type {(text: string) => Child} The API quotes the names of its fields in backticks. */
const withCode = (text) => text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? h("code", {}, part) : part));

/** @type {(error: FieldError, fields?: HTMLFormElement) => string} Marks the field at fault, and names it by its label. */
function blame({ pointer, detail }, fields) {
  const control = pointer
    .split("/")
    .map((name) => fields?.elements.namedItem(name))
    .findLast((found) => found instanceof HTMLInputElement || found instanceof HTMLSelectElement);
  control?.setAttribute("aria-invalid", "true");
  const name = control?.labels?.[0]?.textContent ?? (fields ? "" : pointer);
  return name ? `${name}: ${detail}` : detail;
}

/** Runs one task at a time on behalf of an element, and shows a failure in `problems`. */
export class Attempts {
  problems = h("div", { class: "problems", role: "alert" });
  #busy = false;
  #edits = 0;

  /** A refusal, and its offer to insist, were about the values as they stood. */
  forget = () => {
    this.#edits += 1;
    fill(this.problems);
  };

  /**
   * @param {HTMLElement} owner
   * @param {Send} task
   * @param {boolean} [forceable] Whether a refusal offers to run it again with `force`.
   * @param {Consent} [consent]
   */
  async run(owner, task, forceable = false, consent = {}) {
    if (this.#busy) return;
    this.#busy = true;
    owner.ariaBusy = "true";
    owner.querySelectorAll("[aria-invalid]").forEach((control) => control.removeAttribute("aria-invalid"));
    fill(this.problems);
    const edits = this.#edits;
    try {
      await task(consent);
    } catch (error) {
      const context = {
        fields: owner instanceof HTMLFormElement ? owner : undefined,
        insist: (/** @type {Consent} */ given) => this.run(owner, task, forceable, given),
        forceable: forceable && !consent.force,
      };
      const shown = await explain(error, task, context);
      if (edits === this.#edits) fill(this.problems, shown);
      this.problems.scrollIntoView({ block: "nearest" });
    } finally {
      this.#busy = false;
      owner.ariaBusy = null;
    }
  }

  /** @type {(label: Child, task: Send, props?: Record<string, unknown>, forceable?: boolean) => HTMLElement} */
  button = (label, task, props, forceable) => {
    const element = button(label, () => this.run(element, task, forceable), props);
    return element;
  };
}

/**
 * @param {object} options
 * @param {string} options.submit The button's label.
 * @param {Send} options.send
 * @param {boolean} [options.forceable] Whether a refusal offers to send it again with `force`.
 * @param {boolean} [options.destructive]
 * @param {Child} [options.beside] Other buttons.
 * @param {Child[]} fields
 */
export function form({ submit, send, forceable, destructive, beside }, ...fields) {
  const attempts = new Attempts();
  const submitButton = h(
    "button",
    { type: "submit", class: ["button", destructive ? "destructive" : "primary"] },
    submit,
  );
  const element = h(
    "form",
    { class: "stack" },
    fields,
    attempts.problems,
    h("div", { class: "actions" }, beside, submitButton),
  );
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    void attempts.run(element, send, forceable);
  });
  element.addEventListener("input", attempts.forget);
  return element;
}

/**
 * Makes a change that has no form. A dialog opens only if it fails.
 * @param {string} title
 * @param {Send} send
 * @param {boolean} [forceable]
 */
export async function act(title, send, forceable) {
  /** @type {Send} */
  const attempt = (consent) =>
    send(consent).catch(async (error) => {
      /** @param {Consent} given */
      const insist = (given) => {
        dialog.close();
        void attempt(given);
      };
      const shown = await explain(error, send, { insist, forceable: forceable && !consent.force });
      const dialog = new Dialog();
      dialog.show(title, shown);
    });
  await attempt({});
}
