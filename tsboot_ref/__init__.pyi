# For editors and type checkers: the names that `__init__.py` loads on first use.

from tsboot_ref import datasets as datasets
from tsboot_ref import r as r
from tsboot_ref import statistics as statistics
from tsboot_ref import studies as studies
from tsboot_ref import testing as testing
from tsboot_ref.api import bootstrap as bootstrap
from tsboot_ref.api import indices as indices
from tsboot_ref.api import resample as resample
from tsboot_ref.assessment.assess import assess as assess
from tsboot_ref.base.errors import BackendError as BackendError
from tsboot_ref.base.errors import BootstrapWarning as BootstrapWarning
from tsboot_ref.base.errors import InputError as InputError
from tsboot_ref.data.reader import read_series as read_series
from tsboot_ref.data.reader import read_table as read_table
from tsboot_ref.inference.accuracy import covariance_error as covariance_error
from tsboot_ref.inference.accuracy import replicates_needed as replicates_needed
from tsboot_ref.inference.block_length import block_length as block_length
from tsboot_ref.inference.diagnostics import diagnose as diagnose
from tsboot_ref.inference.result import Result as Result
from tsboot_ref.laws.exact import exact as exact
from tsboot_ref.methods import Method as Method
from tsboot_ref.methods import Trend as Trend
from tsboot_ref.methods import parse_method as parse_method
from tsboot_ref.methods.autoregressive import Arima as Arima
from tsboot_ref.methods.autoregressive import Autoregressive as Autoregressive
from tsboot_ref.methods.cholesky import Cholesky as Cholesky
from tsboot_ref.methods.fixed_blocks import IID as IID
from tsboot_ref.methods.fixed_blocks import Circular as Circular
from tsboot_ref.methods.fixed_blocks import Local as Local
from tsboot_ref.methods.fixed_blocks import Moving as Moving
from tsboot_ref.methods.fixed_blocks import NonOverlapping as NonOverlapping
from tsboot_ref.methods.phase import PhaseScramble as PhaseScramble
from tsboot_ref.methods.residual import Residual as Residual
from tsboot_ref.methods.stationary import Stationary as Stationary
from tsboot_ref.report.stored import load_findings as load_findings
from tsboot_ref.streams.seeds import ArchSeed as ArchSeed
from tsboot_ref.streams.seeds import RSeed as RSeed
from tsboot_ref.validation.black_box.check import check as check
from tsboot_ref.validation.black_box.identification import identify as identify
from tsboot_ref.validation.suite.run import validate as validate

__version__: str
