// Talking to the server. Changes go one at a time, each made on the answer to the one before.
import { announce, redrawing, store } from "./store.js";
import { AppTuning } from "./tuning.js";

let queue = Promise.resolve(false), watching = false;
/** @type {Map<string, { key: string, value: any }>} */
const answers = new Map();

/** @type {(path: string, body: BodyInit) => Promise<Response>} */
async function post(path, body) {
  const response = await fetch(`api/${path}`, { method: "POST", body }).catch(() => null);
  store.offline = !response || response.status === 403;
  if (!response || store.offline) throw new Error("");
  if (response.ok) return response;
  const { error, view } = await response.json();
  if (view) take(view);
  throw new Error(error);
}

export function report(/** @type {unknown} */ error) {
  store.error = error instanceof Error ? error.message : String(error);
  store.draw();
}

/** @type {(about: string, details?: object) => Promise<Response>} */
export const askRaw = (about, details) => post("ask", JSON.stringify({ about, ...details }));
/** @type {(about: string, details?: object) => Promise<any>} */
export const ask = async (about, details) => (await askRaw(about, details)).json();

/** Return the answer to a question about the present work. Until that is in, it is the last one or undefined.
 * @type {(about: string, details?: object) => any} */
export function known(about, details) {
  const slot = `${about} ${store.view.work?.key}`, key = JSON.stringify([store.view.revision, details]);
  if (answers.get(slot)?.key !== key) {
    const entry = { key, value: about === "front" ? undefined : answers.get(slot)?.value };
    answers.set(slot, entry);
    ask(about, details).then((value) => {
      entry.value = value;
      store.draw();
    }, report);
  }
  return answers.get(slot)?.value;
}

export const forgetAnswers = () => answers.clear();

/** Make a change. Resolves to whether it was made.
 * @type {(path: string, query: Record<string, string>, body: BodyInit) => Promise<boolean>} */
function change(path, query, body) {
  store.pending++;
  queue = queue.then(async () => {
    try {
      const address = `${path}?${new URLSearchParams({ ...query, revision: store.view.revision })}`;
      const view = await (await post(address, body)).json();
      store.error = "";
      take(view);
      return true;
    } catch (error) {
      store.error = /** @type {Error} */ (error).message;
      return false;
    } finally {
      store.pending--;
      store.draw();
    }
  });
  return queue;
}

/** @type {(command: string, details?: object) => Promise<boolean>} */
export const act = (command, details) => change("do", {}, JSON.stringify({ do: command, ...details }));
/** Resolves once every change asked for so far is answered. */
export const settled = () => queue;
export const stop = () => post("stop", "").catch(report);

export async function upload(/** @type {string} */ kind, /** @type {File} */ file) {
  try {
    const /** @type {Start} */ { mostBytes } = await ask("start");
    if (file.size > mostBytes) throw new Error(`${file.name} is larger than the limit of ${mostBytes / 1e6} MB.`);
    const bytes = await file.arrayBuffer().catch(() => Promise.reject(new Error(`${file.name} cannot be read. Is it a folder?`)));
    return await change("upload", { kind, name: file.name }, bytes);
  } catch (error) {
    report(error);
    return false;
  }
}

export async function refresh() {
  await queue;
  const before = store.view;
  try {
    const /** @type {Overview} */ view = await ask("overview");
    const news = view.revision !== before.revision || !view.job !== !before.job || !before.revision;
    if (news && store.view === before) take(view);
  } catch (error) {
    report(error);
  }
  store.draw();
}

function take(/** @type {Overview} */ view) {
  store.view = view;
  if (view.job && !watching) watch();
  if (view.notice) setTimeout(redrawing(() => { view.notice = ""; }), AppTuning.notice);
}

async function watch() {
  watching = true;
  store.live = null;
  try {
    for (let drawn = 0; store.view.job; store.draw()) {
      await new Promise((resume) => setTimeout(resume, AppTuning.poll));
      const /** @type {Job | null} */ job = await ask("job");
      if (!job) take(await ask("overview"));
      else store.view.job = job;
      if (job?.best && job.aim === "afresh" && Date.now() - drawn > AppTuning.liveChart) {
        store.live = (await ask("live")) ?? store.live;
        drawn = Date.now();
      }
    }
    announce(store.view.work?.failure ? "No plan was found." : "The search has ended.");
  } catch (error) {
    report(error);
  }
  watching = false;
}
