# Every step's account of its counts, gathered in the order of the rules.


def made_in(folder, but=None):
    """An input function: all that the rules write in `folder` for this study.

    A wildcard takes each value that the study has for it and the rule allows.
    """

    def files(wildcards):
        found = []
        for each in workflow.rules:
            if each.name not in (*ON_REQUEST, but):
                patterns = getattr(rules, each.name).output
                for pattern in filter(lambda path: Path(path).is_relative_to(folder), patterns):
                    found += [pattern.format(**values) for values in wildcards_of(each)]
        return found

    return files


def wildcards_of(rule):
    """The wildcards of each of a rule's jobs in a whole run."""
    if "cause" in rule.wildcard_names:
        allowed = rule.wildcard_constraints.get("cause", "|".join(STUDY.causes))
        causes = [cause for cause in reported_causes() if re.fullmatch(allowed, cause)]
        if "sex" in rule.wildcard_names:
            return [{"cause": c, "sex": sex} for c in causes for sex in known_causes()[c].sexes]
        return [{"cause": cause} for cause in causes]
    values = {"sex": estimated_sexes, "source": lambda: SOURCE_MB, "risk": lambda: RISKS}
    return [{name: value} for name in rule.wildcard_names for value in values[name]()] or (
        [] if rule.wildcard_names else [{}]
    )


rule ledger:
    input:
        made_in(ACCOUNTS),
    output:
        ledger=RESULTS / "ledger.parquet",
        notices=RESULTS / "notices.parquet",
    message:
        "Gathering the ledger"
    script:
        "../scripts/steps/ledger.py"
