# Cancer burden by the Global Burden of Disease methods. Each file in rules/ is one stage.

from snakemake.utils import min_version

min_version("9.0")

# A study of one's own replaces the example; merged with it, it would inherit simulated sources.
if not workflow.overwrite_configfiles:

    configfile: workflow.basedir + "/config.yaml"


include: "rules/common.smk"
include: "rules/inputs.smk"
include: "rules/simulate.smk"
include: "rules/download.smk"
include: "rules/sources.smk"
include: "rules/background.smk"
include: "rules/prepare.smk"
include: "rules/causes.smk"
include: "rules/digests.smk"
include: "rules/draws.smk"
include: "rules/mir.smk"
include: "rules/mortality.smk"
include: "rules/codem.smk"
include: "rules/codcorrect.smk"
include: "rules/procedures.smk"
include: "rules/nonfatal.smk"
include: "rules/totals.smk"
include: "rules/results.smk"


if OBSERVED:

    include: "rules/observed.smk"


include: "rules/risk.smk"
include: "rules/attribution.smk"
include: "rules/alcohol_cases.smk"
include: "rules/ledger.smk"
include: "rules/settings.smk"
include: "rules/report.smk"
include: "rules/reruns.smk"


rule all:
    default_target: True
    input:
        after_digests(
            RESULTS if STUDY.causes else [],
            ALCOHOL_CASES_RESULTS,
            rules.ledger.output,
            rules.checksums.output,
            rules.settings.output,
            rules.report_page.output if STUDY.report.enabled else [],
        ),


include: "rules/resources.smk"
include: "rules/interruption.smk"
