// "Why this number?": the data of one cause and place, and each step from them to the estimate.

const why = {
  options({ cause }) {
    const traced = STUDY.causes.filter((own) => own.traced);
    const { sexes, noData } = traced.find(({ key }) => key === cause) ?? traced[0];
    return {
      cause: traced.map(({ key, name }) => [key, name]),
      location: STUDY.areas.map(([key, name]) => [key, name + (noData.includes(key) ? " †" : "")]),
      sex: SEXES.filter(([sex]) => sexes.includes(sex)),
      age: ["all", ...STUDY.ageGroups].map((age) => [age, ageName(age)]),
      year: YEARS.map((year) => [year, year]),
    };
  },

  async draw(cell, view) {
    const data = await load(`causes/${cell.cause}/why.js`);
    const points = data.points.where({ location: cell.location, sex: cell.sex, age: cell.age });
    const steps = await (data.mode === "observed" ? observedSteps : modelledSteps)(
      data,
      points,
      cell,
      view,
    );
    return [...steps, ledgerOf(new Set(points.map(({ source }) => source)))];
  },
};

async function modelledSteps(data, points, cell, view) {
  const { location, sex, age } = cell;
  const corrections = data.correction.where({ location, sex });
  const pairs = data.pairs.where({ location, sex, age });
  const factor = (row) => row.deaths_after / row.deaths_before;
  const years = range(Math.min(YEARS[0], ...points.map(({ year }) => year)), YEARS.at(-1));
  const fitted = (year) => data.fitted.summary({ ...cell, year });
  const stage = (name, key, symbol, colour) => ({
    name,
    symbol,
    colour,
    points: points.map((p) => [p.year, p[`${key}_rate`]]),
  });
  const rates = chart({
    title: "From the data to the fitted death rate",
    unit: "Deaths per 100,000",
    across: "Year",
    xs: years,
    highlight: cell.year,
    width: view.clientWidth,
    series: [
      {
        name: "Estimate, with 95% UI",
        colour: COLOURS.blue,
        points: YEARS.map((year) => [year, ...fitted(year)]),
      },
      stage("Raw", "raw", "○", COLOURS.grey),
      stage("After redistribution", "redistributed", "△", COLOURS.red),
      stage("After noise reduction", "reduced", "•", COLOURS.ink),
    ],
  });
  const small = { across: "Year", xs: YEARS, highlight: cell.year, width: halfWidth(view) };
  const least =
    Math.floor(20 * Math.min(1, ...corrections.map(factor).filter(Number.isFinite)) - 0.5) / 20;
  const scaling = chart({
    ...small,
    least,
    title: "CoDCorrect, all ages",
    unit: "Deaths after ÷ before",
    series: [
      {
        name: "Factor",
        colour: COLOURS.green,
        points: corrections.map((row) => [row.year, factor(row)]),
      },
    ],
  });
  const ratios = chart({
    ...small,
    title: "Mortality-to-incidence ratio (MIR)",
    unit: "Deaths ÷ cases",
    series: [
      {
        name: "Model",
        colour: COLOURS.blue,
        points: YEARS.map((year) => [year, data.mir.at({ ...cell, year })]),
      },
      {
        name: age === "all" ? "Matched data, at the ages kept" : "Matched data",
        symbol: "○",
        colour: COLOURS.ink,
        points: pairs.map((p) => [p.year, p.deaths / p.cases]),
      },
    ],
  });

  const counts = { ...cell, metric: "number" };
  const [deaths, cases] = await Promise.all(
    ["deaths", "incidence"].map(async (m) => estimate(await estimatesOf(cell.cause, m), counts)),
  );
  const correction = corrections.find(({ year }) => year === cell.year);
  const isAll = age === "all";
  const cards = [
    isAll && card(`Modelled deaths, ${cell.year}`, figure(correction.deaths_before)),
    card(
      `× CoDCorrect factor${isAll ? "" : ", all ages"}`,
      correction.deaths_before ? factor(correction).toFixed(3) : "··",
    ),
    card(`= Deaths, ${cell.year}`, figure(deaths[0]), interval(deaths)),
    card("÷ MIR", figure(data.mir.at(cell))),
    card("≈ New cases", figure(cases[0]), interval(cases)),
  ];
  const rows = points.map((p) => [
    p.year,
    p.source,
    STUDY.kinds[p.kind] ?? p.kind,
    exact(p.raw),
    exact(p.redistributed),
    exact(p.reduced),
    figure(p.reduced_rate),
    withInterval(fitted(p.year)),
  ]);
  const headings = [
    "Year",
    "Source",
    "Kind",
    "Raw deaths",
    "After redistribution",
    "After noise reduction",
    "As a rate per 100,000",
    "Estimated rate (95% UI)",
  ];
  const foot =
    "Raw counts are after the splitting of ages, sexes and causes. A registry's are its cases, once redistributed, times the MIR. " +
    "A point's rate is its share of the source's deaths times the all-cause death rate, so it allows for incomplete coverage. " +
    "A source that lacks ages has no rate for all ages: choose an age group.";
  return [
    html("div", { class: "steps" }, cards),
    note(
      "Deaths are divided by the MIR in each draw. Where the MIR is uncertain, the mean of the cases is above the quotient of the means.",
    ),
    !points.length &&
      html(
        "p",
        { class: "caution" },
        `${nameIn(STUDY.areas, location)} has no data of its own for this cause, sex and age. The estimate rests on the model: on covariates, and on the data of other ages and places, any units of its own included.`,
      ),
    rates,
    html("div", { class: "pair" }, scaling, ratios),
    points.length > 0 &&
      table("The data points", headings, rows, {
        kind: "short",
        isChosen: (i) => points[i].year === cell.year,
        foot,
      }),
    data.codem[sex] &&
      html(
        "details",
        { open: "" },
        html("summary", {}, "CODEm's diagnostics for this cause and sex"),
        fragment(data.codem[sex]),
      ),
  ];
}

