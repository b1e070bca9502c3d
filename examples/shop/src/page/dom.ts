// Building the page. A string is always a text node, so no name can become markup.

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const byId = <T extends HTMLElement>(id: string) => document.getElementById(id) as T;

/** Dates are text, as in 2031-06-01, and the fleet's own: the browser's time zone plays no part. */
export const addDays = (date: string, days: number) =>
  new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);

export const formatDate = (date: string, parts: Intl.DateTimeFormatOptions = { day: "numeric", month: "long" }) =>
  new Date(date.slice(0, 10)).toLocaleDateString("en-GB", { ...parts, timeZone: "UTC" });

/** Runs a task, and shows its failure. */
export const attempt = (task: () => Promise<unknown>) => () => {
  byId("problem").textContent = "";
  task().catch((error: Error) => (byId("problem").textContent = error.message));
};
