// Importing a spreadsheet: each choice has the service read it again and store nothing, until it is confirmed.

import { ApiError, call, problemOf } from "../api.js";
import { fill, h } from "../dom.js";
import { button } from "../ui/controls.js";
import { form, notice } from "../ui/form.js";
import { loadingState } from "../ui/states.js";
import { count } from "../words.js";
import { asQuery, columnChoices, mainChoices, recall, remember, statusChoices } from "./import-choices.js";
import { preview, rowErrors } from "./import-preview.js";
import { plainly } from "./import-words.js";

/** @import { Query } from "../address.js" */
/** @import { Child } from "../dom.js" */
/** @import { Fleet } from "../fleet.js" */
/** @import { FileOutline, FileReport, Problem } from "../types.js" */
/** @import { Choices } from "./import-choices.js" */
/** @import { Done } from "./import.js" */

/** @type {(fleet: Fleet, file: File, done: Done) => Child} */
export function sheetImport(fleet, file, done) {
  const [main, columns, statuses] = [0, 1, 2].map(() => h("div", { class: "stack" }));
  const more = h("details", {}, h("summary", {}, "Columns, rows and encoding"), columns);
  const result = h("div", { class: "stack", "aria-live": "polite" });
  /** @type {Choices} */
  let choices = {};
  /** @type {FileOutline} */
  let outline = { headers: [], columns: {} };
  let [reading, mayRecall, isRecalled] = [0, true, false];

  /** @type {(query: Query) => Promise<FileReport>} */
  const upload = (query) =>
    call("POST", `${fleet.path}/import/${choices.kind || "auto"}`, {
      query: { ...asQuery(choices), ...query },
      body: file,
    });

  /** @param {Choices} changes */
  function choose(changes) {
    choices = { ...choices, ...changes };
    void read();
  }

  function forget() {
    [choices, isRecalled] = [{}, false];
    void read();
  }

  async function read() {
    const mine = ++reading;
    fill(result, loadingState("Reading the file…"));
    // Skipping turns bad rows from a refusal into a list, so that they are shown beside the good ones.
    const answer = await upload({ dry_run: true, skip_invalid: true }).then(
      (report) => ({ report, problem: undefined }),
      (error) => ({ report: undefined, problem: problemOf(error) }),
    );
    if (mine !== reading) return;
    const { report, problem } = answer;
    outline = report ?? problem.file ?? outline;
    if (mayRecall && outline.headers.length > 0) {
      mayRecall = false;
      const recalled = recall(fleet, outline.headers);
      isRecalled = recalled !== null;
      if (recalled) return choose({ ...recalled, ...choices });
    }
    if (report && choices.update === undefined && asksForUpdate(report)) return choose({ update: true });

    const cause = problem?.errors?.[0]?.pointer ?? "";
    const known = cause === "/kind" ? { ...outline, kind: undefined } : outline;
    const forgetting = button("Forget that", forget, { class: "small" });
    fill(
      main,
      isRecalled && h("p", { class: "hint" }, "Read as the last file with these headers was. ", forgetting),
      mainChoices(known, choices, choose),
    );
    fill(columns, columnChoices(fleet, known, choices, choose));
    fill(statuses, report?.statuses && statusChoices(report.kind, report.statuses, choices, choose));
    more.open ||= /^\/(column|where|encoding)/.test(cause);
    fill(result, report ? [preview(fleet, report), confirmation(report)] : refusal(problem));
  }

  /** @type {(report: FileReport) => HTMLElement} */
  function confirmation({ kind, headers, created, updated, skipped }) {
    if (created + updated === 0) return notice("warning", "There is nothing new to import");
    async function send() {
      const report = await upload({ skip_invalid: skipped.length > 0 }).catch((error) => {
        throw new ApiError({ ...problemOf(error), errors: [], detail: plainly(problemOf(error).detail) });
      });
      remember(fleet, headers, { ...choices, kind });
      const changed = report.updated ? `${report.updated} updated, ` : "";
      done(
        `${count(report.created, "row")} added, ${changed}${report.unchanged} unchanged, ${report.skipped.length} skipped.`,
        report.skipped,
      );
    }
    const tasks = [
      created > 0 && `import ${count(created, "row")}`,
      updated > 0 && `update ${count(updated, "row")}`,
      skipped.length > 0 && `skip ${skipped.length}`,
    ].filter((task) => task !== false);
    const submit = new Intl.ListFormat("en-GB").format(tasks);
    return form({ submit: submit[0].toUpperCase() + submit.slice(1), send });
  }

  void read();
  return [main, more, statuses, result];
}

/** @type {(report: FileReport) => boolean} Whether some rows differ from what is stored. */
const asksForUpdate = ({ warnings, skipped }) =>
  [...warnings, ...skipped.map(({ detail }) => detail)].some((message) => /(Set|, set) `update`/.test(message));

/** @type {(problem: Problem) => HTMLElement} */
function refusal(problem) {
  const { errors = [], reason } = problem;
  const rows = errors.flatMap(({ row, column = null, detail }) => (row ? [{ row, column, detail }] : []));
  const why = plainly(reason?.detail ?? errors[0]?.detail ?? problem.detail);
  return rows.length ? rowErrors(rows) : notice("danger", "The file cannot be imported yet", h("p", {}, why));
}
