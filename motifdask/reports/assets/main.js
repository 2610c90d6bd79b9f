// Which page is shown. The address names a dataset as #PARAMS/NAME, and a family as #family/NUMBER.

const oneChain = distinct(about.parameters.map((one) => one.step)).length === about.parameters.length;
const alone =
  oneChain &&
  rows("datasets").length > 0 &&
  [...rows("datasets"), ...rows("failures")].every((one) => one.dataset === rows("datasets")[0].dataset);
let overviewScroll = 0;

function route() {
  const named = location.hash.length > 1 && rows("datasets").find((one) => addressOf(one) === location.hash);
  const family = rows("families").find((one) => familyAddress(one) === location.hash);
  const unit = named || (alone && rows("datasets")[0]);
  const back = (family || (unit && !alone)) && h("a", { href: "#" }, alone ? `← ${unit.dataset}` : "← All datasets");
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
    family ? familyPage(family) : unit ? datasetPage(unit) : remembered("the overview", sweepPage),
  );
  scrollTo(0, family || unit ? 0 : overviewScroll);
}

addEventListener("hashchange", route);
route();
