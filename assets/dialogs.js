// What opens over the page: the meanings of terms, and answers that must be read before going on.
(() => {
  const mse = (window.mse = window.mse || {});
  const make = (mse.make = (tag, properties) => Object.assign(document.createElement(tag), properties));

  /** `entries` are pairs of a heading and a text. */
  mse.dialog = (entries, ...ending) => {
    const dialog = make("dialog");
    dialog.setAttribute("aria-label", entries[0]?.[0] ?? mse.words.glossary);
    const close = make("button", { textContent: mse.words.close, onclick: () => dialog.close() });
    const list = make("dl", { tabIndex: 0 });
    for (const [heading, text] of entries) {
      list.append(make("dt", { textContent: heading }), make("dd", { textContent: text }));
    }
    const row = make("div", { className: "row" });
    row.append(close, ...ending);
    dialog.append(list, row);
    dialog.onclose = () => dialog.remove();
    dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
    document.body.append(dialog);
    dialog.showModal();
  };

  function explain(text) {
    const used = mse.terms.filter(([pattern]) => new RegExp(pattern, "i").test(text));
    const link = make("a", { href: "/glossary", textContent: mse.words.glossary });
    mse.dialog(used.map(([, name, meaning]) => [name, meaning]), link);
  }

  document.addEventListener("click", ({ target }) => {
    for (const open of document.querySelectorAll("details:is(.help, .menu)[open]")) {
      // A list of options lies outside its menu, and a redrawn control is no longer in the page.
      if (target.isConnected && !open.contains(target) && !target.closest("[data-portal]")) open.open = false;
    }
    if (target.closest(".term")) explain(target.textContent);
    if (target.closest("[data-terms]")) {
      const parts = target.closest("figure").querySelectorAll(".finding, figcaption p, text, th, td, small");
      explain([...parts].map((part) => part.textContent).join(" "));
    }
  });

  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || document.querySelector("dialog")) return;
    for (const open of document.querySelectorAll("details:is(.help, .menu)[open]")) open.open = false;
    document.getElementById("escape")?.click();
  });
})();
