// A short tour of the home page, which opens only on request. Each stop is marked by `tour_step`.
(() => {
  const mse = (window.mse = window.mse || {});
  // Dash loads the scripts in the order of their names.
  const { make } = mse;

  function visit(place) {
    const stop = document.querySelector(`[data-stop="${place}"]`);
    if (!stop) return;
    const last = !document.querySelector(`[data-stop="${place + 1}"]`);
    const dialog = make("dialog", { className: "tour" });
    dialog.setAttribute("aria-label", mse.words.tour);
    const button = (text, className, then) =>
      make("button", { textContent: text, className, onclick: () => dialog.close(then) });
    const row = make("div", { className: "row" });
    row.append(...(last ? [] : [button(mse.words.next, "", "next")]), button(mse.words.close, "quiet", ""));
    dialog.append(make("p", { textContent: stop.dataset.says }), row);
    dialog.onclose = () => {
      stop.classList.remove("visited");
      dialog.remove();
      if (dialog.returnValue === "next") visit(place + 1);
    };
    stop.classList.add("visited");
    stop.scrollIntoView({ block: "nearest" });
    const { top, bottom } = stop.getBoundingClientRect();
    dialog.classList.add(top > window.innerHeight - bottom ? "above" : "below");
    document.body.append(dialog);
    dialog.showModal();
  }

  document.addEventListener("click", async ({ target }) => {
    if (!target.closest("[data-tour]")) return;
    mse.go("/");
    for (let tries = 0; tries < 100 && !document.querySelector("[data-stop] .slider-label"); tries++) {
      await new Promise((resume) => setTimeout(resume, 100));
    }
    visit(1);
  });
})();
