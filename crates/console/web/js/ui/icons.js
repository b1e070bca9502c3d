// Line icons, drawn on a 16 by 16 grid.

const PATHS = {
  alert: "M8 2 14.5 13.5h-13ZM8 6.5v3M8 11.5v.01",
  calendar: "M2.5 3.5h11v10h-11ZM2.5 6.5h11M5.5 2v2.5M10.5 2v2.5",
  car: "M2 11.5V8l1.7-4h8.6L14 8v3.5ZM2 8h12M4 11.5V13M12 11.5V13",
  check: "m3 8.5 3.2 3.2L13 4.5",
  clock: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2ZM8 4.8V8l2.2 1.4",
  close: "m4 4 8 8M12 4l-8 8",
  download: "M8 2.5v8M4.8 7.5 8 10.7l3.2-3.2M2.5 13.5h11",
  leave: "M6.5 2.5H3v11h3.5M6.5 8H14M11 5l3 3-3 3",
  left: "M10 3.5 5.5 8l4.5 4.5",
  menu: "M2.5 4h11M2.5 8h11M2.5 12h11",
  moon: "M13.5 9.6A5.8 5.8 0 0 1 6.4 2.5a5.8 5.8 0 1 0 7.1 7.1Z",
  moved: "M5 13V3M2.5 5.5 5 3l2.5 2.5M11 3v10M8.5 10.5 11 13l2.5-2.5",
  out: "M5 3.5v9L12.5 8Z",
  pin: "M5 2.5h6M6 2.5v4L4 10h8l-2-3.5v-4M8 10v4",
  place: "M8 14s4.5-4 4.5-7.5a4.5 4.5 0 0 0-9 0C3.5 10 8 14 8 14ZM8 6.5v.01",
  plus: "M8 3v10M3 8h10",
  print: "M4.5 6V2.5h7V6M4.5 11.5h-2V6h11v5.5h-2M4.5 9.5h7v4h-7Z",
  right: "M6 3.5 10.5 8 6 12.5",
  search: "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9ZM10.3 10.3l3.2 3.2",
  transfer: "M2.5 8h11M9.5 4l4 4-4 4",
  up: "M8 13V3M4 7l4-4 4 4",
  upload: "M8 11V3M4.8 6 8 2.8 11.2 6M2.5 13.5h11",
  wrench:
    "M10.8 2.1a3.7 3.7 0 0 0-3.9 4.9l-4.4 4.4a1.5 1.5 0 0 0 2.1 2.1L9 9.1a3.7 3.7 0 0 0 4.9-3.9l-2.2 2L9 7l-.2-2.7Z",
};
const SVG = "http://www.w3.org/2000/svg";

/** @typedef {keyof typeof PATHS} IconName */

/** @type {(name: IconName) => SVGElement} */
export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("class", `icon icon-${name}`);
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", PATHS[name]);
  return svg;
}
