// A table that sorts and searches all its rows, and draws one page of them.

const collator = new Intl.Collator("en", { numeric: true });

/** `value` is a field's name or a function of the row; `draw` gives the cell from the value and the row. */
function column(title, value, draw = (v) => v, help = null) {
  return { title, value: typeof value === "string" ? (row) => row[value] : value, draw, help };
}

function sorted(items, value, direction) {
  const keyed = items.map((item) => [value(item), item]);
  const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
  keyed.sort(([a], [b]) => (a == null || b == null ? (a == null) - (b == null) : direction * compare(a, b)));
  return keyed.map(([, item]) => item);
}

/** Columns that no row has a value for are left out. */
function table(items, wanted, { size = 25, rowClass = () => null, id = null } = {}) {
  const columns = wanted.filter((one) => one && items.some((item) => one.value(item) != null));
  const kindOf = (one) => typeof one.value(items.find((item) => one.value(item) != null));
  const classes = columns.map((one) => (kindOf(one) === "number" ? "number" : null));
  const texts = columns.filter((one) => kindOf(one) === "string");
  const [body, pager, haystack] = [h("tbody"), h("div", { class: "pager" }), new Map()];
  let [ordered, matching, page, words] = [items, items, 0, []];

  function textOf(item) {
    if (!haystack.has(item))
      haystack.set(
        item,
        texts
          .map((one) => one.value(item))
          .join("\n")
          .toLowerCase(),
      );
    return haystack.get(item);
  }

  function draw(to) {
    page = to;
    const visible = matching.slice(page * size, (page + 1) * size);
    const cell = (item) => (one, i) => {
      const value = one.value(item);
      return h("td", { class: classes[i] }, value != null && one.draw(value, item));
    };
    show(
      body,
      visible.map((item) => h("tr", { class: rowClass(item) }, columns.map(cell(item)))),
    );
    const last = page * size + visible.length;
    const turn = (text, by, disabled) => h("button", { disabled, onclick: () => draw(page + by) }, text);
    const place = last ? `${count(page * size + 1)}–${count(last)} of ${count(matching.length)}` : "Nothing matches";
    show(pager, place, turn("Previous", -1, !page), turn("Next", 1, last === matching.length));
  }

  function refilter() {
    matching = words.length ? ordered.filter((item) => words.every((word) => textOf(item).includes(word))) : ordered;
    draw(0);
  }

  const heads = columns.map((one, i) => {
    const onclick = () => {
      const rising = heads[i].getAttribute("aria-sort") !== "ascending";
      heads.forEach((head) => head.removeAttribute("aria-sort"));
      heads[i].setAttribute("aria-sort", rising ? "ascending" : "descending");
      ordered = sorted(items, one.value, rising ? 1 : -1);
      refilter();
    };
    return h("th", { class: classes[i], title: one.help, onclick }, h("button", {}, one.title));
  });
  const oninput = (event) => {
    words = event.target.value.toLowerCase().split(/\s+/).filter(Boolean);
    refilter();
  };
  const search = h("input", { type: "search", placeholder: "Search", "aria-label": "Search", oninput });
  const tools = (id || items.length > size) && h("div", { class: "tools" }, search, pager);
  draw(0);
  return h(
    "div",
    { id },
    tools,
    h("div", { class: "scroll" }, h("table", {}, h("thead", {}, h("tr", {}, heads)), body)),
  );
}

const code = (text) => h("code", {}, text);

/** A number from 0 to 1 over a bar of that length. */
function bar(share, format = fixed(3)) {
  const filled = percent(Math.max(0, Math.min(1, share)));
  return h("span", { class: "bar", style: `--filled:${filled}` }, format(share));
}
