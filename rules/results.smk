# Summaries of the draws, for every place, sex and age that is reported.

TABLES = ["estimates", "changes", *(["ratios"] if STUDY.results.age_ratios else [])]
# The measures that a summary has to work out, and to hold on the disk meanwhile.
UNKEPT = set(PRIMARY_MEASURES) - KEPT


def summary_seconds(wildcards):
    return 3 + DRAWS * (9e-7 + len(UNKEPT) * (1.7e-6 + 1e-6 * len(members_of(wildcards))))


rule aggregates:
    input:
        demography=WORK / "demography.nc",
        covariates=[] if OBSERVED else WORK / "covariates.nc",
    output:
        aggregates=RESULTS / "diagnostics" / "aggregates.parquet",
        account=account_of("aggregates"),
    params:
        year=STUDY.years[1],
        cut_offs=STUDY.results.sdi_cut_offs,
    message:
        "Grouping locations into regions and SDI quintiles"
    script:
        "../scripts/steps/aggregates.py"


rule standard_population:
    input:
        file=source_files(*STUDY.sources_of("standard_population")),
        demography=WORK / "demography.nc",
    output:
        standard=RESULTS / "diagnostics" / "standard_population.parquet",
        account=account_of("standard_population"),
    params:
        standard=STUDY.results.standard_population,
        data_dir=str(DATA),
        sources=source_settings("standard_population"),
        age_ranges=STUDY.results.age_ranges,
        year=STUDY.years[1],
    message:
        "Setting the standard population"
    script:
        "../scripts/steps/standard_population.py"


rule summarise:
    input:
        **{measure: draws_of(measure) for measure in STUDY.measures},
        demography=WORK / "demography.nc",
        life_table=rules.life_table.output[0],
        aggregates=rules.aggregates.output.aggregates,
        standard=rules.standard_population.output.standard,
    output:
        **{table: RESULTS / table / "cause={cause}" / "part-0.parquet" for table in TABLES},
    wildcard_constraints:
        cause="[a-z_]+",
    priority: sums_first
    resources:
        **needs(
            seconds=summary_seconds,
            memory=340 + 0.012 * SPAN + 0.003 * DRAWS_OF_A_PLACE,
            disk=0.013 * GRID,
            scratch=DRAWS_MB * len(UNKEPT),
        ),
    params:
        age_ranges=STUDY.results.age_ranges,
        age_ratios=STUDY.results.age_ratios,
        year_pairs=STUDY.results.year_pairs(STUDY.years),
    message:
        "Summarising {wildcards.cause}"
    script:
        "../scripts/steps/summarise.py"
