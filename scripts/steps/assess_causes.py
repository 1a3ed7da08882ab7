"""Makes the list of causes that have too little data for a model, each with the reason."""

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_record
from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._mir.cleaning import pair_shortage
from oncoburden._mortality.points import point_shortage
from oncoburden._nonfatal.survival import survival_shortage
from oncoburden._reference.causes import causes
from oncoburden._settings.mir import MirSettings
from oncoburden._settings.nonfatal import NonfatalSettings


def main(job: Job) -> None:
    account, left_out = Account("assess_causes"), {}
    mir, nonfatal = MirSettings(**job.params.mir), NonfatalSettings(**job.params.nonfatal)
    for slug in job.params.causes:
        cause = causes(job.round)[slug]
        rows = {name: read_table(path, slug) for name, path in job.input.items()}
        shortages = (
            point_shortage(cause, rows["deaths"], rows["incidence"]),
            pair_shortage(slug, rows["pairs"], mir),
            survival_shortage(cause, rows["survival"], nonfatal),
        )
        if reasons := "; ".join(filter(None, shortages)).removesuffix("."):
            if not job.params.may_leave_out:
                raise InputError(
                    f"{slug} cannot be estimated: {reasons}. Add a source, or deselect it."
                )
            left_out[slug] = reasons
            message = f"Not estimated, and left out of every total: {reasons}."
            account.notify(slug, message)
            print(f"Warning: {slug}: {message}")
    if len(left_out) == len(job.params.causes):
        raise InputError("no cause has enough data. Add the sources that the warnings ask for.")
    write_record({"left_out": left_out}, job.output.left_out, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
