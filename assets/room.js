// In a shared workshop: asks the server for news, and follows the facilitator's screen.
(() => {
  const mse = (window.mse = window.mse || {});
  const POLL_MS = 400;
  // Participants hold back, so that the projector is drawn first and the server is not swamped.
  const DELAY_MS = { revision: [200, 1200], contributions: [1500, 4000], screen: [0, 400] };

  let drawn = null;
  let followed = "";
  let timer = null;

  function later(kind, work) {
    const [least, most] = drawn.facilitator ? [0, 0] : DELAY_MS[kind];
    timer ??= setTimeout(() => ((timer = null), work()), least + Math.random() * (most - least));
  }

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

  function follow(screen) {
    if (!following()) return;
    followed = screen.stamp;
    const own = Object.entries(mse.view).filter(([name]) => /^(my|seen)\./.test(name));
    mse.reset();
    mse.rechoose({ ...screen.view, ...Object.fromEntries(own) });
    mse.go(screen.path, false);
  }

  async function listen() {
    if (!following()) followed = "";
    if (!drawn?.shared || document.hidden) return;
    const query = following() ? `?followed=${followed}` : "";
    const news = await mse.get(`/api/news${query}`, 5000);
    const watching = drawn.facilitator || mse.watching;
    if (news.screen) {
      later("screen", () => follow(news.screen));
    } else if (news.workshop !== drawn.workshop || news.revision > drawn.revision) {
      later("revision", mse.refresh);
    } else if (watching && news.contributions > drawn.contributions) {
      later("contributions", mse.refresh);
    }
  }

  (async () => {
    for (;;) {
      await listen().catch(() => {});
      await new Promise((resume) => setTimeout(resume, POLL_MS));
    }
  })();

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
