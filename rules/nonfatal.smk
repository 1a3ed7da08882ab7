# From cases and survival to prevalence, years lived with disability and DALYs.

from oncoburden._reference.procedures import procedures

OPERATED_CAUSES = list(procedures()) if STUDY.sources_of("procedures") else []


rule read_survival:
    input:
        files=source_files(*STUDY.sources_of("survival")),
        locations=WORK / "locations.parquet",
    output:
        survival=WORK / "nonfatal" / "survival.parquet",
        account=account_of("read_survival"),
    priority: 100
    params:
        causes=STUDY.causes,
        data_dir=str(DATA),
        sources=source_settings("survival"),
    message:
        "Reading relative survival"
    script:
        "../scripts/steps/read_survival.py"


include: f"{STUDY.mode}/survival.smk"


if OPERATED_CAUSES:

    include: "procedures.smk"


def proportions_of(wildcards):
    return [WORK / "nonfatal" / "proportions.nc"] if wildcards.cause in OPERATED_CAUSES else []


rule prevalence:
    input:
        deaths=[] if OBSERVED else [draws_of("deaths")],
        incidence=draws_of("incidence"),
        survival=WORK / "nonfatal" / "survival.nc",
        files=source_files(*STUDY.sources_of("durations"), *STUDY.sources_of("disability_weights")),
        proportions=proportions_of,
        life_table=rules.life_table.output[0],
    output:
        **new_draws("prevalence", "ylds"),
        people=WORK / "draws" / "sequelae" / "{cause}.formula.nc",
        five_year=WORK / "nonfatal" / "five_year_survival" / "{cause}.nc",
        sequelae=RESULTS / "sequelae" / "cause={cause}" / "part-0.parquet",
        account=account_of("prevalence/{cause}"),
    priority: BEFORE_SUMS
    resources:
        **needs(
            seconds=2.2 + 3.2e-6 * DRAWS,
            memory=(640 if OPERATED_CAUSES else 320) + 0.017 * SPAN + 0.0025 * DRAWS_OF_A_PLACE,
            disk=0.0045 * GRID,
            draws=DRAWS_MB * len(KEPT & {"prevalence", "ylds"}),
        ),
    params:
        method=STUDY.nonfatal.prevalence,
        seed=STUDY.seed,
        data_dir=str(DATA),
        durations=source_settings("durations"),
        weights=source_settings("disability_weights"),
    message:
        "Prevalence and years lived with disability of {wildcards.cause}"
    script:
        "../scripts/steps/prevalence.py"


if "dalys" in STUDY.measures:

    rule dalys:
        input:
            ylls=draws_of("ylls"),
            ylds=draws_of("ylds"),
        output:
            **new_draws("dalys"),
        wildcard_constraints:
            cause="[a-z_]+",
        priority: BEFORE_SUMS
        resources:
            **drawing("dalys"),
        message:
            "Disability-adjusted life years of {wildcards.cause}"
        script:
            "../scripts/steps/dalys.py"
