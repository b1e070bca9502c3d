// A branch: new, or to rename or remove.

import { h } from "../dom.js";
import { pathOf } from "../fleet.js";
import { button, field, input } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { form } from "../ui/form.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Branch } from "../types.js" */

/** @type {(fleet: Fleet, onAdded?: () => unknown) => void} */
export function openNewBranch(fleet, onAdded) {
  const dialog = new Dialog();
  const id = input("id", { required: true });
  const name = input("name", { placeholder: "Optional" });
  async function send() {
    /** @type {Branch} */
    const branch = await fleet.post("/branches", { id: id.value, name: name.value.trim() || undefined });
    dialog.finish(`${branch.name} added.`);
    onAdded?.();
  }
  const first = "The first branch is the default: all the cars, bookings and maintenance that you have are there.";
  dialog.show(
    "Add a branch",
    form(
      { submit: "Add branch", send },
      !fleet.branches.any && h("p", { class: "muted" }, first),
      field("Id", id, "A short code, such as FAO, which the plan shows. It cannot be changed."),
      field("Name", name),
    ),
  );
}

/** @type {(fleet: Fleet, branch: Branch) => void} */
export function openBranch(fleet, branch) {
  const dialog = new Dialog();
  const path = pathOf("branches", branch.id);

  function showEdit() {
    const name = input("name", { required: true, value: branch.name });
    async function send() {
      dialog.finish(`${(await fleet.patch(path, { name: name.value }, branch.revision)).name} saved.`);
    }
    const beside = button("Remove", showRemove, { class: "quiet-danger apart" });
    dialog.show(`Edit ${branch.id}`, form({ submit: "Save", send, beside }, field("Name", name)));
  }

  function showRemove() {
    async function send() {
      await fleet.delete(path, branch.revision);
      dialog.finish(`${branch.name} removed.`);
    }
    dialog.show(
      `Remove ${branch.name}?`,
      form(
        { submit: "Remove branch", send, destructive: true, beside: button("Keep it", showEdit) },
        h("p", {}, "Its routes go with it. This cannot be undone."),
      ),
    );
  }
  showEdit();
}
