// What the page knows. The work itself lives in the server, so nothing here needs saving.

export const store = {
  view: /** @type {Overview} */ ({ serial: 0, revision: "", notice: "", error: "", job: null, work: null }),
  step: /** @type {StepName} */ ("open"),
  error: "",
  causes: /** @type {Record<string, string>} */ ({}), // of the last refusal, by field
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

/** The step at which some work opens. @type {(work: Work | null) => StepName} */
export const firstStep = (work) => (work?.plan && work.plan.source !== "Today's plan" ? "edit" : work?.today && !work.doubts ? "today" : "open");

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

/** Return a function that gives what the page remembers about the project on show, and about no other.
 * @type {<T>(fresh: () => T) => () => T} */
export function perProject(fresh) {
  const kept = new Map();
  return () => {
    const key = store.view.work?.key;
    return (kept.has(key) ? kept : kept.set(key, fresh())).get(key);
  };
}
