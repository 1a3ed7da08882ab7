// The explorer: one estimate, over time, over ages and beside other places.

const SEXES = [
  ["both", "Both sexes"],
  ["male", "Males"],
  ["female", "Females"],
];
const METRICS = [
  ["number", "Number"],
  ["rate", "Rate per 100,000"],
  ["percent", "Percent of all causes"],
];
const PLACES = STUDY.places.flatMap(([, places]) => places);

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const YEARS = range(...STUDY.years);
const nameIn = (pairs, key) => pairs.find(([own]) => own === key)[1];
const causeOf = (key) => STUDY.causes.find((cause) => cause.key === key);
const isStandardised = (age) => age.endsWith("standardised");

function ageName(age) {
  if (age === "all") return "All ages";
  return age === "age-standardised" ? "Age-standardised" : age.replace(/(\d)-/, "$1–");
}

const untracedNote = (key) =>
  !causeOf(key).traced &&
  STUDY.causes.some(({ noData }) => noData.length) &&
  note(
    "This is a sum or a part of modelled causes. Locations without data are marked under those causes, and not here.",
  );

const estimatesOf = (cause, measure) => load(`causes/${cause}/${measure}.js`);
const estimate = (data, cell) =>
  (data.totals.labels.age.includes(cell.age) ? data.totals : data.groups).summary(cell);

const explorer = {
  options: ({ age, measure }) => ({
    cause: STUDY.causes.map(({ key, name }) => [key, name]),
    measure: STUDY.measures,
    metric: METRICS.filter(([metric]) =>
      isStandardised(age ?? "")
        ? metric === "rate"
        : metric !== "percent" || ["deaths", "ylls"].includes(measure),
    ),
    location: STUDY.places,
    sex: SEXES,
    age: STUDY.ages.map((own) => [own, ageName(own)]),
    year: YEARS.map((year) => [year, year]),
  }),

  async draw(cell, view) {
    const data = await estimatesOf(cell.cause, cell.measure);
    const [unit, place] = [nameIn(METRICS, cell.metric), nameIn(PLACES, cell.location)];
    const summary = estimate(data, cell);
    const who = `${place}, ${nameIn(SEXES, cell.sex).toLowerCase()}, ${ageName(cell.age).toLowerCase()}, ${cell.year}`;
    const cause = causeOf(cell.cause);
    const series = (xs, dim) =>
      [
        ["both", COLOURS.ink],
        ["male", COLOURS.blue],
        ["female", COLOURS.red],
      ]
        .filter(([sex]) => sex === cell.sex || (cell.sex === "both" && cause.sexes.length > 1))
        .map(([sex, colour]) => ({
          name: nameIn(SEXES, sex),
          colour,
          dashed: sex === "female",
          points: xs.map((x) => [x, ...estimate(data, { ...cell, sex, [dim]: x })]),
        }));
    const { age: ages, year: ageYears } = data.groups.labels;
    const width = YEARS.length > 1 ? halfWidth(view) : view.clientWidth;
    const charts = [
      YEARS.length > 1 &&
        chart({
          title: "Over time, with 95% UI",
          unit,
          across: "Year",
          xs: YEARS,
          series: series(YEARS, "year"),
          highlight: cell.year,
          width,
        }),
      chart({
        title: `By age in ${cell.year}, with 95% UI`,
        unit,
        across: "Age (years)",
        xs: ages,
        series: series(ages, "age"),
        highlight: cell.age,
        width,
      }),
    ];
    const label = `${nameIn(STUDY.measures, cell.measure)}, ${unit.toLowerCase()}: ${who}`;
    return [
      html(
        "div",
        { class: "steps" },
        card(label, figure(summary[0]), `95% UI ${interval(summary)}`),
        changeCards(data.changes, cell),
      ),
      cause.noData.includes(cell.location) &&
        note(
          `† ${place} has no data for this cause. The estimate rests on covariates and other locations.`,
        ),
      untracedNote(cell.cause),
      ageYears.length < YEARS.length &&
        note(
          `To keep the report small, five-year ages are here for ${ageYears.join(", ")} only. The folder estimates/ has all years.`,
        ),
      cause.traced && STUDY.areas.some(([area]) => area === cell.location) && whyLink(cell),
      html("div", { class: YEARS.length > 1 ? "pair" : "" }, charts),
      ranking(data, cell, unit),
    ];
  },
};

function changeCards(changes, cell) {
  if (!changes) return [];
  const periods = changes.labels.year_start.flatMap((start) =>
    changes.labels.year_end.map((end) => [start, end]),
  );
  return periods
    .map(([year_start, year_end]) => [
      `${year_start}–${year_end}`,
      changes.summary({ ...cell, year_start, year_end }),
    ])
    .filter(([, summary]) => !Number.isNaN(summary[0]))
    .map(([period, summary]) =>
      card(`Change, ${period}`, `${figure(summary[0])}%`, `95% UI ${interval(summary, true)}`),
    );
}

function whyLink(cell) {
  const link = html("a", { href: "#why" }, "Why this number?");
  link.onclick = () => sections.why.choose(cell);
  return html("p", {}, link);
}

// Places of the same level, or for the whole study the finest level.
function ranking(data, cell, unit) {
  const own = STUDY.places.find(([, places]) => places.some(([key]) => key === cell.location));
  const [level, peers] = own[1].length > 1 ? own : STUDY.places.at(-1);
  const rows = peers
    .map(([location, name]) => ({ location, name, summary: estimate(data, { ...cell, location }) }))
    .filter(({ summary }) => !Number.isNaN(summary[0]))
    .sort((a, b) => b.summary[0] - a.summary[0]);
  if (rows.length < 2) return null;
  const most = Math.max(...rows.map(({ summary }) => summary[2]));
  const { noData } = causeOf(cell.cause);
  const lines = rows.map(({ location, name, summary }) => [
    name + (noData.includes(location) ? " †" : ""),
    withInterval(summary),
    intervalBar(summary, most),
  ]);
  const foot = lines.some(([name]) => name.endsWith("†")) ? "† No data for this cause." : "";
  return table(`${level}, ranked`, ["Location", `${unit} (95% UI)`, ""], lines, {
    kind: "ranking",
    isChosen: (i) => rows[i].location === cell.location,
    foot,
  });
}
