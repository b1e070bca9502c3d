// Naming cars, with suggestions.

import { h } from "../dom.js";
import { suggestions } from "./controls.js";

/** @import { Query } from "../address.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { Page, Vehicle } from "../types.js" */

const QUERIES = 5;
const CARS_PER_QUERY = 200;

/** @type {(fleet: Fleet, controls: HTMLInputElement[], queries: Query[]) => HTMLElement} The cars that these find. */
export function carSuggestions(fleet, controls, queries) {
  const known = suggestions(controls[0], []);
  controls.forEach((control) => control.setAttribute("list", known.id));
  for (const query of queries.slice(0, QUERIES)) {
    fleet.get("/vehicles", { ...query, limit: CARS_PER_QUERY }).then(
      (/** @type {Page<Vehicle>} */ { items }) =>
        known.append(
          ...items.map(({ id, model, plate }) =>
            h("option", { value: id }, [model, plate].filter(Boolean).join(" · ")),
          ),
        ),
      // An id can still be typed.
      () => {},
    );
  }
  return known;
}
