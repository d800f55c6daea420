// A redraw may replace the control that has the keyboard's focus. This hands the focus on.
(() => {
  const mse = (window.mse = window.mse || {});
  const CONTROLS = "button, input, textarea, summary, a, [tabindex='0']";
  let last;

  const controls = (slot) => [...slot.querySelectorAll(CONTROLS)].filter((one) => one.offsetParent);
  const label = (one) => one.getAttribute("aria-label") ?? one.textContent;
  const name = (one) => one.id || `${one.dataset.action} ${label(one)}`;

  document.addEventListener("focusin", ({ target }) => {
    const slot = target.closest("[data-slot]");
    last = slot && { target, slot, name: name(target), place: controls(slot).indexOf(target) };
  });

  mse.refocus = () => {
    if (!last || ![last.target, document.body].includes(document.activeElement)) return;
    // The element may be gone, or may have been reused for another row of a list.
    if (last.target.isConnected && name(last.target) === last.name) return;
    const now = controls(last.slot);
    const same = now.find((one) => name(one) === last.name);
    (same ?? now[Math.min(last.place, now.length - 1)])?.focus({ preventScroll: true });
  };
})();
