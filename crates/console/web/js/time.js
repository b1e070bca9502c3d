// The fleet's wall clock. The API writes every time with the fleet's offset, so its digits are already local: the
// console reads them as they stand, and the browser's own zone never comes into it.

/** @import { GivenPeriod } from "./types.js" */
/** @typedef {number} Wall Minutes since 1970 on the fleet's wall clock, on which every day has 24 hours. */
/** @typedef {{from: Wall, to: Wall}} Span */

export const DAY = 24 * 60;
const MINUTE_MS = 60_000;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
/** Within this many days of today, a date is clear without its year. */
const NEAR_DAYS = 180;

/** @type {(dateOrTime: string) => Wall} */
export const wall = (text) => Date.parse(`${text.slice(0, 10)}T${text.slice(11, 16) || "00:00"}Z`) / MINUTE_MS;

/** @type {(at: Wall) => Date} */
const asUtc = (at) => new Date(at * MINUTE_MS);

/** @type {(at: Wall) => string} `2031-06-01T10:00` */
export const localTime = (at) => asUtc(at).toISOString().slice(0, 16);

/** @type {(at: Wall) => string} `2031-06-01` */
export const dateOf = (at) => localTime(at).slice(0, 10);

/** @type {(at: Wall) => Wall} */
export const midnight = (at) => Math.floor(at / DAY) * DAY;

/** @type {(date: string, days: number) => string} */
export const addDays = (date, days) => dateOf(wall(date) + days * DAY);

/** @type {(first: string, days: number) => string[]} */
export const datesFrom = (first, days) => Array.from({ length: days }, (_, index) => addDays(first, index));

/** @type {(text: string | null) => string | undefined} The text, if it is a date that the API takes. */
export const validDate = (text) =>
  text && /^(19|2\d)\d\d-\d\d-\d\d$/.test(text) && wall(text) && dateOf(wall(text)) === text ? text : undefined;

/** @type {(date: string) => {weekday: string, day: number, month: string, year: number, weekend: boolean}} */
export function dateParts(date) {
  const at = asUtc(wall(date));
  return {
    weekday: WEEKDAYS[at.getUTCDay()],
    day: at.getUTCDate(),
    month: MONTHS[at.getUTCMonth()],
    year: at.getUTCFullYear(),
    weekend: at.getUTCDay() % 6 === 0,
  };
}

/** @type {(period: GivenPeriod) => Span} */
export function spanOf({ start_date = "", days = 1, starts_at, ends_at }) {
  if (starts_at && ends_at) return { from: wall(starts_at), to: wall(ends_at) };
  return { from: wall(start_date), to: wall(start_date) + days * DAY };
}

/** @type {(span: Span) => boolean} */
export const isWholeDays = ({ from, to }) => from % DAY === 0 && to % DAY === 0;

/** @type {(span: Span) => GivenPeriod} */
export function periodOf(span) {
  if (isWholeDays(span)) return { start_date: dateOf(span.from), days: (span.to - span.from) / DAY };
  return { starts_at: `${localTime(span.from)}:00`, ends_at: `${localTime(span.to)}:00` };
}

/** @type {(at: Wall, withYear?: boolean) => string} `Sun 1 Jun` */
export function formatDay(at, withYear) {
  const { weekday, day, month, year } = dateParts(dateOf(at));
  const near = !withYear && Math.abs(at - Date.now() / MINUTE_MS) < NEAR_DAYS * DAY;
  return `${weekday} ${day} ${month}${near ? "" : ` ${year}`}`;
}

/** @type {(at: Wall) => string} `10:00` */
export const formatClock = (at) => localTime(at).slice(11);

/** @type {(at: Wall, withYear?: boolean) => string} `Sun 1 Jun 10:00` */
export const formatMoment = (at, withYear) => `${formatDay(at, withYear)} ${formatClock(at)}`;

/** @type {(day: Wall, at: Wall) => string} `10:00` on that day, and with its date on another. */
export const formatTimeOn = (day, at) => (midnight(at) === day ? formatClock(at) : formatMoment(at));

/** @type {(period: GivenPeriod) => string} `Sun 1 Jun`, with a time unless it is whole days. */
export function formatStart(period) {
  const span = spanOf(period);
  return isWholeDays(span) ? formatDay(span.from) : formatMoment(span.from);
}

/** @type {(period: GivenPeriod) => string} Whole days end with the last taken. */
export function formatEnd(period) {
  const span = spanOf(period);
  return isWholeDays(span) ? `${formatDay(span.to - DAY)}, end of day` : formatMoment(span.to);
}

/** @type {(period: GivenPeriod, withYear?: boolean) => string} Whole days go by the first and the last taken. */
export function formatPeriod(period, withYear) {
  const { from, to } = spanOf(period);
  if (isWholeDays({ from, to }))
    return [...new Set([from, to - DAY])].map((day) => formatDay(day, withYear)).join(" – ");
  const end = midnight(from) === midnight(to) ? formatClock(to) : formatMoment(to, withYear);
  return `${formatMoment(from, withYear)} – ${end}`;
}

/** @type {(minutes: number) => string} `2 days 3 h` */
export function formatLength(minutes) {
  const [days, hours, rest] = [Math.floor(minutes / DAY), Math.floor((minutes % DAY) / 60), Math.floor(minutes % 60)];
  const parts = [days && `${days} ${days === 1 ? "day" : "days"}`, hours && `${hours} h`, rest && `${rest} min`];
  return parts.filter(Boolean).slice(0, 2).join(" ") || "0 min";
}

/** @type {(period: GivenPeriod) => Wall} */
export const startOf = (period) => spanOf(period).from;

/** @type {(period: GivenPeriod) => Wall} */
export const endOf = (period) => spanOf(period).to;