async function observedSteps(_, points, cell, view) {
  const parts = [];
  for (const [measure, name] of STUDY.measures.filter(([key]) =>
    ["deaths", "incidence"].includes(key),
  )) {
    const data = await estimatesOf(cell.cause, measure);
    const own = points.filter((point) => point.measure === measure);
    const result = (year) => estimate(data, { ...cell, year, metric: "number" });
    const series = [
      {
        name: "Estimate, with 95% UI",
        colour: COLOURS.blue,
        points: YEARS.map((year) => [year, ...result(year)]),
      },
      {
        name: "Registered",
        symbol: "○",
        colour: COLOURS.ink,
        points: own.map((p) => [p.year, p.registered]),
      },
    ];
    const rows = own.map((p) => [
      p.year,
      p.source,
      exact(p.registered),
      exact(p.count),
      withInterval(result(p.year)),
    ]);
    const headings = ["Year", "Source", "Registered", "Used", "Estimate (95% UI)"];
    const foot =
      measure === "deaths"
        ? "The deaths used include those redistributed from ill-defined codes."
        : "";
    parts.push(
      YEARS.length > 1 &&
        chart({
          title: name,
          unit: "Number",
          across: "Year",
          xs: YEARS,
          series,
          highlight: cell.year,
          width: view.clientWidth,
        }),
      own.length
        ? table(`${name}: the counts`, headings, rows, {
            isChosen: (i) => own[i].year === cell.year,
            foot,
          })
        : note(`${name}: no counts of its own. A country is the sum of its units.`),
    );
  }
  return parts;
}

function ledgerOf(sources) {
  const ledger = document.querySelector("#ledger figure").cloneNode(true);
  ledger.querySelector(".find")?.remove();
  for (const row of ledger.querySelectorAll("tbody tr")) {
    row.hidden = false;
    if (!sources.has(row.cells[0].textContent)) row.remove();
  }
  return (
    sources.size > 0 &&
    html("details", {}, html("summary", {}, "The ledger of these sources"), ledger)
  );
}
