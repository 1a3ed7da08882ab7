# From every risk's fractions to attributable burden, summary exposure values and covariates.

from oncoburden._core.limits import MOST_SPOOLED_FILES
from oncoburden._results.hierarchy import most_detailed

ATTRIBUTED = [measure for measure in ("deaths", "ylds") if measure in STUDY.measures]
EXPOSURE_RESOURCES = needs(
    seconds=2.3 + 3.6e-7 * DRAWS * CAUSES, memory=430 + 0.032 * GRID, disk=6e-4 * GRID
)


def attributed_causes(wildcards=None):
    """For each table in attributable/, the causes whose sum it describes."""
    return most_detailed(reported_causes(), reported_sums(SUMS, left_out()))


def draws_of_parts(wildcards):
    parts = attributed_causes()[wildcards.cause]
    return [draws_of(measure, cause) for measure in ATTRIBUTED for cause in parts]


def hierarchy_step(**settings):
    return dict(
        own_risks=RISK.own_risks(),
        mediation=[link.model_dump(mode="json") for link in RISK.mediation],
        **settings,
    )


def by_pairs(base, per_pair):
    """An amount that grows with the pairs of a risk and the job's cause, or a member of it."""

    def amount(wildcards):
        causes = set(members_of(wildcards) or [wildcards.cause])
        return base + per_pair * sum(len(causes & targets_of(risk)) for risk in RISKS)

    return amount


def attribution_scratch(wildcards):
    files = len(UNKEPT.intersection(ATTRIBUTED))
    return DRAWS_MB * (files + min(files * len(members_of(wildcards)), MOST_SPOOLED_FILES))


rule attribute:
    input:
        whole=[draws_of(measure) for measure in ATTRIBUTED],
        parts=draws_of_parts,
        life_table=rules.life_table.output[0],
        folders=[risk_folder(slug) for slug in RISKS],
        demography=WORK / "demography.nc",
        aggregates=rules.aggregates.output.aggregates,
        standard=rules.standard_population.output.standard,
    output:
        RESULTS / "attributable" / "cause={cause}" / "part-0.parquet",
    wildcard_constraints:
        cause="[a-z_]+",
    priority: sums_first
    resources:
        **needs(
            seconds=by_pairs(1 + 1.7e-6 * DRAWS, 4.8e-4 * GRID + 8e-6 * DRAWS),
            memory=by_pairs(190 + 0.084 * SPAN + 0.25 * STUDY.draws, 0.035 * STUDY.draws),
            disk=by_pairs(0.018 * GRID, 0.003 * GRID),
            scratch=attribution_scratch,
        ),
    params:
        **hierarchy_step(age_ranges=STUDY.results.age_ranges, given=ATTRIBUTED),
        causes=lambda wildcards: attributed_causes()[wildcards.cause],
    message:
        "Attributing {wildcards.cause} to its risks"
    script:
        "../scripts/steps/attribute.py"


rule summarise_exposure:
    input:
        folder=risk_folder("{risk}"),
        demography=WORK / "demography.nc",
        aggregates=rules.aggregates.output.aggregates,
        standard=rules.standard_population.output.standard,
    output:
        RESULTS / "exposure" / "risk={risk}" / "part-0.parquet",
    resources:
        **EXPOSURE_RESOURCES,
    params:
        age_ranges=STUDY.results.age_ranges,
        years=STUDY.years,
        draws=STUDY.draws,
    message:
        "Summarising exposure to {wildcards.risk}"
    script:
        "../scripts/steps/summarise_exposure.py"


rule risk_status:
    input:
        left_out=LEFT_OUT,
        folders=[risk_folder(slug) for slug in RISKS],
        demography=WORK / "demography.nc",
    output:
        status=RESULTS / "risks.parquet",
        account=account_of("risk_status"),
    params:
        **hierarchy_step(causes=attributed_causes),
    message:
        "Listing the risks that are and are not estimated"
    script:
        "../scripts/steps/risk_status.py"


if RISK.covariates:

    rule sev_covariates:
        input:
            folders=[risk_folder(slug) for slug in RISKS if slug not in RISKS_AFTER_BURDEN],
            covariates=WORK / "covariates.nc",
            demography=WORK / "demography.nc",
        output:
            covariates=WORK / "risk" / "covariates.nc",
            account=account_of("sev_covariates"),
        resources:
            **EXPOSURE_RESOURCES,
        params:
            **hierarchy_step(causes=STUDY.causes, years=STUDY.years, left_out=RISKS_AFTER_BURDEN),
        message:
            "Making covariates of the summary exposure values"
        script:
            "../scripts/steps/sev_covariates.py"
