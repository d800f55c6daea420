// A person's share of the quota. It is kept apart from the choices, which go to the server with
// every request, and only this script reads it. The other half is features/livelihoods/card.py.
(() => {
  const mse = (window.mse = window.mse || {});
  const KEY = "mse-workshop-shares";
  const holders = document.getElementsByTagName("fieldset");
  const amounts = document.getElementsByTagName("data");

  /** Percentages as they were typed, by stock and fleet. */
  const shares = (() => {
    try {
      return new Map(JSON.parse(localStorage.getItem(KEY)));
    } catch {
      return new Map();
    }
  })();

  function keep(name, text) {
    if (text) shares.set(name, text);
    else shares.delete(name);
    try {
      localStorage.setItem(KEY, JSON.stringify([...shares]));
    } catch {
      // Without storage the share lasts until the page is reloaded.
    }
  }

  /** A fraction, or NaN. Either decimal mark will do, since no share has thousands. */
  function fraction(text = "") {
    const percent = Number(/^(\d*[.,]?\d*)\s*%?$/.exec(text)?.[1].replace(",", "."));
    return percent > 0 && percent <= 100 ? percent / 100 : NaN;
  }

  function write(element, text) {
    if (element.textContent !== text) element.textContent = text;
  }

  /** The box is not one of Dash's, so that no callback can ever be given its value. */
  function furnish(holder) {
    const { share, label, hint, refusal } = holder.dataset;
    if (holder.madeFor !== share) {
      const box = mse.make("input", { inputMode: "decimal", autocomplete: "off", maxLength: 12 });
      box.value = shares.get(share) ?? "";
      box.oninput = () => {
        keep(share, box.value.trim());
        fill();
      };
      const field = mse.make("label", { textContent: label });
      field.append(box);
      holder.replaceChildren(field, mse.make("small"));
      holder.madeFor = share;
    }
    const refused = shares.has(share) && Number.isNaN(fraction(shares.get(share)));
    holder.querySelector("input").setAttribute("aria-invalid", refused);
    write(holder.lastChild, refused ? refusal : hint);
  }

  function fill() {
    const holder = [...holders].find((one) => one.dataset.share);
    if (holder) furnish(holder);
    if (!amounts.length) return;
    const share = fraction(shares.get(holder?.dataset.share));
    const notation = new Intl.NumberFormat(document.documentElement.lang, { maximumSignificantDigits: 3 });
    for (const amount of amounts) {
      // While another fleet's figures are on their way, these are not the ones that it is a share of.
      const known = share && amount.closest("[data-whole]").dataset.whole === holder.dataset.share;
      write(amount, known ? notation.format(share * amount.value) : "?");
    }
  }

  const watched = { childList: true, subtree: true, attributeFilter: ["value", "data-share", "data-whole"] };
  new MutationObserver(fill).observe(document.body, watched);
})();
