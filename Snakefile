# Cancer burden by the Global Burden of Disease methods. docs/architecture.md explains the rules.

from snakemake.utils import min_version

min_version("9.21")

# A study of one's own replaces the example; merged with it, it would inherit simulated sources.
if not workflow.overwrite_configfiles:

    configfile: workflow.basedir + "/config.yaml"


include: "rules/common.smk"
include: "rules/sizes.smk"
include: "rules/causes.smk"
include: "rules/inputs.smk"


if STUDY.causes:

    include: "rules/draws.smk"
    include: "rules/background.smk"
    include: "rules/prepare.smk"
    include: f"rules/{STUDY.mode}/counts.smk"
    include: "rules/fatal.smk"

    if "prevalence" in STUDY.measures:

        include: "rules/nonfatal.smk"
    include: "rules/results.smk"
    include: "rules/totals.smk"


include: "rules/surveys.smk"


if STUDY.risk:

    include: "rules/risk.smk"


if STUDY.alcohol_cases:

    include: "rules/alcohol_cases.smk"


include: "rules/ledger.smk"
include: "rules/report.smk"
include: "rules/publish.smk"


rule all:
    default_target: True
    input:
        rules.settings.output,
