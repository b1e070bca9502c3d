// What the page and the shop's own server say to each other.
export {};
