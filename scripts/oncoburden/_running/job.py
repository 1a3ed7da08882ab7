"""One job of a rule, as plain data: what a step's script is given, and what its record holds."""

import json
from collections.abc import ItemsView, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Self

from oncoburden._core.rounds import Round

_OUTPUT_DIR = "{output_dir}/"
"""Stands for that folder in a record, which therefore holds in a copy too."""


class Files(list[str]):
    """A job's inputs or outputs, by position, and as attributes by their names in its rule."""

    def __init__(self, paths: Iterable[str], named: Mapping[str, Any]) -> None:
        super().__init__(paths)
        self._named = dict(named)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._named:
            raise AttributeError(name)
        return self._named[name]

    def __getitem__(self, key: Any) -> Any:
        return self._named[key] if isinstance(key, str) else super().__getitem__(key)

    def get(self, name: str) -> Any:
        return self._named.get(name)

    def items(self) -> ItemsView[str, Any]:
        return self._named.items()

    def converted(self, convert: Any) -> "Files":
        """The same names, with `convert` applied to every path."""
        named = {
            name: convert(paths) if isinstance(paths, str) else list(map(convert, paths))
            for name, paths in self.items()
        }
        return Files(map(convert, self), named)


@dataclass(frozen=True)
class Job:
    rule: str
    wildcards: SimpleNamespace
    input: Files
    output: Files
    params: SimpleNamespace
    """The rule's named settings, with those that every rule has: see `complete_rules`."""
    output_dir: Path
    digest: str = ""
    """While the job runs, the digest of its settings, its code and its inputs' content."""

    @classmethod
    def of(cls, rule: str, job: Any) -> Self:
        """From Snakemake's job, or from the `snakemake` object of a script."""
        params = json.loads(json.dumps(dict(job.params.items())))
        output_dir = Path(params.pop("output_dir"))
        inputs, outputs = (
            Files(files, dict(files.items())).converted("".join)
            for files in (job.input, job.output)
        )
        wildcards = SimpleNamespace(**dict(sorted(job.wildcards.items())))
        return cls(rule, wildcards, inputs, outputs, SimpleNamespace(**params), output_dir)

    @classmethod
    def from_description(cls, description: Mapping[str, Any], output_dir: Path) -> Self:
        """The reverse of `description`, for the folder that the job's files are now in."""
        inputs, outputs = (
            Files(**description[key]).converted(lambda path: located(path, output_dir))
            for key in ("input", "output")
        )
        wildcards, params = (SimpleNamespace(**description[key]) for key in ("wildcards", "params"))
        return cls(description["rule"], wildcards, inputs, outputs, params, output_dir)

    def description(self) -> dict[str, Any]:
        """All that the job's results depend on, apart from the content of its inputs."""
        files = {"input": self.input, "output": self.output}
        portable = {key: paths.converted(self.portable) for key, paths in files.items()}
        return {
            "rule": self.rule,
            "wildcards": vars(self.wildcards),
            "params": vars(self.params),
            **{key: {"paths": [*own], "named": dict(own.items())} for key, own in portable.items()},
        }

    def portable(self, path: str) -> str:
        """A path as the job's record gives it."""
        if not Path(path).is_relative_to(self.output_dir):
            return path
        return _OUTPUT_DIR + Path(path).relative_to(self.output_dir).as_posix()

    @property
    def name(self) -> str:
        """Such as `fit_codem/lung.male`."""
        return job_name(self.rule, vars(self.wildcards).values())

    @property
    def simulated(self) -> bool:
        return bool(self.params.simulated)

    @property
    def round(self) -> Round:
        own: Round = self.params.round
        return own

    @property
    def scratch(self) -> Path:
        """A folder for temporary files, on the disk of the results."""
        return self.output_dir / "work"


def job_name(rule: str, wildcards: Iterable[str]) -> str:
    return "/".join(filter(None, [rule, ".".join(wildcards)]))


def located(portable: str, output_dir: Path) -> str:
    """The reverse of `Job.portable`."""
    inside = portable.removeprefix(_OUTPUT_DIR)
    return portable if inside == portable else str(output_dir / inside)
