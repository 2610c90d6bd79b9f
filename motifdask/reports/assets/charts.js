// Axes, lines and bars.

/** Round numbers that divide `low` to `high` into about `wanted` steps. */
function ticks(low, high, wanted, smallest = 0) {
  const rough = (high - low) / wanted;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(smallest, unit * [1, 2, 5, 10].find((m) => m * unit >= rough * 0.999));
  const first = Math.ceil(low / step - 1e-9);
  return range(Math.floor(high / step + 1e-9) - first + 1).map((i) => Number(((first + i) * step).toPrecision(12)));
}

/** Draw axes, and on them what `marks(x, y)` gives. An axis has a span, a title, and perhaps `whole`, `marks` and `format`. */
function chart(width, height, across, up, marks) {
  const [left, right, top, bottom] = [58, width - 18, 10, height - 38];
  const scale = ({ span: [low, high], whole, marks: given, format = count }, from, to, wanted) => {
    if (!(high > low)) [low, high] = [low - 1, high + 1];
    const place = (value) => from + ((value - low) / (high - low)) * (to - from);
    return [place, (given ?? ticks(low, high, wanted, whole ? 1 : 0)).map((value) => [place(value), format(value)])];
  };
  const [x, xTicks] = scale(across, left, right, (right - left) / 65);
  const [y, yTicks] = scale(up, bottom, top, (bottom - top) / 30);
  return canvas(
    width,
    height,
    yTicks.map(([at, text]) => [
      s("path", { class: "grid", d: `M${left} ${at}H${right}` }),
      s("text", { x: left - 6, y: at + 4, "text-anchor": "end" }, text),
    ]),
    xTicks.map(([at, text]) => [
      s("path", { class: "axis", d: `M${at} ${bottom}v4` }),
      s("text", { x: at, y: bottom + 16, "text-anchor": "middle" }, text),
    ]),
    s("path", { class: "axis", d: `M${left} ${bottom}H${right}` }),
    s("text", { x: (left + right) / 2, y: height - 5, "text-anchor": "middle" }, across.title),
    s("text", { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, up.title),
    marks(x, y),
  );
}

function line(points, stroke, more = {}) {
  return s("polyline", { points: points.join(" "), fill: "none", stroke, "stroke-width": 2, ...more });
}

function box(x0, x1, y0, y1, colour, text) {
  const size = { x: x0, y: Math.min(y0, y1), width: Math.max(x1 - x0, 1), height: Math.abs(y1 - y0) };
  return s("rect", { ...size, fill: colour }, tip(text));
}

function padded(values) {
  const [low, high] = [least(values), most(values)];
  return [low - (high - low) * 0.08, high + (high - low) * 0.08];
}
