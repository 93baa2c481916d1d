"""Coverage studies: simulate series whose true values are known, and count the intervals' hits."""

from tsboot_ref.studies.processes import Arma, Custom, Garch, LinearTrend, Process, ThresholdAr
from tsboot_ref.studies.published import Published
from tsboot_ref.studies.result import StudyResult, open_study
from tsboot_ref.studies.runner import run_study
from tsboot_ref.studies.series import Simulator
from tsboot_ref.studies.study import Study
from tsboot_ref.studies.study_file import read_study

__all__ = [
    "Arma",
    "Custom",
    "Garch",
    "LinearTrend",
    "Process",
    "Published",
    "Simulator",
    "Study",
    "StudyResult",
    "ThresholdAr",
    "open_study",
    "read_study",
    "run_study",
]
