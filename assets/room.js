// In a shared workshop: asks the server for news, and follows the facilitator's screen.
(() => {
  const mse = (window.mse = window.mse || {});
  // The server holds a request until there is news, for up to 8 s (server/news.py).
  const LOST_MS = 12000;
  const GAP_MS = { held: 100, unheld: 400, failed: 1000 };
  // Participants hold back, so that the projector is drawn first and the server is not swamped.
  // In a larger crowd than this, they spread out further.
  const DELAY_MS = { revision: [200, 1200], contributions: [1500, 4000], screen: [0, 400] };
  const USUAL_CROWD = 20;

  let drawn = null;
  let heard = null;
  let followed = "";
  let screen = null;
  let listening = null;
  const timers = {};

  function later(kind, work) {
    const [least, most] = drawn.facilitator ? [0, 0] : DELAY_MS[kind];
    const spread = (most - least) * Math.max(heard.crowd / USUAL_CROWD, 1);
    const due = () => {
      timers[kind] = null;
      work();
    };
    timers[kind] ??= setTimeout(due, least + Math.random() * spread);
  }

  const watching = () =>
    drawn.facilitator || mse.watching === true || (mse.watching || []).some((name) => mse.view[name]);
  const following = () => Boolean(mse.view["my.follow"] && drawn?.shared && !drawn.facilitator);

  /** Each drawing says which workshop it shows, and as of when. */
  mse.seated = (seat) => {
    drawn = seat;
    document.body.dataset.role = seat.facilitator ? "facilitator" : "participant";
    if (mse.view["my.stock"] && mse.view["my.stock"] !== seat.stock) {
      // Sliders and scenarios of one stock mean nothing for another.
      mse.reset();
      followed = "";
      mse.redraw();
    }
    mse.choose("my.stock", seat.stock);
  };

  /** A choice of one's own ends following. */
  mse.explore = () => {
    followed = "";
    if (mse.view["my.follow"]) mse.rechoose({ "my.follow": false });
  };

  function follow() {
    if (!following()) return;
    const own = Object.entries(mse.view).filter(([name]) => /^(my|seen)\./.test(name));
    mse.reset();
    mse.rechoose({ ...screen.view, ...Object.fromEntries(own) });
    mse.go(screen.path, false);
  }

  const behind = (counter) => heard?.workshop === drawn.workshop && heard[counter] > drawn[counter];

  /** What this page knows, of all that it must hear about. Empty if it need not listen. */
  function question() {
    if (!following()) followed = "";
    if (!drawn?.shared || document.hidden) return "";
    const known = (counter) => `${counter}=${(timers[counter] && behind(counter) ? heard : drawn)[counter]}`;
    const parts = [known("workshop"), known("revision")];
    if (watching() && !timers.contributions) parts.push(known("contributions"));
    if (following()) parts.push(`followed=${followed}`);
    return parts.join("&");
  }

  /** Returns how long to wait before the next request. */
  async function listen(asked) {
    listening = { asked, stop: new AbortController() };
    const news = await mse.get(`/api/news?${asked}`, LOST_MS, listening.stop);
    heard = news;
    if (news.screen) {
      [screen, followed] = [news.screen, news.screen.stamp];
      later("screen", follow);
    }
    const moved = news.workshop !== drawn.workshop;
    if (moved || behind("revision")) later("revision", mse.refresh);
    else if (watching() && behind("contributions")) later("contributions", mse.refresh);
    // Until the page has caught up, each request is answered at once.
    const answeredAtOnce = moved || behind("revision") || (watching() && behind("contributions"));
    return GAP_MS[news.held && !answeredAtOnce ? "held" : "unheld"];
  }

  (async () => {
    for (;;) {
      const asked = question();
      const failed = () => GAP_MS[listening.dropped ? "held" : "failed"];
      const gap = asked ? await listen(asked).catch(failed) : GAP_MS.held;
      listening = null;
      await new Promise((resume) => setTimeout(resume, gap));
    }
  })();

  function listenAnew() {
    if (!listening) return;
    listening.dropped = true;
    listening.stop.abort();
  }
  setInterval(() => listening && listening.asked !== question() && listenAnew(), GAP_MS.held);
  window.addEventListener("online", listenAnew);

  document.addEventListener("click", ({ target }) => {
    if (target.closest("nav a, a.button")) mse.explore();
    const tabs = target.closest("[data-tabs]");
    tabs?.setAttribute("aria-expanded", tabs.closest("[data-page]").classList.toggle("all-tabs"));
    const code = target.closest("[data-language]")?.dataset.language;
    if (!code) return;
    document.cookie = `mse_language=${code}; path=/; max-age=34560000; samesite=lax`;
    location.reload();
  });
})();
