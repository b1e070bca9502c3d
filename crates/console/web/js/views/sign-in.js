// Asks for an API key.

import { h } from "../dom.js";
import { storeKey } from "../key.js";
import { checkField, field, input } from "../ui/controls.js";
import { form, notice } from "../ui/form.js";

/** @type {(onSignIn: () => Promise<unknown>, whySignedOut?: string) => HTMLElement} */
export function signInView(onSignIn, whySignedOut) {
  const key = input("key", { type: "password", required: true, autocomplete: "current-password" });
  const lasting = input("lasting", { type: "checkbox" });
  function send() {
    storeKey(key.value.trim(), lasting.checked);
    return onSignIn();
  }
  const hint = [
    "The admin key is printed at the first start. For another, run ",
    h("code", {}, "fleetfit keys create --role manager"),
    ".",
  ];
  return h(
    "div",
    { class: "card sheet" },
    h("h1", {}, "Sign in"),
    whySignedOut && h("div", { role: "alert" }, notice("danger", "Not signed in", h("p", {}, whySignedOut))),
    form(
      { submit: "Sign in", send },
      field("API key", key, hint),
      checkField("Stay signed in on this device", lasting),
    ),
  );
}
