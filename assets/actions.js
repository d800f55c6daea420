// Buttons that do something: each names an action (ui/slots.py) or a download (ui/exhibits.py).
(() => {
  const mse = (window.mse = window.mse || {});
  const NOTICE_MS = 7000;
  let noticeTimer;

  mse.notify = (text, bad = false, lasting = false) => {
    const notice = document.getElementById("notice");
    notice.textContent = text;
    notice.classList.toggle("bad", bad);
    clearTimeout(noticeTimer);
    if (lasting) return;
    noticeTimer = setTimeout(() => (notice.textContent = ""), bad ? 2 * NOTICE_MS : NOTICE_MS);
  };

  /** What to say about an answer that is no success. Empty if it did not come from the server. */
  mse.complaint = async (response) => {
    // A proxy gives these when the server behind it is away.
    if (!response || [502, 503, 504].includes(response.status)) return "";
    const answer = await response.json().catch(() => null);
    return answer?.error || `${mse.words.fault} (HTTP ${response.status})`;
  };

  /** Fetch some JSON, or give up after a time. */
  mse.get = async (route, milliseconds, limit = new AbortController()) => {
    const timer = setTimeout(() => limit.abort(), milliseconds);
    try {
      const response = await fetch(route, { signal: limit.signal });
      if (!response.ok) throw new Error(`HTTP ${response.status}`);
      return await response.json();
    } finally {
      clearTimeout(timer);
    }
  };

  const callFor = (target = "") => JSON.stringify({ view: mse.latest(), tab: mse.tab, target });

  /** As `fetch`, which cannot tell how much of a large file has gone. */
  const sendWithProgress = (route, { body }) =>
    new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.upload.onprogress = ({ loaded, total }) => {
        const sending = `${mse.words.sending} ${Math.floor((100 * loaded) / total)}%`;
        mse.notify(loaded < total ? sending : mse.words.reading, false, true);
      };
      request.onload = () => resolve(new Response(request.response, { status: request.status }));
      request.onerror = request.onabort = reject;
      request.open("POST", route);
      request.send(body);
    });

  /** Post a call and any files, waiting while its simulations run. Throws what to tell the user. */
  async function post(route, call, files, send = fetch) {
    let request = { headers: { "Content-Type": "application/json" }, body: call };
    if (files) {
      request = { body: new FormData() };
      request.body.append("call", call);
      for (const [name, file] of files) request.body.append("file", file, name);
    }
    for (;;) {
      const response = await send(route, { method: "POST", ...request }).catch(() => null);
      if (response?.status === 200) return response;
      if (response?.status !== 202) throw new Error((await mse.complaint(response)) || mse.words.unsent);
      mse.notify((await response.json()).wait);
      await new Promise((resume) => setTimeout(resume, 500));
    }
  }

  mse.go = (path, toTop = true) => {
    const elsewhere = path && path !== location.pathname + location.search;
    if (elsewhere || (path && toTop)) window.scrollTo(0, 0);
    if (elsewhere) {
      window.dash_clientside.set_props("address", { href: new URL(path, location.href).href });
    } else {
      mse.redraw();
    }
  };

  async function act({ action, target }, files) {
    const send = files && sendWithProgress;
    const reply = await (await post(`/api/action/${action}`, callFor(target), files, send)).json();
    if (reply.reset) mse.reset();
    if (Object.keys(reply.choose).some((name) => !name.startsWith("my."))) mse.explore();
    mse.rechoose(reply.choose, reply.forget);
    mse.notify(reply.notice);
    if (reply.dialog.length) mse.dialog(reply.dialog);
    mse.go(reply.go);
  }

  function upload(button) {
    const { accept } = button.dataset;
    const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    if (accept !== "*") input.accept = accept;
    input.onchange = () => {
      const files = [...input.files].map((file) => [file.name, file]);
      attempt(button, () => act(button.dataset, files));
    };
    input.click();
  }

  /** A dropped file, or a folder's files. A model's folder stands for its report. */
  async function filesOf([entry, file]) {
    if (!entry?.isDirectory) return [[file.name, file]];
    const ask = (owner, method) => new Promise((resolve, reject) => owner[method](resolve, reject));
    const reader = entry.createReader();
    const inside = [];
    for (let more; (more = await ask(reader, "readEntries")).length; ) inside.push(...more);
    const report = inside.find(({ name }) => /^report\.sso(\.gz)?$/i.test(name));
    if (report) return [[`${entry.name} ${report.name}`, await ask(report, "file")]];
    const plain = inside.filter(({ isFile, name }) => isFile && !name.startsWith("."));
    return Promise.all(plain.map(async (one) => [one.name, await ask(one, "file")]));
  }

  // Dropped files go to the page's own upload button, and otherwise make a fishery.
  const bringsFiles = (event) => event.dataTransfer?.types.includes("Files");
  document.addEventListener("dragover", (event) => bringsFiles(event) && event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!bringsFiles(event)) return;
    event.preventDefault();
    const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
    const dropped = items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);
    const button = document.querySelector("main [data-accept]");
    attempt(button ?? document.querySelector("main"), async () => {
      const files = (await Promise.all(dropped.map(filesOf))).flat();
      await act(button?.dataset ?? { action: "upload-stock" }, files);
    });
  });

  async function picture({ name, figure, options }) {
    const { width, height } = figure.layout;
    const image = await Plotly.toImage(figure, { ...options, width, height, imageDataOnly: true });
    const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    return [name, new Blob([options.format === "png" ? bytes(image) : image])];
  }

  async function download({ download: kind, target }) {
    // One call for both steps, so that choices made meanwhile cannot mix into the file.
    const call = callFor(target);
    const { name, pictures } = await (await post(`/api/pictures/${kind}`, call)).json();
    const files = [];
    for (const order of pictures) {
      mse.notify(`${mse.words.drawing} ${files.length + 1}/${pictures.length}`);
      files.push(await picture(order));
    }
    const href = URL.createObjectURL(await (await post(`/api/file/${kind}`, call, files)).blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    mse.notify("");
  }

  async function attempt(element, work) {
    if (element.hasAttribute("aria-busy")) return;
    element.setAttribute("aria-busy", "true");
    try {
      await work();
    } catch (error) {
      mse.notify(error.message, true);
    } finally {
      element.removeAttribute("aria-busy");
    }
  }

  // A double tap's second half is not meant for whatever the first half has put under the finger.
  let tapped = "";
  function stopSecondTap(event) {
    const control = event.target.closest("button, a");
    const name = control?.dataset.action ? `${control.dataset.action} ${control.dataset.target}` : "";
    if (event.detail < 2) {
      tapped = name;
    } else if (control && tapped && name !== tapped) {
      event.preventDefault();
      event.stopImmediatePropagation();
    }
  }
  document.addEventListener("click", stopSecondTap, true);

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-action], [data-download]");
    if (!button || (button.dataset.confirm && !window.confirm(button.dataset.confirm))) return;
    if (button.dataset.accept) return upload(button);
    attempt(button, () => (button.dataset.action ? act : download)(button.dataset));
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Enter" || target.tagName !== "INPUT") return;
    target.closest(".card")?.querySelector("button.default")?.click();
  });

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.actions = {
    /** A point on a chart may carry an action and its target. */
    clicked() {
      for (const { value } of window.dash_clientside.callback_context.triggered) {
        const [action, target] = value?.points?.[0]?.customdata ?? [];
        if (action) attempt(document.querySelector("main"), () => act({ action, target }));
      }
    },
  };
})();
