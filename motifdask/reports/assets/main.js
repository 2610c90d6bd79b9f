// Which page is shown. The address names a dataset as #PARAMS/NAME.

const oneChain = distinct(about.parameters.map((one) => one.step)).length === about.parameters.length;
const alone =
  oneChain &&
  rows("datasets").length > 0 &&
  [...rows("datasets"), ...rows("failures")].every((one) => one.dataset === rows("datasets")[0].dataset);
let overviewScroll = 0;

function route() {
  const named = location.hash.length > 1 && rows("datasets").find((one) => addressOf(one) === location.hash);
  const unit = named || (alone && rows("datasets")[0]);
  const back = unit && !alone && h("a", { href: "#" }, "← All datasets");
  if (document.getElementById("overview")) overviewScroll = scrollY;
  show(
    document.querySelector("main"),
    h(
      "header",
      {},
      back || h("span"),
      h("span", {}, `motifdask ${about.version} · ${about.run}${about.part ? " (some of its datasets)" : ""}`),
    ),
    about.pending > 0 &&
      h("p", { class: "notice" }, `The run was unfinished when this was written: ${count(about.pending)} still to do.`),
    // The overview is kept, so that its order and search are still there on the way back.
    unit ? datasetPage(unit) : remembered("the overview", sweepPage),
  );
  scrollTo(0, unit ? 0 : overviewScroll);
}

addEventListener("hashchange", route);
route();
