// Keeps the page in step with the choices: asks for drawings, follows simulations, dims what is
// out of date, and asks again when an answer goes missing. The other half is server/draw.py.
(() => {
  const mse = (window.mse = window.mse || {});
  const REDRAW_GAP_MS = 450; // between provisional drawings
  const SILENCE_MS = 2500; // without news of running simulations
  const NO_ANSWER_MS = 4000; // doubles with each miss, so that a slow network is not swamped
  const ENQUIRY_MS = 15000;
  const RETRY_MS = 2000;
  const LONG_MS = 1000; // after which a stale figure fades further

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

  /** Results that are out of sight are not drawn. Controls are, so that a menu opens at once. */
  const isFolded = (slot) =>
    slot.classList.contains("live") && Boolean(slot.closest("details:not([open]), [data-when][hidden]"));

  function unfold() {
    for (const part of document.querySelectorAll("[data-when]")) {
      const { when, value, options } = part.dataset;
      const known = options.split(" ");
      part.hidden = value !== (known.includes(mse.view[when]) ? mse.view[when] : known[0]);
    }
  }

  /** The height of what must stay on the screen under a chart. */
  function heightBelow(slot) {
    const own = slot.getBoundingClientRect();
    const boxes = [...document.querySelectorAll("[data-below], .doubts")].map((one) => one.getBoundingClientRect());
    const under = (box) => box.top >= own.top && box.left < own.right && box.right > own.left;
    return boxes.filter(under).reduce((sum, box) => sum + box.height, 0);
  }

  function sizes() {
    const found = {};
    const phone = window.innerWidth < 700;
    for (const slot of [...document.querySelectorAll(".canvas")].filter((one) => !isFolded(one))) {
      const top = slot.getBoundingClientRect().top + window.scrollY;
      const fixed = Number(slot.dataset.height) * (phone ? 1 : Math.max(window.innerHeight / 720, 1));
      const left = window.innerHeight - top - heightBelow(slot) - (phone ? 16 : 6);
      const height = fixed || (phone && !slot.closest(".bench") ? 420 : Math.max(left, phone ? 200 : 290));
      found[slot.dataset.slot] = [Math.floor(widthOf(slot)), Math.floor(height)];
    }
    return found;
  }

  /** `changed` means that what is on the screen no longer matches the choices.
   * Controls that have changed come first and alone, unless they have `justCome`. */
  function ask(changed, justCome = false) {
    if (!document.querySelector("[data-page]")) return;
    unfold();
    // A chart keeps its size for as long as a slider is held.
    if (!mse.held || !state.sizes) state.sizes = sizes();
    Object.assign(state, { asking: true, askedAt: now(), news: false, failed: false });
    // Under a moving slider, one setting is seen through to its results before the next is sent.
    if (changed || !(mse.held && state.again === "changed")) {
      state.view = JSON.stringify({ ...mse.view, "seen.held": Boolean(mse.held) });
      state.again = null;
    }
    if (changed) Object.assign(state, { outdated: true, following: false });
    state.stamp += 1;
    const font = parseFloat(getComputedStyle(document.documentElement).fontSize) - 1;
    const { stamp, have } = state;
    const { tab, epoch } = mse;
    const view = JSON.parse(state.view);
    const place = location.pathname + (location.search.match(/^\?chart=[\w-]+$/)?.[0] ?? "");
    const path = state.outdated && /^\/[\w-]*$/.test(location.pathname) ? place : null;
    const still = justCome ? [] : slots().filter((slot) => !slot.classList.contains("live"));
    const controls = still.map((slot) => slot.dataset.slot);
    const folded = slots().filter(isFolded).map((slot) => slot.dataset.slot);
    const data = { stamp, tab, view, epoch, have, controls, folded, path, sizes: state.sizes, font };
    setProps("wanted", { data: { ...data, patches: true, as_projector: state.asProjector } });
    show();
  }

  const simulating = ({ report }) =>
    report?.follow && !report.error && report.stale.some((name) => !report.folded.includes(name));

  /** A new request discards the answer to the last, so a dragged slider waits for each in turn. */
  mse.redraw = () => {
    if (!(mse.held && (state.asking || simulating(state)))) return ask(true);
    Object.assign(state, { again: "changed", outdated: true });
    show();
  };
  mse.refresh = () => {
    if (state.again === "changed" && !mse.held) ask(true);
    else if (state.asking) state.again ??= "same";
    else ask(false);
  };

  function painted(slot) {
    if (!slot.classList.contains("canvas")) return true;
    const plot = slot.querySelector(".js-plotly-plot");
    return plot?.layout?.meta?.join("") === state.have[slot.dataset.slot];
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
      const main = figure && !slot.closest("figcaption") && !report?.folded.includes(slot.dataset.slot);
      if (main && report) figure.hidden = report.absent.includes(slot.dataset.slot);
      if (figure?.hidden || isFolded(slot)) continue;
      const awaited = !report || report.stale.includes(slot.dataset.slot);
      const stale = state.outdated || awaited;
      const behind = stale || !painted(slot);
      const late = state.asking && now() - state.askedAt > LONG_MS;
      slot.classList.toggle("awaited", stale && (awaited || late));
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
    // A patch made for the last page would break this page's blank figure of the same name.
    if (stamp <= state.leftAt) return new Response(null, { status: 204 });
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

  /** A patch that landed on another figure than it was made for leaves the wrong fingerprint. */
  function forgetMisdrawn() {
    const meta = (slot) => slot.querySelector(".js-plotly-plot")?.layout?.meta;
    const wrong = slots().filter((slot) => !isFolded(slot) && meta(slot) && !painted(slot));
    for (const slot of wrong) state.have = { ...state.have, [slot.dataset.slot]: "" };
    return wrong.length > 0;
  }

  function watch() {
    if (!mse.words) return;
    const report = state.report;
    const waited = now() - state.askedAt;
    if (state.asking) {
      if (waited > LONG_MS) show();
      const quiet = Math.min(waited, now() - (state.enquiredAt ?? 0));
      if (state.failed) {
        if (waited > RETRY_MS) askAgain();
      } else if (!state.enquiring && quiet > NO_ANSWER_MS * Math.min(2 ** state.misses, 3)) {
        enquire();
      }
    } else if (report && now() - state.drawnAt > RETRY_MS && forgetMisdrawn()) {
      ask(false);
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

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.screen = {
    opened(page) {
      Object.assign(mse, { words: page.words, terms: page.terms, watching: page.watching });
      state.asProjector = page.as_projector;
      mse.rechoose(page.choose);
      // The report includes what the workshop looked at.
      const opened = Array.isArray(mse.view.opened) ? mse.view.opened : [];
      if (page.path) mse.choose("opened", [...new Set([...opened, page.path])]);
      document.documentElement.lang = page.language;
      document.title = `${page.title} · MSE Workshop`;
      Object.assign(state, { have: {}, report: null, sizes: null, leftAt: state.stamp });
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
      for (const [name, value] of Object.entries(report.seen)) mse.choose(name, value);
      Object.assign(state, { report, progress: report.progress, heardAt: now(), drawnAt: now() });
      Object.assign(state, { asking: false, outdated: state.again === "changed" });
      state.gap = mse.held ? 0 : Math.max(REDRAW_GAP_MS, 3 * took);
      if (report.follow && !report.error && !state.following) {
        state.following = true;
        setProps("waiting", { data: { ...report.follow, stamp: state.stamp } });
      }
      show();
      mse.seated(report.seat);
      if (state.again === "same") ask(false);
      else if (state.again) mse.redraw();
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
    if (moved && !mse.held && !state.asking && !state.report?.error) ask(false);
  }

  let resizing;
  window.addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(refit, 200);
  });
  const opened = ({ target }) => target.open && target.querySelector(".live") && mse.refresh();
  document.addEventListener("toggle", opened, true);
  window.addEventListener("online", () => state.asking && ask(false));
  setInterval(watch, 100);
})();
