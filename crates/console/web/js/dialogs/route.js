// A route: new, or to edit or remove.

import { ApiError } from "../api.js";
import { h } from "../dom.js";
import { branchSelect } from "../ui/branch-field.js";
import { button, field, fieldRow, input } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { form } from "../ui/form.js";
import { withEffects } from "../words.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Consent, Outcome, Route } from "../types.js" */

/**
 * The API takes only the whole table. It is read again first, so as not to undo what others have changed in it.
 * @param {Fleet} fleet
 * @param {{before?: Route, after?: Route}} change
 * @param {Consent} consent
 * @returns {Promise<Outcome>}
 */
async function changeRoute(fleet, { before, after }, consent) {
  /** @type {{routes: Route[]}} */
  const { routes } = await fleet.get("/routes");
  const at = before ? routes.findIndex(({ from, to }) => from === before.from && to === before.to) : routes.length;
  if (before && (routes[at]?.minutes !== before.minutes || routes[at].cost !== before.cost))
    throw new ApiError({ status: 412, code: "stale", detail: "The route has changed." });
  routes.splice(at, 1, ...(after ? [after] : []));
  return fleet.put("/routes", { routes, ...consent });
}

/** @param {Route} [route] */
function driveFields(route) {
  const minutes = input("minutes", { type: "number", required: true, min: 1, value: route?.minutes });
  const cost = input("cost", { type: "number", required: true, min: 0, value: route?.cost });
  return {
    element: fieldRow(
      field("Minutes", minutes, "How long the drive takes."),
      field("Cost", cost, "Of an empty drive, in any unit."),
    ),
    value: () => ({ minutes: minutes.valueAsNumber, cost: cost.valueAsNumber }),
  };
}

/** @type {(fleet: Fleet, ends: {from?: string, to?: string}) => void} */
export function openNewRoute(fleet, ends) {
  const dialog = new Dialog();
  const from = branchSelect(fleet, "from", ends.from);
  const to = branchSelect(fleet, "to", ends.to, "Choose a branch…");
  to.required = true;
  const drive = driveFields();

  /** @param {Consent} consent */
  async function send(consent) {
    const after = { from: from.value, to: to.value, ...drive.value() };
    dialog.finish(withEffects("Route added.", await changeRoute(fleet, { after }, consent)));
  }
  dialog.show(
    "Add a route",
    form(
      { submit: "Add route", send, forceable: true },
      h("p", { class: "muted" }, "It serves both ways, unless its reverse is added too."),
      fieldRow(field("From", from), field("To", to)),
      drive.element,
    ),
  );
}

/** @type {(fleet: Fleet, route: Route) => void} */
export function openRoute(fleet, before) {
  const dialog = new Dialog();
  const way = fleet.branches.way(before.from, before.to);
  /** @type {(done: string, after: Route | undefined, consent: Consent) => Promise<void>} */
  const save = async (done, after, consent) =>
    dialog.finish(withEffects(done, await changeRoute(fleet, { before, after }, consent)));

  function showEdit() {
    const drive = driveFields(before);
    /** @param {Consent} consent */
    const send = (consent) => save("Route saved.", { ...before, ...drive.value() }, consent);
    const beside = button("Remove", showRemove, { class: "quiet-danger apart" });
    dialog.show(way, form({ submit: "Save", send, forceable: true, beside }, drive.element));
  }

  function showRemove() {
    /** @param {Consent} consent */
    const send = (consent) => save("Route removed.", undefined, consent);
    dialog.show(
      `Remove ${way}?`,
      form(
        { submit: "Remove route", send, forceable: true, destructive: true, beside: button("Keep it", showEdit) },
        h("p", {}, "Transfers will take the quickest way that is left, if there is one."),
      ),
    );
  }
  showEdit();
}
