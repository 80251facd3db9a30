// Talking to the centre: first the taps that wait, then the days.

const ASK_EVERY_MS = 10_000;
const PATIENCE_MS = 15_000;
const UNPAIRED = 401;
let lastAnswer = "asking"; // or "answered", "silent", "unpaired"
let exchanges = Promise.resolve();
let isQueued = false;

/** The status and the JSON. Status 0 stands for no signal, or a proxy's own page. */
async function post(path, body) {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), PATIENCE_MS);
  try {
    const response = await fetch(path, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      referrerPolicy: "same-origin", // without a referrer, some browsers hide the origin too
      signal: giveUp.signal,
    });
    return { status: response.status, answer: await response.json() };
  } catch {
    return { status: 0 };
  } finally {
    clearTimeout(timer);
  }
}

/** One exchange at a time, with at most one more behind it. */
function sync() {
  if (!isQueued) {
    isQueued = true;
    exchanges = exchanges.then(exchange, exchange);
  }
  return exchanges;
}

async function exchange() {
  isQueued = false;
  // A fault with the taps must not keep a changed route from the caregiver.
  let status = await sendTaps();
  if (status !== UNPAIRED && status !== 0) status = await fetchDays();
  lastAnswer = { 200: "answered", [UNPAIRED]: "unpaired" }[status] ?? "silent";
  if (status === UNPAIRED) forgetRoute();
  show();
}

async function sendTaps() {
  const waiting = tapsThatAre("waiting").slice(0, about.mostTaps);
  if (!waiting.length) return 200;
  const taps = waiting.map(({ tap, stopwatch }) => ({
    ...tap,
    stamp: { ...tap.stamp, waited_s: secondsSince(stopwatch) },
  }));
  const { status, answer } = await post("/taps", { clock_s: Date.now() / 1000, taps });
  for (const kept of answer?.stored ? waiting : []) {
    advance(kept, answer.stored.includes(kept.tap.id) ? "stored" : "refused");
  }
  return status;
}

async function fetchDays() {
  const [stored, seen] = [tapsThatAre("stored"), read("seen") ?? {}];
  const old = read("route") ?? { mark: "", days: [] };
  const has = [old, ...old.days].map(({ mark }) => mark);
  const { status, answer } = await post("/days", { has, seen, has_taps: tapsThatAre("waiting").length > 0 });
  if (status !== 200) return status;
  const { now_s: at_s, page, ...route } = answer;
  write("contact", { at_s, ahead_s: Date.now() / 1000 - at_s, stopwatch: stopwatch() });
  const withItsSheet = (day) => ({ ...old.days.find(({ mark }) => mark === day.mark), ...day });
  if (route.days) write("route", { ...route, days: route.days.map(withItsSheet) });
  stored.forEach((kept) => advance(kept, "shown"));
  const unsent = Object.entries(read("seen") ?? {}).filter(([day, mark]) => seen[day] !== mark);
  write("seen", Object.fromEntries(unsent));
  if (page !== about.mark) renewPage(page);
  return status;
}

/** After an upgrade or a change of language. Once only, in case the old page comes back. */
function renewPage(mark) {
  if (document.querySelector("dialog[open]") || sessionStorage.getItem("page") === mark) return;
  sessionStorage.setItem("page", mark);
  location.reload();
}
