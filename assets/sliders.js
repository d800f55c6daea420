// Controls tell the choices what they hold. A slider, its box and a corner of the rule's picture
// all stand for one choice, and copy each other. The other half is ui/sliders.py.
(() => {
  const mse = (window.mse = window.mse || {});
  const ECHO_MS = 2000;
  const GRIP_PX = 24;
  const tidy = (value) => Number(value.toPrecision(12));
  const holderOf = (choice) => document.querySelector(`[data-choice="${CSS.escape(choice)}"]`);

  // A copy that reports late must not undo a newer value.
  let echoes = [];
  const echoOf = ({ choice, via }, value) => `${choice} ${via} ${value}`;
  function isEcho(id, value) {
    echoes = echoes.filter((echo) => performance.now() - echo.at < ECHO_MS);
    const found = echoes.findIndex((echo) => echo.text === echoOf(id, value));
    if (found >= 0) echoes = echoes.filter((echo, i) => i > found || !echo.text.startsWith(echoOf(id, "")));
    return found >= 0;
  }

  // A box reports each value again a moment later, and so may write an old one over a newer copy.
  // Until somebody types in it, it only shows what it was given. Each choice has its copy's epoch.
  const given = new Map();
  const typedIn = ({ target }) => {
    if (target.matches("input")) given.delete(target.closest("[data-choice]")?.dataset.choice);
  };
  for (const event of ["keydown", "input"]) document.addEventListener(event, typedIn, true);

  function copyTo(id, value) {
    if (id.via === "box") given.set(id.choice, mse.epoch);
    else echoes.push({ text: echoOf(id, value), at: performance.now() });
    window.dash_clientside.set_props(id, { value });
  }

  /** Set a choice from a value as it is shown, and show it on all controls but the `source`. */
  function slide(choice, shown, scale, source) {
    if (!mse.choose(choice, tidy(shown / scale))) return false;
    const holder = holderOf(choice);
    const both = holder?.closest("[data-range]")?.dataset.range;
    if (holder && source !== "box") copyTo({ choice, via: "box", scale }, shown);
    if (both && source !== "range") {
      const boxed = (name) => parseFloat(holderOf(name).querySelector("input").value.replace(",", "."));
      const ends = both.split("|").map((name) => (name === choice ? shown : boxed(name)));
      if (ends[0] < ends[1]) copyTo({ choice: both, via: "range", scale }, ends);
    } else if (holder && !both && source !== "slider") {
      copyTo({ choice, via: "slider", scale }, shown);
    }
    return true;
  }

  /** Returns whether the page must be drawn again. */
  function take(id, value) {
    const { choice, via, scale } = id;
    if (id.toggle) return mse.choose(id.toggle, value);
    if (via === "optional") {
      const typed = value === "" ? undefined : tidy(value / scale);
      return !Number.isNaN(typed) && mse.choose(choice, typed);
    }
    if (via === "range") {
      const moved = (name, i) => slide(name, tidy(value[i]), scale, via);
      return !isEcho(id, value) && choice.split("|").map(moved).includes(true);
    }
    if (via === "box" && given.get(choice) === mse.epoch) {
      const shown = tidy(mse.view[choice] * scale);
      if (tidy(Number(value)) !== shown) copyTo(id, shown);
      return false;
    }
    if (via === "box" || via === "slider") {
      if (value === "" || Number.isNaN(Number(value)) || isEcho(id, Number(value))) return false;
      return slide(choice, Number(value), scale, via);
    }
    return mse.choose(choice, value) && via !== "quiet";
  }

  function chose() {
    let changed = false;
    for (const { prop_id: source, value } of window.dash_clientside.callback_context.triggered) {
      if (!source.startsWith("{") || value === null || value === undefined) continue;
      const id = JSON.parse(source.slice(0, source.lastIndexOf(".")));
      mse.reported(id.choice);
      if (!take(id, value)) continue;
      if (!(id.toggle ?? id.choice).startsWith("my.")) mse.explore();
      changed = true;
    }
    if (changed) mse.redraw();
  }

  /** The handle under the pointer, and how pixels turn into values. Figures have no margins. */
  function gripAt({ clientX, clientY }, target) {
    const plot = target.closest?.(".js-plotly-plot");
    const trace = plot?.data?.find((one) => one.meta?.handles);
    if (!trace) return null;
    const { left, bottom } = plot.getBoundingClientRect();
    const { width, height, xaxis, yaxis } = plot.layout;
    const line = ({ domain, range }, start, length) => {
      const [from, span] = [start + length * domain[0], length * (domain[1] - domain[0])];
      const perPixel = (range[1] - range[0]) / span;
      return { value: (at) => range[0] + (at - from) * perPixel, perPixel };
    };
    const [x, y] = [line(xaxis, left, width), line(yaxis, bottom, -height)];
    const away = trace.x.map((_, i) =>
      Math.hypot((x.value(clientX) - trace.x[i]) / x.perPixel, (y.value(clientY) - trace.y[i]) / y.perPixel),
    );
    const nearest = away.indexOf(Math.min(...away));
    return away[nearest] < GRIP_PX ? { handle: trace.meta.handles[nearest], x, y } : null;
  }

  let grip = null;
  function dragCorner(event) {
    const places = { x: grip.x.value(event.clientX), y: grip.y.value(event.clientY) };
    const moved = Object.entries(grip.handle).map(([axis, { choice, low, high, step, scale }]) => {
      const value = Math.min(Math.max(Math.round(places[axis] / scale / step) * step, low), high);
      return slide(choice, tidy(value * scale), scale, "corner");
    });
    if (!moved.includes(true)) return;
    mse.explore();
    mse.redraw();
  }

  function press(event) {
    grip = gripAt(event, event.target);
    // Plotly would take the mouse for itself.
    if (grip) event.preventDefault();
    mse.held = Boolean(grip || event.target.closest(".slider-row > [class*='Slider-root']"));
  }

  function release() {
    if (!mse.held) return;
    [grip, mse.held] = [null, false];
    mse.refresh();
  }

  document.addEventListener("pointerdown", press, true);
  document.addEventListener("touchstart", (event) => grip && event.preventDefault(), { passive: false });
  document.addEventListener("pointermove", (event) => {
    if (grip) return dragCorner(event);
    event.target.closest?.(".canvas")?.classList.toggle("gripped", Boolean(gripAt(event, event.target)));
  });
  for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, release, true);

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.sliders = { chose };
})();
