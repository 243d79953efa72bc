// The index's search box. With Pagefind's index, and over HTTP, it searches the full text of the
// site. A browser lets a page from file:// fetch nothing, so there it filters the page's own list.
(async () => {
  "use strict";

  const form = document.querySelector(".search");
  const count = document.querySelector(".count");
  const listing = document.querySelector(".listing");
  const results = document.querySelector(".results");
  const more = document.querySelector(".more");
  const wholeCount = count.textContent;
  const BATCH = 20;

  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const counted = (found) => `${found.toLocaleString("en")} document${found === 1 ? "" : "s"} found`;

  function filterList() {
    const words = form.words.value.toLowerCase().split(/\s+/).filter(Boolean);
    for (const row of listing.children) {
      const text = `${row.dataset.id} ${row.textContent}`.toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
    const found = listing.querySelectorAll(":scope > :not([hidden])").length;
    count.textContent = words.length ? `${counted(found)} on this page` : wholeCount;
  }

  // An excerpt is HTML in which Pagefind marks the hits. Only its text and marks are taken over.
  function excerpt(html) {
    const decode = (text) =>
      new DOMParser().parseFromString(`<pre>${text.replaceAll("<", "&lt;")}`, "text/html").body.textContent;
    return html.split(/<\/?mark>/).map((text, at) => (at % 2 ? make("mark", {}, decode(text)) : decode(text)));
  }

  function row({ raw_url: path, meta, excerpt: html }) {
    const folder = encodeURIComponent(path.split("/")[1]);
    const link = make("a", { href: `${folder}/index.html` }, meta.title);
    return make(
      "li",
      {},
      make("div", { className: "identity" }, make("span", { className: "name" }, meta.name)),
      make("div", {}, make("h2", {}, link), make("p", { className: "summary" }, ...excerpt(html))),
    );
  }

  async function fullText(pagefind) {
    const selects = Object.entries(await pagefind.filters()).map(([name, values]) => {
      const options = Object.keys(values).sort().map((value) => new Option(`${name}: ${value}`, value));
      return make("select", { name, ariaLabel: name }, new Option(`${name}: any`, ""), ...options);
    });
    form.querySelector(".filters").append(...selects);
    let waiting = [];
    let latest = 0;

    async function showMore(turn, replace) {
      const rows = (await Promise.all(waiting.splice(0, BATCH).map((hit) => hit.data()))).map(row);
      if (turn !== latest) return;
      results[replace ? "replaceChildren" : "append"](...rows);
      more.hidden = !waiting.length;
    }
    more.addEventListener("click", () => showMore(latest, false));

    return async () => {
      const turn = ++latest;
      const words = form.words.value.trim() || null;
      const chosen = selects.filter((select) => select.value).map(({ name, value }) => [name, value]);
      const asked = Boolean(words || chosen.length);
      const found = asked ? await pagefind.search(words, { filters: Object.fromEntries(chosen) }) : null;
      if (turn !== latest) return;
      waiting = found?.results ?? [];
      count.textContent = asked ? counted(waiting.length) : wholeCount;
      results.hidden = !asked;
      for (const part of document.querySelectorAll(".listing, .orders, .pager")) part.hidden = asked;
      await showMore(turn, true);
    };
  }

  let search = filterList;
  form.words.placeholder = "Filter this page by number, title, name or class";
  if (form.dataset.index) {
    try {
      if (location.protocol === "file:") throw new Error("Pagefind cannot fetch its index");
      search = await fullText(await import(new URL(form.dataset.index, location.href)));
      form.words.placeholder = "Search the full text";
    } catch {
      const hint = form.querySelector(".hint");
      hint.textContent =
        "Full-text search needs a web server. To try it, run “python -m http.server -b 127.0.0.1” in this folder.";
      hint.hidden = false;
    }
  }

  // The address keeps the words, so that Back returns to the results.
  form.addEventListener("input", () => {
    const query = form.words.value ? `?${new URLSearchParams({ q: form.words.value })}` : location.pathname;
    if (location.protocol !== "file:") history.replaceState(null, "", query);
    search();
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.words.value ||= new URLSearchParams(location.search).get("q") ?? "";
  form.hidden = false;
  if (form.words.value) search();
})();
