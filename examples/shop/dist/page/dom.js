// Building the page. A string is always a text node, so no name can become markup.
export function h(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
}
export const byId = (id) => document.getElementById(id);
/** Dates are text, as in 2031-06-01, and the fleet's own: the browser's time zone plays no part. */
export const addDays = (date, days) => new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);
export const formatDate = (date, parts = { day: "numeric", month: "long" }) => new Date(date.slice(0, 10)).toLocaleDateString("en-GB", { ...parts, timeZone: "UTC" });
/** Runs a task, and shows its failure. */
export const attempt = (task) => () => {
    byId("problem").textContent = "";
    task().catch((error) => (byId("problem").textContent = error.message));
};
