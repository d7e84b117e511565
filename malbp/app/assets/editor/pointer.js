// Dragging a task with a mouse, a pen or a finger.
import { store } from "../store.js";
import { AppTuning } from "../tuning.js";
import { bestSpot, drop, editor, pickUp, placesKnown, putBack } from "./carrying.js";

/** @type {(press: PointerEvent, task: string, from: Post | null) => void} */
export function onPress(press, task, from) {
  if (press.button !== 0 || store.view.job || store.pending) return;
  const listening = new AbortController(), { signal } = listening;
  let carry = /** @type {Carry | null} */ (null), pointer = press;

  function follow() {
    if (!carry || signal.aborted || editor.carry !== carry) return;
    const { clientX: x, clientY: y } = pointer, { scrollEdge, scrollStep } = AppTuning;
    scrollBy(0, y < scrollEdge ? -scrollStep : y > innerHeight - scrollEdge ? scrollStep : 0);
    const under = spotUnder(pointer, carry), aim = under && bestSpot(carry, under, under.place);
    if (JSON.stringify(aim) !== JSON.stringify(carry.aim)) {
      carry.aim = aim;
      store.draw();
    }
    document.getElementById("carried")?.style.setProperty("translate", `${Math.min(x + 14, innerWidth - 290)}px ${y + 14}px`);
    requestAnimationFrame(follow);
  }

  addEventListener("pointermove", (event) => {
    pointer = event;
    if (carry || Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < AppTuning.dragStart) return;
    carry = pickUp(task, from, true);
    follow();
  }, { signal });
  addEventListener("pointerup", async (event) => {
    listening.abort();
    if (!carry || editor.carry !== carry) return;
    const under = spotUnder(event, carry);
    await placesKnown();
    drop(carry, under && bestSpot(carry, under, under.place));
  }, { signal });
  const cancel = () => {
    listening.abort();
    putBack();
  };
  addEventListener("pointercancel", cancel, { signal });
  addEventListener("keydown", (event) => event.key === "Escape" && cancel(), { signal });
}

/** An unattended task goes to a station, whichever part of that it is over. @type {(pointer: PointerEvent, carry: Carry) => Spot | null} */
function spotUnder({ clientX, clientY }, { task, unattended }) {
  const column = /** @type {HTMLElement | null | undefined} */ (document.elementFromPoint(clientX, clientY)?.closest(unattended ? ".station" : "[data-worker]"));
  if (!column) return null;
  const below = [...column.querySelectorAll("[data-task]")].filter((block) => {
    const { top, height } = block.getBoundingClientRect();
    return block.getAttribute("data-task") !== task && top + height / 2 > clientY;
  });
  return { station: Number(column.dataset.station), worker: Number(column.dataset.worker), place: below.length };
}
