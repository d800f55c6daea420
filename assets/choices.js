// This browser's choices. Each tab has its own, and a new tab starts from the latest.
(() => {
  const KEY = "mse-workshop-view";
  const LASTING = ["my.name", "my.code", "my.follow", "my.damage"];
  const mse = (window.mse = window.mse || {});

  function load() {
    try {
      const view = JSON.parse(sessionStorage.getItem(KEY) || localStorage.getItem(KEY));
      return view && view.constructor === Object ? view : {};
    } catch {
      return {};
    }
  }

  function save() {
    try {
      const text = JSON.stringify({ ...mse.view, "my.key": undefined });
      for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, text);
    } catch {
      // Without storage the choices last until the page is reloaded.
    }
  }

  mse.view = load();
  mse.tab = Math.random().toString(36).slice(2);
  mse.epoch = 0;

  /** Set one choice. Returns whether that changed anything. */
  mse.choose = (name, value) => {
    if (JSON.stringify(mse.view[name]) === JSON.stringify(value)) return false;
    mse.view[name] = value;
    save();
    return true;
  };

  // A box reports a moment after the last keystroke, and a button may be pressed before that.
  let typed = null;
  document.addEventListener("input", ({ target }) => {
    const boxed = target.matches("input[id^='{']:not([type=checkbox], [role]), textarea[id^='{']");
    if (!boxed || target.hasAttribute("aria-haspopup")) return;
    const { choice, via, scale } = JSON.parse(target.id);
    const number = Number((parseFloat(target.value.replace(",", ".")) / scale).toPrecision(12));
    const value = via === "box" || via === "optional" ? number : target.value;
    if (via === "optional" && !target.value) typed = { choice, value: undefined };
    else typed = Number.isNaN(value) ? null : { choice, value };
  });
  mse.reported = (name) => typed?.choice === name && (typed = null);

  /** The choices, with whatever is still being typed. */
  mse.latest = () => (typed ? { ...mse.view, [typed.choice]: typed.value } : mse.view);

  /** Forget all that belongs to one workshop. */
  mse.reset = () => {
    const kept = LASTING.filter((name) => name in mse.view);
    mse.view = Object.fromEntries(kept.map((name) => [name, mse.view[name]]));
    mse.epoch += 1;
    save();
  };

  /** Change choices other than through their controls, which must then be rebuilt. */
  mse.rechoose = (choices, forget = []) => {
    for (const name of Object.keys(mse.view)) {
      if (forget.some((start) => name.startsWith(start))) delete mse.view[name];
    }
    Object.assign(mse.view, choices);
    if (forget.length || Object.keys(choices).length) mse.epoch += 1;
    save();
  };
})();
