"""Whatever is done to a study, a whole run then gives exactly what a clean run gives.

ONCOBURDEN_TEST_HISTORIES=N tries N seeds in place of one. Each takes a minute or two.
"""

import os
import random
import shutil
import signal
import time

import pandas as pd
import pytest

from reruns.editable import assert_equal_to, is_one_finished_run, published
from smallest_study import stop

SETTINGS = {
    "draws": [20, 30],
    "seed": [20, 30],
    "causes": [["lung"], ["larynx"], ["lung", "larynx"]],
    "results": [
        {},
        {"keep_draws": []},
        {"standard_population": "segi"},
        {"age_ranges": ["0-19", "20+"], "age_ratios": [["0-19", "20+"]]},
    ],
}


class History:
    """Each public method is something that happens to a study."""

    def __init__(self, study, seed):
        self.study, self.chance = study, random.Random(seed)
        self._backups, self._scale = [], 100_000
        self.back_up()

    def _new_folder(self):
        return self.study.folder.with_name(f"copy {self.chance.getrandbits(32)}")

    def _some_files(self):
        folders = (self.study.results, self.study.folder / ".snakemake")
        files = sorted(path for folder in folders for path in folder.rglob("*") if path.is_file())
        return self.chance.sample(files, min(len(files), self.chance.choice([1, 3, 20])))

    def edit_a_count(self):
        path = self.study.folder / "cases.csv"
        dates, table = path.stat(), pd.read_csv(path)
        table.loc[self.chance.choice(table.index[table["count"] > 1]), "count"] ^= 1
        table.to_csv(path, index=False)
        os.utime(path, ns=(dates.st_atime_ns, dates.st_mtime_ns))

    def edit_settings(self):
        names = self.chance.sample(list(SETTINGS), 2)
        self.study.configure(**{name: self.chance.choice(SETTINGS[name]) for name in names})

    def edit_the_code(self):
        old, self._scale = self._scale, 300_000 - self._scale
        module = self.study.library / "_results" / "summaries.py"
        self.study.edit(module, f"{old:_}", f"{self._scale:_}")

    def back_up(self):
        self._backups.append(self.study.copy(self._new_folder()).folder)

    def restore(self):
        """A part of a backup replaces the present one, or is laid over it."""
        part = self.chance.choice(
            ["results", "results", "results/work", "results/work/records", ".snakemake"]
        )
        backup = self.chance.choice(self._backups) / part
        if self.chance.random() < 0.5:
            shutil.rmtree(self.study.folder / part, ignore_errors=True)
        if backup.exists():
            shutil.copytree(backup, self.study.folder / part, dirs_exist_ok=True)

    def restore_the_counts(self):
        shutil.copy2(self.chance.choice(self._backups) / "cases.csv", self.study.folder)

    def go_on_in_a_copy(self):
        how = self.chance.choice([shutil.copy, shutil.copy2])
        self.study = self.study.copy(self._new_folder(), how)

    def shift_dates(self):
        for path in sorted([*self.study.results.rglob("*"), *self.study.folder.glob("*.csv")]):
            os.utime(path, (time.time() + self.chance.uniform(-1e5, 1e5),) * 2)

    def delete_files(self):
        for path in self._some_files():
            path.unlink()

    def run_a_part(self):
        self.study.run(
            *self.chance.choice(
                [
                    ["--until", "map_causes"],
                    ["--until", "observed_draws"],
                    ["--omit-from", "summarise"],
                    ["--", "results/ledger.parquet"],
                    ["--", "results/diagnostics/standard_population.parquet"],
                ]
            )
        )

    def run_whole(self):
        self.study.run()
        assert is_one_finished_run(self.study.results)

    def kill_a_run(self):
        """What was published stays, unless the kill came too late to stop the publication."""
        self.edit_settings()
        before, process = published(self.study.results), self._after_some_jobs()
        how = self.chance.choice([signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
        if process.poll() is None:
            stop(process, how)
        results = self.study.results
        if published(results) != before and (results / "settings.json").exists():
            assert is_one_finished_run(results)

    def edit_during_a_run(self):
        self.edit_settings()
        process = self._after_some_jobs()
        self.chance.choice([self.edit_a_count, self.edit_settings, self.edit_the_code])()
        process.communicate(timeout=300)

    def _after_some_jobs(self):
        number, pause = self.chance.randint(1, 4), self.chance.uniform(0, 0.3)
        process = self.study.running(lambda begun: len(begun) >= number)
        time.sleep(pause)
        return process


@pytest.mark.parametrize("seed", range(int(os.getenv("ONCOBURDEN_TEST_HISTORIES", "1"))))
def test_any_history_ends_equal_to_a_clean_run(study, seed):
    history = History(study, seed)
    events = [name for name in vars(History) if not name.startswith("_")]
    events += history.chance.choices(events, k=3)
    history.chance.shuffle(events)
    for event in events:
        print(event)
        getattr(history, event)()
    history.study.run()
    history.study.run("--config", "output_dir=clean")
    assert_equal_to(history.study.results, history.study.folder / "clean")
