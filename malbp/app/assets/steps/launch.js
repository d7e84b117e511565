// Each day: the day's orders in the best launch order for the plan on show.
import { filePicker } from "../files.js";
import { banner, button, card, heading, hint, listed, own, wordTable } from "../parts.js";
import { act, download, known, upload } from "../server.js";
import { h } from "../vendor/preact.js";

export function launchStep(/** @type {Work} */ work) {
  const broken = work.plan?.data.plans[0].faults.length;
  const /** @type {Launch | undefined} */ launch = broken ? undefined : known("launch");
  return [
    heading(["Launch list for ", own(work.line?.name)], work.day ? ["For the orders in ", own(work.day), "."] : "For the line's own order book. Add a day's orders to launch those; the plan stays as it is.",
      filePicker("Add a day's orders", (file) => upload(file, { kind: "day" })),
      work.day && button("Leave them out", () => act("end-day")),
      button("Save the list", () => download("launch.csv"), { disabled: !launch }), button("Print", () => print(), { class: "primary", disabled: !launch })),
    broken ? banner("bad", "The plan breaks a rule, so mend it under Edit first")
      : !launch ? h("p", { class: "hint", role: "status" }, "Seeking the best order. A large book takes some seconds…")
        : [
          banner(launch.holds ? "good" : "caution", launch.verdict, h("p", null, launch.gain), listed(launch.warnings)),
          launch.late && h("div", { class: "unprinted" }, card(launch.late.title, wordTable(launch.late.header, launch.late.rows))),
          card(null, hint("Launch the orders from the top."), wordTable(launch.header, launch.rows)),
        ],
  ];
}
