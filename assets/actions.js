// Buttons that do something: each names an action in web/slots.py, or a figure to download.
(() => {
  const mse = (window.mse = window.mse || {});
  const NOTICE_MS = 7000;
  let noticeTimer;

  mse.notify = (text, bad = false) => {
    const notice = document.getElementById("notice");
    notice.textContent = text;
    notice.classList.toggle("bad", bad);
    clearTimeout(noticeTimer);
    noticeTimer = setTimeout(() => (notice.textContent = ""), bad ? 2 * NOTICE_MS : NOTICE_MS);
  };

  /** Post the choices to a route, waiting while its simulations run. Throws what to tell the user. */
  mse.call = async (route, target = "") => {
    const body = JSON.stringify({ view: mse.view, tab: mse.tab, target });
    for (;;) {
      const headers = { "Content-Type": "application/json" };
      const response = await fetch(route, { method: "POST", headers, body }).catch(() => null);
      if (response?.status === 200) return response;
      const answer = await response?.json().catch(() => null);
      if (!answer?.wait) throw new Error(answer?.error || mse.words.unsent);
      mse.notify(answer.wait);
      await new Promise((resume) => setTimeout(resume, 500));
    }
  };

  async function act({ action, target }) {
    const reply = await (await mse.call(`/api/action/${action}`, target)).json();
    mse.rechoose(reply.choose, reply.forget);
    mse.notify(reply.notice);
    if (reply.go) window.scrollTo(0, 0);
    if (reply.go && reply.go !== location.pathname) {
      window.dash_clientside.set_props("_pages_location", { href: reply.go });
    } else {
      mse.redraw();
    }
  }

  async function download({ download: chart, format }) {
    const { figure, name } = await (await mse.call("/api/figure", chart)).json();
    const { width, height } = figure.layout;
    const scale = format === "png" ? 3 : 1;
    const href = await Plotly.toImage(figure, { format, width, height, scale });
    Object.assign(document.createElement("a"), { href, download: `${name}.${format}` }).click();
  }

  document.addEventListener("click", async (event) => {
    for (const open of document.querySelectorAll("details:is(.help, .menu)[open]")) {
      if (!open.contains(event.target)) open.open = false;
    }
    const button = event.target.closest("[data-action], [data-download]");
    if (!button || button.ariaBusy === "true") return;
    button.ariaBusy = "true";
    try {
      await (button.dataset.action ? act : download)(button.dataset);
    } catch (error) {
      mse.notify(error.message, true);
    } finally {
      button.ariaBusy = null;
    }
  });
})();
