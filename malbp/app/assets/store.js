// What the page knows. The work itself lives in the server, so nothing here needs saving.

export const store = {
  view: /** @type {Overview} */ ({ revision: "", notice: "", error: "", job: null, work: null }),
  step: /** @type {StepName} */ ("open"),
  error: "",
  offline: false,
  pending: 0, // changes that the server has not yet answered
  live: /** @type {Data | null} */ (null), // the best plan of a running search
  draw: () => {},
};

export function go(/** @type {StepName} */ step) {
  if (store.step !== step) history.pushState(null, "", `#${step}`);
  store.step = step;
  store.error = "";
  store.draw();
  scrollTo(0, 0);
  document.querySelector("h1")?.focus({ preventScroll: true });
}

/** Tell those who use a screen reader what has just happened. */
export function announce(/** @type {string} */ words) {
  const region = document.getElementById("announcer");
  if (region) region.textContent = words;
}

/** Return a handler that changes something on the page, and then draws it.
 * @type {<E>(change: (event: E) => unknown) => (event: E) => void} */
export const redrawing = (change) => (event) => {
  change(event);
  store.draw();
};
