# Modelled mode: deaths and cases from models of the prepared counts.


include: "selection.smk"
include: "mir.smk"
include: "mortality.smk"
include: "codcorrect.smk"
