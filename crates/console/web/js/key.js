// The API key of whoever is signed in.

const NAME = "fleetfit.key";

/** @returns {string | null} */
export function storedKey() {
  return sessionStorage.getItem(NAME) ?? localStorage.getItem(NAME);
}

/**
 * @param {string} key
 * @param {boolean} lasting Whether it outlives this tab.
 */
export function storeKey(key, lasting) {
  forgetKey();
  (lasting ? localStorage : sessionStorage).setItem(NAME, key);
}

export function forgetKey() {
  sessionStorage.removeItem(NAME);
  localStorage.removeItem(NAME);
}

/**
 * Signs in with the key of a `#key=…` link, and takes it out of the address bar.
 * @returns {boolean} Whether there was one.
 */
export function takeKeyFromAddress() {
  if (!location.hash.startsWith("#key=")) return false;
  // In a key, a plus is not a space.
  const key = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("key");
  history.replaceState(null, "", "#/");
  if (key) storeKey(key, true);
  return true;
}
