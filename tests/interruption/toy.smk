# Shell jobs under the workflow's real guard. The files `hold` and `fail` steer them.

import os
from pathlib import Path
from types import SimpleNamespace

from oncoburden._core.errors import InputError

OUT = Path("results")
WORK = OUT / "work"
STUDY = SimpleNamespace(model_dump_json=lambda: str(config))


checkpoint gate:
    output:
        touch(WORK / "gate"),


rule passing:
    output:
        temp(WORK / "passing"),
    params:
        value=config["value"],
    shell:
        "test ! -e fail; echo {params.value} > {output}"


rule folder:
    input:
        rules.passing.output,
    output:
        directory(OUT / "folder"),
    shell:
        """
        mkdir {output}; cp {input} {output}/first; touch results/.folder.partial
        for i in $(seq 1200); do test -e hold || break; sleep 0.05; done
        rm results/.folder.partial; cp {input} {output}/second
        """


rule settings:
    default_target: True
    input:
        lambda wildcards: checkpoints.gate.get() and rules.folder.output,
    output:
        OUT / "settings.json",
    shell:
        "cat {input}/* > {output}"


include: "../../rules/interruption.smk"
