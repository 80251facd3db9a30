// The buttons on a visit's card, and choosing a position on the map.

function showActions(visit) {
  const form = find("#actions");
  form.visit.value = visit?.ids[1] ?? "";
  form.caregiver.value = visit?.route?.id ?? "";
  for (const button of form.querySelectorAll("[data-action]")) {
    button.hidden = !visit?.actions.includes(button.dataset.action);
  }
  form.querySelector("a").search = new URLSearchParams({ id: visit?.ids[0] ?? "" });
  if (visit) find("#card").scrollIntoView({ block: "nearest" });
  // From the keyboard, the card would be hundreds of tab stops away.
  if (visit && document.activeElement.matches("button:focus-visible")) {
    find("#card").focus();
  }
}

/** Put the dialog away until she has clicked the map, or pressed Esc. */
function pickPosition(input) {
  const finish = (point) => {
    map.onPoint = undefined;
    document.body.classList.remove("picking");
    document.removeEventListener("keydown", onKey, true);
    if (point) {
      const [lon, lat] = point.map((metres, i) => day.origin[i] + metres / day.metresADegree[i]);
      input.value = `${lat.toFixed(6)}, ${lon.toFixed(6)}`;
      map.mark(point);
    }
    openDialog();
    input.focus();
  };
  const onKey = (event) => {
    if (event.key !== "Escape") return;
    event.preventDefault();
    event.stopPropagation();
    finish();
  };
  dialog.close();
  document.body.classList.add("picking");
  document.addEventListener("keydown", onKey, true);
  find("#pick-hint button").onclick = () => finish();
  find("#map").scrollIntoView({ block: "nearest" });
  map.onPoint = finish;
}

/** The form for a visit asks for a home only where the patient is new. */
function showPatientFields({ target }) {
  if (target.name !== "who") return;
  for (const part of dialog.querySelectorAll("[data-who]")) {
    part.hidden = part.disabled = part.dataset.who !== target.value;
  }
}

/** An extra visit starts from the patient's usual care, or an aide might be sent to inject. */
function suggestUsualCare({ target }) {
  if (target.name !== "patient") return;
  const typed = target.value.trim();
  const words = typed.toLowerCase().split(/\s+/);
  const options = [...target.list.options];
  const exact = options.filter(({ value, dataset }) => typed === value || typed === dataset.id);
  const found = exact.length ? exact : options.filter(({ value }) => words.every((word) => value.toLowerCase().includes(word)));
  if (found.length !== 1) return;
  const { minutes, skills } = found[0].dataset;
  target.form.duration.value = minutes;
  for (const box of target.form.querySelectorAll("[name=skill]")) box.checked = JSON.parse(skills).includes(box.value);
}

find("#card").tabIndex = -1;
find("#card").append(find("#actions"));
document.addEventListener("chosen", ({ detail }) => showActions(detail));
dialog.addEventListener("change", showPatientFields);
dialog.addEventListener("input", suggestUsualCare);
dialog.addEventListener("click", ({ target }) => {
  if (target.closest("[data-pick]")) pickPosition(target.form.position);
});
dialog.addEventListener("close", () => map.onPoint || dialog.open || isBusy || map.mark());
