// Keeps the page in step with the choices: asks for drawings, follows simulations, dims what is
// out of date, and asks again when an answer goes missing. The other half is server/draw.py.
(() => {
  const mse = (window.mse = window.mse || {});
  const REDRAW_GAP_MS = 450; // between provisional drawings
  const SILENCE_MS = 2500; // without news of running simulations
  const NO_ANSWER_MS = 4000; // doubles with each miss, so that a slow network is not swamped
  const ENQUIRY_MS = 15000;
  const RETRY_MS = 2000;
  const ECHO_MS = 2000;

  // `trouble` says why no drawing comes. `failed` means that the last request has surely ended.
  const state = { stamp: 0, have: {}, report: null, askedAt: 0, heardAt: 0, misses: 0, trouble: "" };
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const slots = () => [...document.querySelectorAll("[data-slot]")];
  const now = () => performance.now();

  /** A chart is hidden until it is known to apply, but is first drawn at the width it will have. */
  function widthOf(slot) {
    const around = slot.closest("figure[hidden]")?.parentElement;
    if (!around) return slot.clientWidth;
    const { paddingLeft, paddingRight } = getComputedStyle(around);
    return around.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
  }

  function sizes() {
    const found = {};
    for (const slot of document.querySelectorAll(".canvas")) {
      const top = slot.getBoundingClientRect().top + window.scrollY;
      const fitted = Number(slot.dataset.height) * Math.max(window.innerHeight / 720, 1);
      const height = fitted || Math.max(window.innerHeight - top - 10, 420);
      const phone = window.innerWidth < 700;
      const shown = phone ? Number(slot.dataset.height) || 420 : height;
      found[slot.dataset.slot] = [Math.floor(widthOf(slot)), Math.floor(shown)];
    }
    return found;
  }

  /** `changed` means that what is on the screen no longer matches the choices.
   * Controls that have changed come first and alone, unless they have `justCome`. */
  function ask(changed, justCome = false) {
    if (!document.querySelector("[data-page]")) return;
    Object.assign(state, { asking: true, askedAt: now(), sizes: sizes(), news: false, failed: false });
    if (changed) Object.assign(state, { outdated: true, following: false });
    state.stamp += 1;
    const font = parseFloat(getComputedStyle(document.documentElement).fontSize) - 1;
    const { stamp, have } = state;
    const { tab, epoch } = mse;
    const view = JSON.parse(JSON.stringify(mse.view));
    const place = location.pathname + (location.search.match(/^\?chart=[\w-]+$/)?.[0] ?? "");
    const path = state.outdated && /^\/[\w-]*$/.test(location.pathname) ? place : null;
    const still = justCome ? [] : slots().filter((slot) => !slot.classList.contains("live"));
    const controls = still.map((slot) => slot.dataset.slot);
    const data = { stamp, tab, view, epoch, have, controls, path, sizes: state.sizes, font };
    setProps("wanted", { data });
    show();
  }
  mse.redraw = () => ask(true);
  mse.refresh = () => state.asking || ask(false);

  function painted(slot) {
    if (!slot.classList.contains("canvas")) return true;
    const plot = slot.querySelector(".js-plotly-plot");
    return plot?.layout?.meta === state.have[slot.dataset.slot];
  }

  function write(id, text) {
    const element = document.getElementById(id);
    if (element && element.textContent !== text) element.textContent = text;
  }

  function show() {
    const report = state.report;
    let settled = true;
    for (const slot of slots()) {
      const figure = slot.closest("figure");
      if (figure && report) figure.hidden = report.absent.includes(slot.dataset.slot);
      if (figure?.hidden) continue;
      const stale = state.outdated || !report || report.stale.includes(slot.dataset.slot);
      const behind = stale || !painted(slot);
      slot.classList.toggle("stale", stale || (behind && slot.classList.contains("stale")));
      settled &&= !behind;
    }
    const fresh = report && !state.outdated;
    let phase = settled && !state.asking ? "ready" : "updating";
    if (fresh && report.follow) phase = "working";
    if (state.trouble || (fresh && report.error)) phase = "stopped";
    document.body.dataset.state = phase;
    write("status-text", mse.words[state.busy && !state.trouble ? "busy" : phase]);
    write("alert", state.trouble || report?.error || report?.warning || "");
    const bar = document.getElementById("status-bar");
    if (bar && phase === "working") [bar.max, bar.value] = [state.progress[1], state.progress[0]];
    if (phase === "updating" && !state.asking && !state.painting) {
      state.painting = true;
      requestAnimationFrame(() => {
        state.painting = false;
        show();
      });
    }
  }

  // Dash tells nobody why a callback failed, so its requests for drawings are watched on their way.
  const send = window.fetch.bind(window);
  let awaited = new AbortController();
  window.fetch = async (address, request) => {
    const drawing = typeof request?.body === "string" && request.body.includes('"id":"wanted"');
    if (!drawing) return send(address, request);
    const [{ stamp }, { signal }] = [state, awaited];
    const response = await send(address, { ...request, signal }).catch(() => null);
    if (response?.ok) return response;
    const trouble = (await mse.complaint(response)) || mse.words.offline;
    if (stamp === state.stamp) {
      Object.assign(state, { trouble, failed: true, busy: false });
      show();
    }
    return new Response(null, { status: 204 }); // to Dash, "nothing has changed"
  };

  function askAgain() {
    // Dash hands on no later drawing while an earlier request is open.
    awaited.abort();
    awaited = new AbortController();
    state.misses += 1;
    state.following = false;
    ask(false);
  }

  /** A drawing is late. Asking for it again would only add to the work of a busy server. */
  async function enquire() {
    const { stamp } = state;
    state.enquiring = true;
    const answer = await mse.get(`/api/drawing?tab=${mse.tab}`, ENQUIRY_MS).catch(() => null);
    Object.assign(state, { enquiring: false, enquiredAt: now() });
    if (stamp !== state.stamp || !state.asking || state.failed) return;
    Object.assign(state, { busy: Boolean(answer), trouble: answer ? "" : mse.words.silent });
    // A drawing that has just ended may still be on its way.
    if (answer?.drawing || (answer && state.enquiredAbout !== stamp)) show();
    else askAgain();
    state.enquiredAbout = answer?.drawing ? null : stamp;
  }

  function watch() {
    if (!mse.words) return;
    const report = state.report;
    const waited = now() - state.askedAt;
    if (state.asking) {
      const quiet = Math.min(waited, now() - (state.enquiredAt ?? 0));
      if (state.failed) {
        if (waited > RETRY_MS) askAgain();
      } else if (!state.enquiring && quiet > NO_ANSWER_MS * Math.min(2 ** state.misses, 3)) {
        enquire();
      }
    } else if (report?.retry && waited > RETRY_MS) {
      ask(false);
    } else if (report?.follow && !report.error) {
      if (now() - state.heardAt > SILENCE_MS) {
        state.following = false;
        ask(false);
      } else if (state.news && (!state.following || waited > state.gap)) {
        ask(false);
      }
    }
  }

  // A slider and its box copy each other. A copy that reports late must not undo a newer value.
  let echoes = [];
  function isEcho({ choice, via }, value) {
    echoes = echoes.filter((echo) => now() - echo.at < ECHO_MS);
    const found = echoes.findIndex((e) => e.choice === choice && e.via === via && e.value === value);
    if (found >= 0) echoes.splice(0, found + 1);
    return found >= 0;
  }

  function chose() {
    let changed = false;
    for (const { prop_id: source, value } of window.dash_clientside.callback_context.triggered) {
      if (!source.startsWith("{") || value === null || value === undefined) continue;
      const id = JSON.parse(source.slice(0, source.lastIndexOf(".")));
      const before = changed;
      mse.reported(id.choice);
      if (id.toggle) {
        changed = mse.choose(id.toggle, value) || changed;
      } else if (id.via === "optional") {
        const typed = value === "" ? undefined : Number((value / id.scale).toPrecision(12));
        if (!Number.isNaN(typed)) changed = mse.choose(id.choice, typed) || changed;
      } else if (id.via === "box" || id.via === "slider") {
        if (value === "" || Number.isNaN(Number(value))) continue;
        if (isEcho(id, Number(value))) continue;
        if (!mse.choose(id.choice, Number((value / id.scale).toPrecision(12)))) continue;
        changed = true;
        if (document.querySelector(`[data-choice="${CSS.escape(id.choice)}"]`)) {
          const twin = { ...id, via: id.via === "box" ? "slider" : "box" };
          echoes.push({ ...twin, value: Number(value), at: now() });
          setProps(twin, { value: Number(value) });
        }
      } else if (mse.choose(id.choice, value) && id.via !== "quiet") {
        changed = true;
      }
      if (changed && !before && !(id.toggle ?? id.choice).startsWith("my.")) mse.explore();
    }
    if (changed) ask(true);
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.screen = {
    chose,
    opened(page) {
      Object.assign(mse, { words: page.words, terms: page.terms, watching: page.watching });
      mse.rechoose(page.choose);
      document.documentElement.lang = page.language;
      document.title = `${page.title} · MSE Workshop`;
      Object.assign(state, { have: {}, report: null });
      requestAnimationFrame(() => ask(true));
      return window.dash_clientside.no_update;
    },
    drawn(report) {
      if (!report) return;
      state.have = { ...state.have, ...report.have };
      if (report.stamp !== state.stamp) {
        // This answer replaced what the newer request took to be on the screen.
        if (state.asking) ask(state.outdated);
        return;
      }
      Object.assign(state, { misses: 0, trouble: "", busy: false });
      if (report.more) {
        mse.seated(report.seat);
        // Once the controls are in place, the charts' sizes are known.
        setTimeout(() => report.stamp === state.stamp && ask(false, true), 20);
        for (const delay of [0, 150]) setTimeout(mse.refocus, delay);
        return;
      }
      const took = now() - state.askedAt;
      Object.assign(state, { report, progress: report.progress, heardAt: now() });
      Object.assign(state, { asking: false, outdated: false, gap: Math.max(REDRAW_GAP_MS, 3 * took) });
      if (report.follow && !report.error && !state.following) {
        state.following = true;
        setProps("waiting", { data: { ...report.follow, stamp: state.stamp } });
      }
      show();
      mse.seated(report.seat);
      // Controls that have just appeared may have moved the charts.
      requestAnimationFrame(refit);
      for (const delay of [0, 150]) setTimeout(mse.refocus, delay);
    },
    progress(progress) {
      if (!progress) return;
      // A fraction is part of a long task, which has nothing to draw yet.
      state.news ||= Math.floor(progress[0]) > (state.report?.progress[0] ?? 0);
      Object.assign(state, { progress, heardAt: now() });
      show();
    },
    ended(stamp) {
      if (!stamp) return;
      Object.assign(state, { following: false, news: true });
      watch();
    },
  };

  function refit() {
    const moved = Object.entries(sizes()).some(([name, [width, height]]) => {
      const [oldWidth, oldHeight] = state.sizes?.[name] ?? [0, 0];
      return Math.abs(width - oldWidth) > 2 || Math.abs(height - oldHeight) > 24;
    });
    if (moved && !state.asking && !state.report?.error) ask(false);
  }

  let resizing;
  window.addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(refit, 200);
  });
  window.addEventListener("online", () => state.asking && ask(false));
  setInterval(watch, 100);
})();
