"use strict";
// Building elements and wording numbers. Text only ever enters the page as text nodes and attribute values.

const SVG = "http://www.w3.org/2000/svg";
const COLOURS = ["#2a6fbb", "#e07b22", "#2e9961", "#c2408f", "#7a5cc7", "#179aa8", "#9a7b17", "#c93c3c"];
const GREY = "#b4bac2";

/** Set attributes, listeners (`onclick`) and children, which may be nested lists with empty items. */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child != null && child !== false) element.append(child);
  return element;
}

const h = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const s = (tag, attributes = {}, ...children) => fill(document.createElementNS(SVG, tag), attributes, children);
const show = (element, ...children) => (element.replaceChildren(), fill(element, {}, children));
const canvas = (width, height, ...children) => s("svg", { width, height, viewBox: `0 0 ${width} ${height}` }, children);
const tip = (text) => s("title", {}, text);

const section = (title, ...children) => h("section", {}, h("h2", {}, title), children);
const note = (...children) => h("p", { class: "note" }, children);
const badge = (text, kind = "") => h("span", { class: `badge ${kind}` }, text);
const figure = (caption, ...children) => h("figure", {}, h("figcaption", {}, caption), children);
const beside = (...children) => h("div", { class: "beside" }, children);
const swatch = (colour) => h("span", { class: "swatch", style: `background:${colour}` });
const legend = (items) =>
  h(
    "div",
    { class: "legend" },
    items.map(([colour, text]) => h("span", {}, swatch(colour), text)),
  );

/** A menu of [value, text], which tells `onpick` the value. With nothing to choose from, there is none. */
function menu(title, choices, chosen, onpick) {
  const options = choices.map(([value, text]) => h("option", { selected: value === chosen }, text));
  const onchange = (event) => onpick(choices[event.target.selectedIndex][0]);
  return choices.length > 1 && h("label", {}, `${title} `, h("select", { "aria-label": title, onchange }, options));
}

/** A part of the page that is drawn when it is first opened. */
function fold(title, draw, open = false) {
  const box = h("details", { open }, h("summary", {}, title), open && draw());
  if (!open) box.addEventListener("toggle", () => fill(box, {}, [draw()]), { once: true });
  return box;
}

/** Figures with their names, from [name, value, explanation]. Those with no value are left out. */
function facts(items) {
  const known = items.filter(([, value]) => value != null && value !== "");
  return h(
    "dl",
    {},
    known.map(([name, value, title]) => h("div", { title }, h("dd", {}, value), h("dt", {}, name))),
  );
}

const colourOf = (index) => COLOURS[index % COLOURS.length];
const count = (n) => n?.toLocaleString("en-US");
const plural = (n, noun, nouns = `${noun}s`) => `${count(n)} ${n === 1 ? noun : nouns}`;
const fixed = (digits) => (x) => x?.toFixed(digits);
const percent = (share) => `${(100 * share).toFixed(share > 0 && share < 0.01 ? 1 : 0)}%`;
const expected = (x) => (x == null ? null : count(x < 100 ? Number(x.toPrecision(2)) : Math.round(x)));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const median = (values) => {
  const known = values.filter((value) => value != null).sort((a, b) => a - b);
  return known.length ? (known[(known.length - 1) >> 1] + known[known.length >> 1]) / 2 : null;
};
const range = (n) => Array.from({ length: n }, (_, i) => i);
const distinct = (values) => [...new Set(values)];
const shorten = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);
const shellWord = (text) => (/^[\w.,/+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/** Write a number that is given by its logarithm, and may be too small for a float. */
function power(log10) {
  if (log10 == null) return null;
  if (Math.abs(log10) < 3) return String(Number((10 ** log10).toPrecision(2)));
  const exponent = Math.floor(log10 + 0.002);
  return `${(10 ** (log10 - exponent)).toFixed(1)}e${exponent}`;
}
const small = (x) => (x == null ? null : x > 0 ? power(Math.log10(x)) : "<1e-300");

function verdict(significant) {
  return significant == null ? null : significant ? badge("significant", "good") : badge("not significant", "warn");
}
