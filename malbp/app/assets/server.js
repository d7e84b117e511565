// Talking to the server. Each request names the project and the revision that the planner saw.
import { announce, redrawing, store } from "./store.js";
import { AppTuning } from "./tuning.js";

// These name what they mean, so they still mean it after this page's own changes that were under way.
const BY_NAME = ["setting", "role", "option", "solve", "undo", "redo", "keep", "discard", "undelete", "restore", "link", "freeze", "upload"];
/** @type {Map<string, string>} */
const revisionAfter = new Map();
/** @type {Map<string, { key: string, value: any, project: string }>} */
const answers = new Map();
let queue = Promise.resolve(/** @type {Overview | null} */ (null)), watching = false;

class Stale extends Error {}

/** @type {() => Seen} */
export const seen = () => ({ project: store.view.work?.key ?? sessionStorage.getItem("project") ?? "", revision: store.view.revision });

/** @type {(path: string, query: Record<string, string | undefined>, body: BodyInit) => Promise<Response>} */
async function post(path, query, body) {
  const given = /** @type {string[][]} */ (Object.entries(query).filter(([key, value]) => value || (key === "revision" && value === "")));
  const response = await fetch(`api/${path}?${new URLSearchParams(given)}`, { method: "POST", body }).catch(() => null);
  store.offline = !response || response.status === 403;
  if (!response || store.offline) throw new Error("");
  if (response.ok) return response;
  const { error, view, fields } = await response.json();
  store.causes = fields ?? {};
  if (view && query.project === seen().project) take(view);
  throw new (view?.work ? Stale : Error)(error);
}

export function report(/** @type {unknown} */ error) {
  store.error = error instanceof Error ? error.message : String(error);
  store.draw();
}

/** @type {(about: string, details?: object, at?: Partial<Seen>) => Promise<Response>} */
export const askRaw = (about, details, at = seen()) => post("ask", at, JSON.stringify({ about, ...details }));
/** @type {(about: string, details?: object, at?: Partial<Seen>) => Promise<any>} */
export const ask = async (about, details, at) => (await askRaw(about, details, at)).json();

/** Return the answer to a question about the present work, with the `at` that it is true of.
 * Until that is in, it is the last one about this project, or undefined. It is asked again when `edition` changes.
 * @type {(about: string, details?: object, edition?: string | number) => any} */
export function known(about, details, edition = store.view.revision) {
  const at = seen(), key = JSON.stringify([at.project, details, edition]), last = answers.get(about);
  if (last?.key !== key) {
    const entry = { key, project: at.project, value: last?.project === at.project && !["front", "launch"].includes(about) ? last.value : undefined };
    answers.set(about, entry);
    ask(about, details, at).then((value) => {
      entry.value = Object.assign(value, { at });
    }, (error) => {
      if (error instanceof Stale) return Object.assign(entry, { key: "" });
      entry.value = undefined;
      if (answers.get(about) === entry && at.revision === store.view.revision) report(error);
    }).then(() => store.draw());
  }
  return answers.get(about)?.value;
}

/** Make a change, after those that are under way. Resolves to the answer, or to null if it was refused.
 * @type {(name: string, path: string, query: Seen & Record<string, string>, body: BodyInit) => Promise<Overview | null>} */
function change(name, path, query, body) {
  store.pending++;
  queue = queue.then(async () => {
    let { revision } = query;
    while (BY_NAME.includes(name) && revisionAfter.has(revision)) revision = revisionAfter.get(revision) ?? "";
    try {
      const /** @type {Overview} */ view = await (await post(path, { ...query, revision }, body)).json();
      if (view.work?.key === query.project && view.revision !== revision && !["resume", "example", "forget"].includes(name)) revisionAfter.set(revision, view.revision);
      store.error = "";
      if (query.project === seen().project) take(view);
      return view;
    } catch (error) {
      store.error = /** @type {Error} */ (error).message;
      return null;
    } finally {
      store.pending--;
      store.draw();
    }
  });
  return queue;
}

/** @type {(command: string, details?: object, at?: Seen) => Promise<Overview | null>} */
export const act = (command, details, at = seen()) => change(command, "do", { ...at }, JSON.stringify({ do: command, ...details }));
/** @type {(command: Command, at?: Seen) => Promise<Overview | null>} */
export const carryOut = ({ do: command, ...details }, at) => act(command, details, at);
/** Resolves once every change asked for so far is answered. */
export const settled = () => queue;
export const stop = () => post("stop", seen(), "").catch(report);

/** @type {(file: File, query: Record<string, string>) => Promise<Overview | null>} */
export async function upload(file, query) {
  const at = seen();
  try {
    const /** @type {Start} */ { mostBytes } = await ask("start");
    if (file.size > mostBytes) throw new Error(`${file.name} is larger than the limit of ${mostBytes / 1e6} MB.`);
    const bytes = await file.arrayBuffer().catch(() => Promise.reject(new Error(`${file.name} cannot be read. Is it a folder?`)));
    return await change("upload", "upload", { ...at, ...query, name: file.name }, bytes);
  } catch (error) {
    report(error);
    return null;
  }
}

/** @type {(kind: string, details?: object) => Promise<void>} */
export async function download(kind, details) {
  const shown = seen(), name = store.view.work?.line?.name ?? "";
  try {
    await settled();
    while (revisionAfter.has(shown.revision)) shown.revision = revisionAfter.get(shown.revision) ?? "";
    const address = URL.createObjectURL(await (await askRaw("export", { kind, ...details }, shown)).blob());
    Object.assign(document.createElement("a"), { href: address, download: `${name} ${kind}`.trim() }).click();
    setTimeout(() => URL.revokeObjectURL(address), AppTuning.download);
  } catch (error) {
    report(error);
  }
}

export async function refresh() {
  await queue;
  const before = store.view;
  try {
    const /** @type {Overview} */ view = await ask("overview", {}, { project: seen().project });
    const news = view.revision !== before.revision || !view.job !== !before.job || !before.revision;
    if (news && store.view === before) take(view);
  } catch (error) {
    report(error);
  }
  store.draw();
}

function take(/** @type {Overview} */ view) {
  if (view.serial < store.view.serial) return;
  store.view = view;
  sessionStorage.setItem("project", view.work?.key ?? "");
  if (view.job && !watching) watch();
  if (view.notice) setTimeout(redrawing(() => { view.notice = ""; }), AppTuning.notice);
}

async function watch() {
  watching = true;
  store.live = null;
  try {
    for (let drawn = 0; store.view.job; store.draw()) {
      await new Promise((resume) => setTimeout(resume, AppTuning.poll));
      const at = { project: seen().project }, /** @type {Job | null} */ job = await ask("job", {}, at);
      const view = job ? null : await ask("overview", {}, at);
      if (at.project !== seen().project) continue;
      if (view) take(view);
      else store.view.job = job;
      if (job?.best && job.aim === "afresh" && Date.now() - drawn > AppTuning.liveChart) {
        store.live = (await ask("live", {}, at)) ?? store.live;
        drawn = Date.now();
      }
    }
    store.error = ""; // such as that a search is running
    store.draw();
    announce(store.view.work?.failure ? "No plan was found." : "The search has ended.");
  } catch (error) {
    report(error);
  }
  watching = false;
}
