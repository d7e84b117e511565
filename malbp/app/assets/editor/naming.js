// The dialogs of a station and of a post: naming, adding and removing them.
import { showForm } from "../dialog.js";
import { button, hint, options, own } from "../parts.js";
import { redrawing, store } from "../store.js";
import { h } from "../vendor/preact.js";

/** @type {(station: Station, edited: Edited) => void} */
export function stationDialog({ number, name, title }, edited) {
  const values = { station: number, name }, frozen = edited.frozen.includes(number);
  showForm(own(title), ({ field, send }) => [
    h("div", { class: "fields one" }, field("name", "Name of the station", values.name, (value) => { values.name = value; })),
    h("div", { class: "actions spaced" },
      button("Add a station before it", () => send("add-station", { station: number })),
      button("Add a station after it", () => send("add-station", { station: number + 1 })),
      store.view.work?.today && button(frozen ? "Unfreeze" : "Freeze as it is today", () => send("freeze", { station: number, on: !frozen })),
      button("Remove the station", () => send("remove-station", { station: number }))),
    hint("The tasks of a station that is removed wait above the chart until they are placed."),
  ], ({ send }) => send("rename-station", values));
}

/** @type {(post: Post, title: string, person: string) => void} */
export function personDialog(post, title, person) {
  const values = { ...post, name: person, everywhere: true };
  showForm(own(title), ({ field, send }) => [
    h("div", { class: "fields one" }, field("name", "Name of the person", values.name, (value) => { values.name = value; })),
    person && options("What the new name means", [
      ["same", "The same person", "Renamed at all their posts, in today's plan too"],
      ["other", "Someone else takes this post", "Today's plan stays as it is"],
    ], values.everywhere ? "same" : "other", redrawing((how) => { values.everywhere = how === "same"; })),
    h("div", { class: "actions spaced" }, button("Remove this post", () => send("drop-worker", post))),
  ], ({ send }) => send("name", values));
}
