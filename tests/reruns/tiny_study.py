"""The smallest study with a second cancer and few draws, for tests that run it many times."""

from observed.small_nation import counts, people
from reruns.editable import Study
from smallest_study import write_study


def tiny_study(folder):
    write_study(folder)
    counts(people(["Ruritania"], range(2010, 2020)), 0.004, seed=1).to_csv(
        folder / "cases.csv", index=False
    )
    study = Study(folder)
    study.configure(draws=20, seed=30)
    return study
