# Written by python/tools/write_stubs.py. Do not edit.
import datetime
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._results import Estimate as Estimate
from ._results import OpenRecord
from ._results import Record as Record
from ._results import Result as Result
from ._results import Table as Table
from ._results import Validation as Validation
from ._running import ResultWarning as ResultWarning

__version__: str

_Path: TypeAlias = str | os.PathLike[str]
_Data: TypeAlias = _Path | ArrayLike | Iterable[Any]
_Duration: TypeAlias = float | datetime.timedelta | np.timedelta64
_Text: TypeAlias = (
    str | float | datetime.date | datetime.timedelta | Mapping[str, Any] | Iterable[Any]
)

class _HedgeInitial(Record):
    portfolio: float
    generation_units: float
    battery_blocks: float
    non_critical_load: float

class _HedgeErrorQuantiles(Estimate):
    probability: float

class _HedgeError(Record):
    mean: Estimate
    std: Estimate
    skewness: Estimate
    excess_kurtosis: Estimate
    min: float
    max: float
    quantiles: Table[_HedgeErrorQuantiles]

class _HedgeExchange(Record):
    rebalances: Estimate
    lost_power: Estimate

class _HedgeBattery(Record):
    power_needed: Estimate
    energy_needed: Estimate

class _HedgePlants(Record):
    name: str
    generation_units: float
    portfolio_alone: float

class _HedgePooling(Record):
    portfolio_alone: float
    quadrature_error: float

class _HedgeImportance(Record):
    effective_sample_size: float
    plain_paths_per_path: float

class _HedgeTrace(Record):
    step: int
    time_hours: float
    generation: float
    generation_units: float
    battery_blocks: float
    portfolio: float
    target: float
    error: float

class _Hedge(Result):
    initial: _HedgeInitial
    error: _HedgeError
    shortfall_probability: Estimate
    expected_shortfall: Estimate
    buffer: Estimate
    committed_power: Estimate
    committed_tail_mean: Estimate
    worst_path: int
    exchange: _HedgeExchange
    shortfall_above: Estimate
    effective_sample_size: float
    battery: _HedgeBattery
    plants: Table[_HedgePlants]
    pooling: _HedgePooling
    importance: _HedgeImportance
    buffer_curve: Table[_HedgeErrorQuantiles]
    trace: Table[_HedgeTrace]

class _ReserveFirstInterval(Record):
    steps: int
    hours: float
    battery_blocks: float
    expected_mismatch: float

class _ReserveBatterySurvival(Estimate):
    hours: float

class _ReserveBattery(Record):
    loss_of_load_probability: Estimate
    loss_of_load_hours: Estimate
    unserved_energy: Estimate
    survival_hours: Estimate
    charged_energy: Estimate
    drawn_energy: Estimate
    energy_needed: Estimate
    survival: Table[_ReserveBatterySurvival]

class _ReserveTrace(Record):
    step: int
    time_hours: float
    generation: float
    steps_left: float
    battery_blocks: float
    expected_mismatch: float
    mismatch: float
    mean_squared_mismatch: float

class _Reserve(Result):
    first_interval: _ReserveFirstInterval
    mean_squared_mismatch: Estimate
    predicted_mismatch: Estimate
    intervals: Estimate
    unmet_intervals: Estimate
    battery_energy: Estimate
    unserved_energy: Estimate
    spilled_energy: Estimate
    loss_of_load_hours: Estimate
    worst_path: int
    worst_mismatch: float
    battery: _ReserveBattery
    importance: _HedgeImportance
    trace: Table[_ReserveTrace]

class _AllocateMultipliers(Record):
    demand: float
    budget: float
    lower: NDArray[Any]
    upper: NDArray[Any]

class _AllocateOptimum(Record):
    mean: float
    variance: float

class _AllocateSimulated(Record):
    mean: Estimate
    variance: Estimate
    shortfall_probability: Estimate

class _AllocateRivals(Record):
    name: str
    weights: NDArray[Any]
    mean: Estimate
    variance: Estimate
    shortfall_probability: Estimate

class _AllocateFrontier(Record):
    demand: float
    variance: float

class _AllocateSeries(Record):
    rows: int
    numeric: int
    mean: float
    min: float
    max: float
    step_seconds: float
    column: str
    unit: str
    kilowatts_per_unit: float
    header_line: int
    time_column: Any
    selected_rows: int
    understood: str
    counter: bool
    first_time: str

class _AllocateSelection(Record):
    aligned_rows: int
    left_out: int
    estimation_rows: int
    later_rows: int
    later_start: str

class _AllocateLater(Record):
    optimum: _AllocateSimulated
    equal: _AllocateSimulated
    single: _AllocateSimulated

class _Allocate(Result):
    weights: NDArray[Any]
    case: str
    unique: bool
    multipliers: _AllocateMultipliers
    kkt_residual: float
    optimum: _AllocateOptimum
    simulated: _AllocateSimulated
    rivals: Table[_AllocateRivals]
    frontier: Table[_AllocateFrontier]
    series: Table[_AllocateSeries]
    selection: _AllocateSelection
    later: _AllocateLater

class _OutageRecommended(Record):
    battery_energy: float
    battery_power: float

class _OutageBestSupported(Record):
    reliability: float
    battery_energy: float
    battery_power: float

class _OutageSurvivalHours(Record):
    mean: Estimate
    min: float
    max: float

class _OutageWorstStarts(Record):
    time: str
    path: int
    survival_hours: float
    unserved_energy: float
    energy_needed: float

class _OutageByMonth(Record):
    name: str
    month: int
    starts: int
    survival_hours: Estimate
    survival_probability: Estimate

class _OutageByHour(Record):
    name: str
    hour: int
    starts: int
    survival_hours: Estimate
    survival_probability: Estimate

class _OutageTrace(Record):
    step: int
    time_hours: float
    generation: float
    load: float
    generator_output: float
    battery_output: float
    spilled: float
    lost_load: float
    stored_energy: Any
    fuel: Any
    energy_needed: float

class _Outage(Result):
    recommended: _OutageRecommended
    why_not_recommended: str
    best_supported: _OutageBestSupported
    starts: int
    starts_left_out: int
    survival_probability: Estimate
    survival_hours: _OutageSurvivalHours
    unserved_energy: Estimate
    unserved_share: Estimate
    loss_of_load_hours: Estimate
    fuel_used: Estimate
    energy_needed: Estimate
    power_needed: Estimate
    whole_record_energy_needed: float
    worst_path: int
    worst_starts: Table[_OutageWorstStarts]
    by_month: Table[_OutageByMonth]
    by_hour: Table[_OutageByHour]
    survival: Table[_ReserveBatterySurvival]
    trace: Table[_OutageTrace]

class _FitSelection(Record):
    floor: float
    used: int
    missing: int
    at_or_below_floor: int
    without_neighbour: int

class _FitGbm(Record):
    mu: float
    sigma: float
    returns: int
    mu_std_error: float
    mu_ci95: NDArray[Any]
    sigma_std_error: float
    sigma_ci95: NDArray[Any]
    mu_robust_std_error: float
    mu_robust_ci95: NDArray[Any]
    sigma_robust_std_error: float
    sigma_robust_ci95: NDArray[Any]

class _FitDiagnosticsExcessKurtosis(Record):
    value: float
    expected: float
    departure: str

class _FitDiagnosticsVarianceRatio(Record):
    value: float
    expected: float
    departure: str
    steps: int

class _FitDiagnostics(Record):
    excess_kurtosis: _FitDiagnosticsExcessKurtosis
    autocorrelation: _FitDiagnosticsExcessKurtosis
    volatility_clustering: _FitDiagnosticsExcessKurtosis
    variance_ratio: _FitDiagnosticsVarianceRatio
    daily_cycle: _FitDiagnosticsExcessKurtosis
    idle_share: _FitDiagnosticsExcessKurtosis
    trust: str
    verdict: str

class _FitMeanReverting(Record):
    reversion: float
    reversion_std_error: float
    reversion_ci95: NDArray[Any]
    long_run_power: float
    long_run_power_std_error: float
    long_run_power_ci95: NDArray[Any]
    sigma: float
    sigma_std_error: float
    sigma_ci95: NDArray[Any]

class _FitJump(Record):
    mu: float
    mu_std_error: float
    mu_ci95: NDArray[Any]
    sigma: float
    sigma_std_error: float
    sigma_ci95: NDArray[Any]
    jump_rate: float
    jump_rate_std_error: float
    jump_rate_ci95: NDArray[Any]
    jump_mean: float
    jump_mean_std_error: float
    jump_mean_ci95: NDArray[Any]
    jump_std: float
    jump_std_std_error: float
    jump_std_ci95: NDArray[Any]
    at_limit: bool
    binned: bool

class _FitBootstrap(Record):
    block_steps: int

class _FitComparisonCandidates(Record):
    process: str
    log_likelihood: float
    bic: float

class _FitComparisonResidualChecks(Record):
    excess_kurtosis: _FitDiagnosticsExcessKurtosis
    autocorrelation: _FitDiagnosticsExcessKurtosis
    volatility_clustering: _FitDiagnosticsExcessKurtosis
    variance_ratio: _FitDiagnosticsVarianceRatio
    daily_cycle: _FitDiagnosticsExcessKurtosis

class _FitComparison(Record):
    best: str
    likeliest: str
    candidates: Table[_FitComparisonCandidates]
    residual_checks: _FitComparisonResidualChecks
    verdict: str

class _FitSiteSeriesMeasured(Record):
    mean: float
    low_day: float
    next_day_correlation: float

class _FitSiteSeries(Record):
    column: str
    kind: str
    peak: float
    standby: float
    slow_half_life: float
    fast_half_life: float
    smoothing: float
    correlations: NDArray[Any]
    measured: _FitSiteSeriesMeasured
    simulated: _FitSiteSeriesMeasured

class _FitSite(Record):
    format: int
    step_hours: float
    days: int
    days_of_readings: float
    series: Table[_FitSiteSeries]

class _FitPlantsFit(Record):
    selection: _FitSelection
    gbm: _FitGbm
    diagnostics: _FitDiagnostics
    mean_reverting: _FitMeanReverting
    jump: _FitJump
    bootstrap: _FitBootstrap
    comparison: _FitComparison

class _FitPlants(Record):
    name: str
    p0: float
    mu: float
    sigma: float
    series: _AllocateSeries
    fit: _FitPlantsFit

class _Fit(Result):
    series: _AllocateSeries
    selection: _FitSelection
    gbm: _FitGbm
    diagnostics: _FitDiagnostics
    mean_reverting: _FitMeanReverting
    jump: _FitJump
    bootstrap: _FitBootstrap
    comparison: _FitComparison
    site: _FitSite
    plants: Table[_FitPlants]
    correlations: list[NDArray[Any]]
    correlation_std_errors: list[NDArray[Any]]
    common_returns: int

class _BacktestSelection(Record):
    windows: int
    warm_up_windows: int
    broken_windows: int
    windows_falling_to_floor: int
    idle_rows: int
    uncovered_rows: int
    fitted_rows: int
    held_out_rows: int
    starts_left_out: int

class _BacktestObservedError(Record):
    mean: Estimate
    std: Estimate

class _BacktestObserved(Record):
    error: _BacktestObservedError
    relative_error: _BacktestObservedError
    shortfall_probability: Estimate
    expected_shortfall: Estimate
    breach_probability: Estimate
    outside_probability: Estimate
    buffer: Estimate
    mean_squared_mismatch: Estimate
    predicted_mismatch: Estimate
    intervals: Estimate
    unmet_intervals: Estimate
    battery_energy: Estimate
    unserved_energy: Estimate
    spilled_energy: Estimate
    loss_of_load_hours: Estimate

class _BacktestPredictedErrorMean(Estimate):
    range95: NDArray[Any]

class _BacktestPredictedError(Record):
    mean: _BacktestPredictedErrorMean
    std: _BacktestPredictedErrorMean

class _BacktestPredictedBuffer(Estimate):
    range95: Any

class _BacktestPredicted(Record):
    error: _BacktestPredictedError
    relative_error: _BacktestPredictedError
    shortfall_probability: _BacktestPredictedErrorMean
    expected_shortfall: _BacktestPredictedErrorMean
    breach_probability: _BacktestPredictedErrorMean
    outside_probability: _BacktestPredictedErrorMean
    buffer: _BacktestPredictedBuffer
    mean_squared_mismatch: _BacktestPredictedErrorMean
    predicted_mismatch: _BacktestPredictedErrorMean
    intervals: _BacktestPredictedErrorMean
    unmet_intervals: _BacktestPredictedErrorMean
    battery_energy: _BacktestPredictedErrorMean
    unserved_energy: _BacktestPredictedErrorMean
    spilled_energy: _BacktestPredictedErrorMean
    loss_of_load_hours: _BacktestPredictedErrorMean

class _BacktestWindows(Record):
    start: str
    p0: float
    demand: float
    mu: float
    sigma: float
    error: float
    model_low: float
    model_high: float
    model_buffer: float
    mean_squared_mismatch: float
    predicted_mismatch: float
    intervals: float
    unmet_intervals: float
    battery_energy: float
    unserved_energy: float
    spilled_energy: float
    loss_of_load_hours: float
    energy_needed: float
    model_energy: NDArray[Any]

class _BacktestCalibrationLevels(Record):
    probability: float
    passed: Estimate
    history_energy: float
    history_passed: Estimate

class _BacktestCalibration(Record):
    levels: Table[_BacktestCalibrationLevels]
    pinball_loss: Estimate
    history_pinball_loss: Estimate
    pinball_ratio: float

class _Backtest(Result):
    series: _AllocateSeries
    verdict: str
    selection: _BacktestSelection
    observed: _BacktestObserved
    predicted: _BacktestPredicted
    agreement: str
    windows: Table[_BacktestWindows]
    calibration: _BacktestCalibration

class _ValidateChecks(Record):
    name: str
    passed: bool
    observed: float
    expected: float
    tolerance: float

class _Validate(Validation):
    checks: Table[_ValidateChecks]
    skipped: list[Any]
    notes: list[Any]

class _ReproduceClaims(Record):
    statement: str
    measured: str
    paths: int
    holds: bool

class _Reproduce(Result):
    claims: Table[_ReproduceClaims]

class _SweepCasesResultsBattery(Record):
    power_needed: Estimate
    energy_needed: Estimate
    loss_of_load_probability: Estimate
    loss_of_load_hours: Estimate
    unserved_energy: Estimate
    survival_hours: Estimate
    charged_energy: Estimate
    drawn_energy: Estimate
    survival: Table[_ReserveBatterySurvival]

class _SweepCasesResults(Record):
    initial: _HedgeInitial
    error: _HedgeError
    shortfall_probability: Estimate
    expected_shortfall: Estimate
    buffer: Estimate
    committed_power: Estimate
    committed_tail_mean: Estimate
    worst_path: int
    exchange: _HedgeExchange
    shortfall_above: Estimate
    effective_sample_size: float
    battery: _SweepCasesResultsBattery
    plants: Table[_HedgePlants]
    pooling: _HedgePooling
    importance: _HedgeImportance
    buffer_curve: Table[_HedgeErrorQuantiles]
    first_interval: _ReserveFirstInterval
    mean_squared_mismatch: Estimate
    predicted_mismatch: Estimate
    intervals: Estimate
    unmet_intervals: Estimate
    battery_energy: Estimate
    unserved_energy: Estimate
    spilled_energy: Estimate
    loss_of_load_hours: Estimate
    worst_mismatch: float
    weights: NDArray[Any]
    case: str
    unique: bool
    multipliers: _AllocateMultipliers
    kkt_residual: float
    optimum: _AllocateOptimum
    simulated: _AllocateSimulated
    rivals: Table[_AllocateRivals]
    frontier: Table[_AllocateFrontier]
    recommended: _OutageRecommended
    why_not_recommended: str
    best_supported: _OutageBestSupported
    starts: int
    starts_left_out: int
    survival_probability: Estimate
    survival_hours: _OutageSurvivalHours
    unserved_share: Estimate
    fuel_used: Estimate
    energy_needed: Estimate
    power_needed: Estimate
    whole_record_energy_needed: float
    worst_starts: Table[_OutageWorstStarts]
    by_month: Table[_OutageByMonth]
    by_hour: Table[_OutageByHour]
    survival: Table[_ReserveBatterySurvival]

class _SweepCases(Record):
    label: str
    parameters: OpenRecord
    status: str
    target_reached: bool
    results: _SweepCasesResults
    warnings: list[str]

class _Sweep(Result):
    cases: Table[_SweepCases]

class _CompareCases(Record):
    label: str
    parameters: OpenRecord
    status: str
    results: _SweepCasesResults
    warnings: list[str]
    difference: OpenRecord
    verdict: OpenRecord
    target_reached: bool

class _Compare(Result):
    cases: Table[_CompareCases]
    conclusion: str

class _OptimizeBest(Record):
    parameters: OpenRecord
    results: _SweepCasesResults
    objective: Estimate
    warnings: list[str]

class _OptimizeTried(Record):
    parameters: OpenRecord
    paths: int
    status: str
    feasible: bool
    results: OpenRecord

class _Optimize(Result):
    feasible: bool
    best: _OptimizeBest
    on_bound: list[str]
    flat: list[str]
    conclusion: str
    tried: Table[_OptimizeTried]
    nearest: _OptimizeBest

class _Evaluate(Result, OpenRecord): ...

def allocate(
    *,
    p0: float = 25.0,
    mu: float = 0.1,
    sigma: float = 0.3,
    horizon: _Duration = 5.0,
    demand: float = 25.0,
    reliability: float | None = None,
    means: ArrayLike | Iterable[str] | None = None,
    variances: ArrayLike | Iterable[str] | None = None,
    correlation: float = 0.0,
    covariance: _Data | None = None,
    names: ArrayLike | Iterable[str] | None = None,
    power_unit: Literal["kW", "W", "MW", "GW", "Wh", "kWh", "MWh", "GWh"] = "kW",
    form: Literal["budget", "box"] = "budget",
    model: Literal["normal", "gbm"] = "normal",
    weights: ArrayLike | Iterable[str] | None = None,
    paths: float = 1000000,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    frontier: float = 0,
    plant_count: float = 1,
    plant_names: ArrayLike | Iterable[str] | None = None,
    plant_p0: ArrayLike | Iterable[str] | None = None,
    plant_mu: ArrayLike | Iterable[str] | None = None,
    plant_sigma: ArrayLike | Iterable[str] | None = None,
    plant_roles: ArrayLike | Iterable[str] | None = None,
    plant_correlations: ArrayLike | Iterable[str] | None = None,
    refits: float = 16,
    refit_names: ArrayLike | Iterable[str] | None = None,
    refit_values: ArrayLike | Iterable[str] | None = None,
    refit_errors: ArrayLike | Iterable[str] | None = None,
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    units: _Data | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    series: _Data | None = None,
    columns: _Text | None = None,
    holdout: float | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    scale: float | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    per_path: bool | _Path | None = None,
    report: _Path | None = None,
    target_error: float | None = None,
    target_metric: _Text | None = None,
    max_paths: float | None = None,
    checkpoint: _Path | None = None,
    checkpoint_interval: _Duration | None = None,
    plants: _Data | None = None,
    correlations: _Data | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Allocate:
    """Find the least variable mix of units that meets a demand, and simulate it.

    Lists and matrices may be NumPy arrays, and a frame may stand for any table.

    >>> allocate(means=[20, 30], covariance=[[4, 0], [0, 4]], paths=0).weights.round(6)
    array([0.5, 0.5])

    Keyword Args:
        p0: Generation at the start [kW] (default 25).
        mu: Drift of the generation [1/h] (default 0.1).
        sigma: Volatility of the generation [1/sqrt(h)] (default 0.3).
        horizon: Length of a path [h] (default 5).
        demand: Power promised [kW] (default 25).
        reliability: If given, the weights must meet the demand with this chance.
        means: Mean output of each unit [kW].
        variances: Variance of each unit [kW^2].
        correlation: Correlation of every pair of units (default 0).
        covariance: Square table of covariances, with or without names.
        names: Name of each unit.
        power_unit: Unit of the means and the demand, for labels only; a table of units may give it
            (default kW). One of kW, W, MW, GW, Wh, kWh, MWh, GWh.
        form: Weights sum to 1, or each lies between 0 and 1 (default budget). One of budget, box.
        model: Law of the units' outputs (default normal). One of normal, gbm.
        weights: Your own weights, which run as a rival.
        paths: Paths to simulate (default 1000000).
        seed: Seed of the random streams (default 1).
        precision: Precision along a path; statistics are always f64 or better (default f64). One of
            f64, f32.
        frontier: Trace the least variance against the demand, at this many points (default 0).
        plant_count: So many equal plants share p0, each with mu and sigma (default 1).
        plant_names: Name of each plant, which plants fills in.
        plant_p0: Each plant's generation at the start [kW].
        plant_mu: Each plant's drift [1/h].
        plant_sigma: Each plant's volatility [1/sqrt(h)].
        plant_roles: Whether each plant supplies, has units to exchange, or both: supply, units or
            both.
        plant_correlations: The plants' correlations, row after row, which correlations fills in.
        refits: Refits of a fitted model, by which total_ci95 allows for its record; 0 for none
            (default 16).
        refit_names: The parameters that were fitted, which fit and series fill in.
        refit_values: Their values in the fit, and then in each refit.
        refit_errors: Their standard errors.
        threads: Threads; 0 uses every core (default 0).
        backend: Threading library (default openmp). One of openmp, tbb.
        isa: Instruction set (default auto). One of auto, avx512, avx2, portable.
        units: Table with the columns name, mean, and variance or std.
        decimal: Decimal mark of the tables, where it is ambiguous. One of point, comma.
        encoding: Code page of text that is not Unicode (default cp1252).
        sheet: Sheet of a workbook, or list in JSON, where several fit.
        member: File in a zip archive, where several fit.
        series: Measured generation, to estimate the means and covariance from.
        columns: The units' columns: all in one file, or one for each file.
        holdout: Share of the last rows kept back to test the weights (default 0.3).
        from_: Use rows from this date or time on.
        to: Use rows before this time, or to the end of this date.
        hours: Use these hours of each day: 10-15 is from 10:00, before 15:00.
        time_column: Column of times, or several as Date,Time, or none.
        step: Time between rows, such as 15min, where the file does not give it.
        date_order: Order of day, month and year, where it is ambiguous; swapped undoes a
            spreadsheet's mix-up. One of dmy, mdy, ymd, swapped.
        stamps: Which point of its interval each time marks. One of start, middle, end.
        timezone: Zone of times that state none, as Europe/Berlin, UTC or -07:00; others are moved
            to its clock.
        unit: Unit of the values: W, kW, MW, or energy per step in Wh, kWh, MWh.
        scale: Multiply the values by this; -1 for generation that is logged as negative.
        cumulative: Whether the values are the readings of a counter. One of yes, no.
        missing: Further words or numbers that stand for a missing value.
        where: Read only these rows of a file that holds several series; repeat it to narrow them.
        per_path: Also write each path's figures, as .npy or .csv.
        report: Also write one HTML page: conclusion, figures, plots and command.
        target_error: In place of paths, run until the standard error is this small.
        target_metric: Figure of that error, named as in the CSV (default: the main mean).
        max_paths: Give up on that error after this many paths (default 1000000000).
        checkpoint: Save the run here as it goes; the same command resumes it.
        checkpoint_interval: Time between saves (default 2).
        plants: Several plants: a table with the columns name, p0, mu, sigma and maybe role.
        correlations: Square table of the plants' correlations, with or without names.
        config: Read parameters from a TOML file or a JSON result; flags override it.
        quiet: Show no progress bar and no warnings.
        progress: True or False to show or hide the bar, or a function of the paths done and their
            total.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

@overload
def backtest(
    policy: Literal["hedge", "reserve", "outage"] | None = None,
    data: _Data | None = None,
    *,
    block_power: float | None = None,
    reliability: float | None = None,
    contract: Literal["deficit", "full"] | None = None,
    tolerance: float | None = None,
    base_power: float | None = None,
    interval_steps: float | None = None,
    paths: float | None = None,
    seed: float | None = None,
    exchange_loss: float | None = None,
    band: float | None = None,
    battery_power: float | None = None,
    charge_efficiency: float | None = None,
    discharge_efficiency: float | None = None,
    risk_aversion: float | None = None,
    holding_hours: ArrayLike | Iterable[str] | None = None,
    holding_powers: ArrayLike | Iterable[str] | None = None,
    holding_units: ArrayLike | Iterable[str] | None = None,
    holding_widths: ArrayLike | Iterable[str] | None = None,
    duration: _Duration | None = None,
    load_scale: float | None = None,
    threads: float | None = None,
    backend: Literal["openmp", "tbb"] | None = None,
    isa: Literal["auto", "avx512", "avx2", "portable"] | None = None,
    steps: float | None = None,
    demand: float | None = None,
    demand_ratio: float | None = None,
    mu: float | None = None,
    sigma: float | None = None,
    warm_up: float | None = None,
    holdout: float | None = None,
    every: float | None = None,
    hedge_policy: Literal["paper", "whalley-wilmott", "static", "table"] | None = None,
    floor: _Text | None = None,
    plot: _Path | None = None,
    report: _Path | None = None,
    holdings: _Data | Callable[..., Any] | None = None,
    process: _Text | None = None,
    column: _Text | None = None,
    columns: _Text | None = None,
    gaps: Literal["skip", "zero"] | None = None,
    load_column: _Text | None = None,
    load: _Data | None = None,
    net_load: bool | None = None,
    export_column: _Text | None = None,
    match_years: bool | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    scale: float | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    load_timezone: _Text | None = None,
    load_unit: _Text | None = None,
    load_time_column: _Text | None = None,
    load_step: _Text | None = None,
    load_date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    load_stamps: Literal["start", "middle", "end"] | None = None,
    load_cumulative: Literal["yes", "no"] | bool | None = None,
    load_missing: _Text | None = None,
    load_where: _Text | None = None,
    load_decimal: Literal["point", "comma"] | None = None,
    load_encoding: _Text | None = None,
    load_sheet: _Text | None = None,
    load_member: _Text | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Backtest:
    """Run "hedge", "reserve" or "outage" on measured generation, beside the model's prediction.

    `data` is as for `fit`. The first two need `steps`, and `hedge_policy` chooses the hedge's
    policy. "outage" tests the site model, and needs `demand` or a load.

    >>> measured = paths(paths=1)[0]
    >>> windows = backtest("hedge", measured, step="1min", unit="kW", steps=12).to_pandas()

    Keyword Args:
        block_power: Power of one battery block [kW] (default 1).
        reliability: Share of windows that the buffer must cover (default 0.999).
        contract: What is due when generation ends below the demand: the gap, or the whole demand
            (default deficit). One of deficit, full.
        tolerance: Expected squared mismatch allowed in an interval, as a share of the base power
            squared (default 0.01).
        base_power: Base of the tolerance; the demand if not given [kW].
        interval_steps: Fixed length of the intervals; 0 takes the longest that the tolerance allows
            (default 0).
        paths: Paths to simulate for each window (default 10000).
        seed: Seed of the random streams (default 1).
        exchange_loss: Share of the generation exchanged in a rebalance that is lost (default 0).
        band: Rebalance only when the holding is more than this many generation units off (default
            0).
        battery_power: Most that the battery gives or takes; unlimited if not given [kW].
        charge_efficiency: Share of the energy taken in that is stored (default 1).
        discharge_efficiency: Share of the energy drawn from the store that is delivered (default
            1).
        risk_aversion: whalley-wilmott: the more of it, the narrower the band in which nothing is
            traded [1/kW] (default 30).
        holding_hours: table: the times of its rows, which holdings fills in [h].
        holding_powers: table: the powers of its columns [kW].
        holding_units: table: the generation units held, row after row.
        holding_widths: table: how far a no-trade band reaches on each side of those.
        duration: Length of an outage [h] (default 24).
        load_scale: Multiple of the measured load that must be carried, such as its critical share;
            -1 if it is logged as negative.
        threads: Threads; 0 uses every core (default 0).
        backend: Threading library (default openmp). One of openmp, tbb.
        isa: Instruction set (default auto). One of auto, avx512, avx2, portable.
        steps: Steps of the file in each window, which spans N + 1 rows.
        demand: Power promised in every window [kW].
        demand_ratio: Demand as a multiple of each window's first reading (default 1).
        mu: Drift [1/h] (default: fitted on the rows before each window).
        sigma: Volatility [1/sqrt(h)] (default: fitted likewise).
        warm_up: Returns that the first fit needs (default 100).
        holdout: For a site: share of the last rows that the fit does not see (default 0.3).
        every: For a site: rows from one window to the next (default: those of an hour).
        hedge_policy: How the generation units to hold are chosen (default paper). One of paper,
            whalley-wilmott, static, table.
        floor: Windows start, and returns count, only above this (default 2% of the maximum so far;
            0 with mu and sigma).
        plot: Also draw the observed and predicted figures, as SVG.
        report: Also write one HTML page: conclusion, figures, plots and command.
        holdings: Policy of your own: a table with the columns hours, power and units, or low and
            high for a no-trade band.
        process: The model, for a config to name.
        column: Column of the generation; for a site, several add up.
        columns: Several such columns at once.
        gaps: For a site: leave missing generation out (default), or take it as 0. One of skip,
            zero.
        load_column: Column of the load, in place of demand; several add up.
        load: Another file that holds the load, which is paired with the plant's by time.
        net_load: The load is metered net of the generation, and below 0 when the site exports.
        export_column: Column of a net meter's exports, beside the imports in load_column.
        match_years: Pair files of different years by month, day and time.
        from_: Use rows from this date or time on.
        to: Use rows before this time, or to the end of this date.
        hours: Use these hours of each day: 10-15 is from 10:00, before 15:00.
        time_column: Column of times, or several as Date,Time, or none.
        step: Time between rows, such as 15min, where the file does not give it.
        date_order: Order of day, month and year, where it is ambiguous; swapped undoes a
            spreadsheet's mix-up. One of dmy, mdy, ymd, swapped.
        stamps: Which point of its interval each time marks. One of start, middle, end.
        timezone: Zone of times that state none, as Europe/Berlin, UTC or -07:00; others are moved
            to its clock.
        unit: Unit of the values: W, kW, MW, or energy per step in Wh, kWh, MWh.
        scale: Multiply the values by this; -1 for generation that is logged as negative.
        cumulative: Whether the values are the readings of a counter. One of yes, no.
        missing: Further words or numbers that stand for a missing value.
        where: Read only these rows of a file that holds several series; repeat it to narrow them.
        decimal: Decimal mark of the tables, where it is ambiguous. One of point, comma.
        encoding: Code page of text that is not Unicode (default cp1252).
        sheet: Sheet of a workbook, or list in JSON, where several fit.
        member: File in a zip archive, where several fit.
        load_timezone: As timezone, for the load alone.
        load_unit: As unit, for the load alone.
        load_time_column: As time_column, for the load alone.
        load_step: As step, for the load alone.
        load_date_order: As date_order, for the load alone. One of dmy, mdy, ymd, swapped.
        load_stamps: As stamps, for the load alone. One of start, middle, end.
        load_cumulative: As cumulative, for the load alone. One of yes, no.
        load_missing: As missing, for the load alone.
        load_where: As where, for the load alone.
        load_decimal: As decimal, for the load alone. One of point, comma.
        load_encoding: As encoding, for the load alone.
        load_sheet: As sheet, for the load alone.
        load_member: As member, for the load alone.
        config: Read parameters from a TOML file or a JSON result; flags override it.
        quiet: Show no progress bar and no warnings.
        progress: True or False to show or hide the bar, or a function of the paths done and their
            total.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

@overload
def backtest(
    policy: Any = None,
    data: Any = None,
    *,
    holdings: Callable[..., Any],
    **options: Any,
) -> _Backtest: ...
@overload
def compare(
    study: Literal["hedge", "reserve", "allocate", "outage"] | None = None,
    *,
    figures: str | Iterable[str] | None = None,
    quantiles: Iterable[float] | None = None,
    p0: float = 25.0,
    mu: float = 0.1,
    sigma: float = 0.3,
    horizon: _Duration = 5.0,
    steps: float = 300,
    demand: float = 25.0,
    block_power: float = 1.0,
    reliability: float | None = None,
    contract: Literal["deficit", "full"] = "deficit",
    tolerance: float = 0.01,
    base_power: float | None = None,
    interval_steps: float = 0,
    means: ArrayLike | Iterable[str] | None = None,
    variances: ArrayLike | Iterable[str] | None = None,
    correlation: float = 0.0,
    covariance: _Data | None = None,
    names: ArrayLike | Iterable[str] | None = None,
    power_unit: Literal["kW", "W", "MW", "GW", "Wh", "kWh", "MWh", "GWh"] = "kW",
    form: Literal["budget", "box"] = "budget",
    model: Literal["normal", "gbm"] = "normal",
    weights: ArrayLike | Iterable[str] | None = None,
    paths: float = 1000000,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    process: Literal["gbm", "mean-reverting", "jump", "bootstrap", "site", "replay"] = "gbm",
    reversion: float = 1.0,
    long_run_power: float | None = None,
    jump_rate: float = 1.0,
    jump_mean: float = -0.1,
    jump_std: float = 0.1,
    returns: ArrayLike | Iterable[str] | None = None,
    returns_step: _Duration | None = None,
    block_steps: float = 0,
    capacity: float | None = None,
    policy_sigma: float | None = None,
    policy_mu: float | None = None,
    whole_blocks: bool = False,
    exchange_loss: float = 0.0,
    band: float = 0.0,
    battery_power: float | None = None,
    battery_energy: float | None = None,
    charge_efficiency: float = 1.0,
    discharge_efficiency: float = 1.0,
    initial_charge: float = 1.0,
    surplus: Literal["spill", "absorb"] = "spill",
    frontier: float = 0,
    sampler: Literal["plain", "antithetic", "sobol"] = "plain",
    control_variates: bool = False,
    shortfall_above: float | None = None,
    importance: bool = False,
    policy: Literal["paper", "whalley-wilmott", "static", "table"] = "paper",
    risk_aversion: float = 30.0,
    holding_hours: ArrayLike | Iterable[str] | None = None,
    holding_powers: ArrayLike | Iterable[str] | None = None,
    holding_units: ArrayLike | Iterable[str] | None = None,
    holding_widths: ArrayLike | Iterable[str] | None = None,
    duration: _Duration = 24.0,
    scale: float | None = None,
    load_scale: float | None = None,
    generator_power: float | None = None,
    fuel: float | None = None,
    fuel_slope: float = 0.0,
    fuel_intercept: float = 0.0,
    generators: float = 1,
    start_failure: float | None = None,
    mttf: _Duration | None = None,
    dispatch: Literal["generator-first", "battery-first", "cycle-charging"] = "generator-first",
    minimum_charge: float = 0.0,
    duration_spread: float = 0.0,
    duration_hours: ArrayLike | Iterable[str] | None = None,
    duration_probabilities: ArrayLike | Iterable[str] | None = None,
    months: ArrayLike | Iterable[str] | None = None,
    off_grid: bool = False,
    column_scales: ArrayLike | Iterable[str] | None = None,
    wrap: bool = False,
    record_generation: ArrayLike | Iterable[str] | None = None,
    record_columns: ArrayLike | Iterable[str] | None = None,
    record_load: ArrayLike | Iterable[str] | None = None,
    record_charge: ArrayLike | Iterable[str] | None = None,
    record_step: _Duration | None = None,
    record_breaks: ArrayLike | Iterable[str] | None = None,
    record_dates: Literal["none", "full", "yearless"] = "none",
    site_model: ArrayLike | Iterable[str] | None = None,
    site_weather: ArrayLike | Iterable[str] | None = None,
    start_hour: _Duration | None = None,
    start_from_p0: bool = False,
    plant_count: float = 1,
    plant_names: ArrayLike | Iterable[str] | None = None,
    plant_p0: ArrayLike | Iterable[str] | None = None,
    plant_mu: ArrayLike | Iterable[str] | None = None,
    plant_sigma: ArrayLike | Iterable[str] | None = None,
    plant_roles: ArrayLike | Iterable[str] | None = None,
    plant_correlations: ArrayLike | Iterable[str] | None = None,
    unit_correlation: float = 1.0,
    battery_use: bool = False,
    refits: float = 16,
    refit_names: ArrayLike | Iterable[str] | None = None,
    refit_values: ArrayLike | Iterable[str] | None = None,
    refit_errors: ArrayLike | Iterable[str] | None = None,
    uncertain_mu: float = 0.0,
    uncertain_sigma: float = 0.0,
    uncertain_reversion: float = 0.0,
    uncertain_long_run_power: float = 0.0,
    uncertain_jump_rate: float = 0.0,
    uncertain_jump_mean: float = 0.0,
    uncertain_jump_std: float = 0.0,
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    vary: _Text | None = None,
    latin: float | None = None,
    cases: _Data | None = None,
    case: _Text | None = None,
    metric: _Text | None = None,
    plot: _Path | None = None,
    report: _Path | None = None,
    target_error: float | None = None,
    target_metric: _Text | None = None,
    max_paths: float | None = None,
    checkpoint: _Path | None = None,
    checkpoint_interval: _Duration | None = None,
    units: _Data | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    series: _Data | None = None,
    start: _Text | None = None,
    floor: _Text | None = None,
    uncertain: Literal["NAME=SD", "fit"] | None = None,
    column: _Text | None = None,
    columns: _Text | None = None,
    gaps: Literal["skip", "zero"] | None = None,
    load_column: _Text | None = None,
    load: _Data | None = None,
    net_load: bool | None = None,
    export_column: _Text | None = None,
    match_years: bool | None = None,
    charge_column: _Text | None = None,
    charge_unit: _Text | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    load_timezone: _Text | None = None,
    load_unit: _Text | None = None,
    load_time_column: _Text | None = None,
    load_step: _Text | None = None,
    load_date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    load_stamps: Literal["start", "middle", "end"] | None = None,
    load_cumulative: Literal["yes", "no"] | bool | None = None,
    load_missing: _Text | None = None,
    load_where: _Text | None = None,
    load_decimal: Literal["point", "comma"] | None = None,
    load_encoding: _Text | None = None,
    load_sheet: _Text | None = None,
    load_member: _Text | None = None,
    holdings: _Data | Callable[..., Any] | None = None,
    durations: _Data | None = None,
    embed_record: bool | None = None,
    plants: _Data | None = None,
    correlations: _Data | None = None,
    weights_from: _Data | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Compare:
    """Run a sweep's cases on the same paths, and judge each one's differences from the first.

    A case may hold `holdings`, as `hedge` takes it, or `function`, as `evaluate` does.

    >>> result = compare("hedge", case=[{"band": 0}, {"band": 0.05}], paths=100_000)
    >>> low, high = result.cases[1].difference.buffer.ci95

    The study's keywords apply too.

    Keyword Args:
        reliability: Share of paths that the buffer must cover; if given, also the battery or the
            weights (default 0.999).
        correlation: Correlation of every pair of plants, or of allocate's units (default 0).
        weights: Your share of each plant that supplies; allocate runs these as a rival.
        process: Law of the generation: for outage, replay unless site is given; for the others, any
            but replay (default gbm). One of gbm, mean-reverting, jump, bootstrap, site, replay.
        vary: Vary a parameter over A,B,... or LOW:HIGH:COUNT[:log]; several make a grid.
        latin: Sample the ranges that have no count, LOW:HIGH[:log], at N points of a Latin
            hypercube.
        cases: Table with a row for each case and a column for each parameter.
        case: One more case.
        metric: Figures to judge and draw, named as in the CSV.
        plot: Draw the differences as a forest plot, in SVG.
        target_error: In place of paths, run until every difference has so small a standard error.
        target_metric: Figure of that error (default: the first metric).

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

@overload
def compare(
    study: Any = None,
    *,
    holdings: Callable[..., Any],
    **options: Any,
) -> _Compare: ...
@overload
def compare(
    study: Callable[..., Any],
    **options: Any,
) -> _Evaluate: ...
@overload
def evaluate(
    function: Callable[..., Any],
    *,
    figures: str | Iterable[str] | None = None,
    quantiles: Iterable[float] | None = None,
    p0: float = 25.0,
    mu: float = 0.1,
    sigma: float = 0.3,
    horizon: _Duration = 5.0,
    steps: float = 300,
    correlation: float = 0.0,
    weights: ArrayLike | Iterable[str] | None = None,
    paths: float = 1000000,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    process: Literal["gbm", "mean-reverting", "jump", "bootstrap", "site"] = "gbm",
    reversion: float = 1.0,
    long_run_power: float | None = None,
    jump_rate: float = 1.0,
    jump_mean: float = -0.1,
    jump_std: float = 0.1,
    returns: ArrayLike | Iterable[str] | None = None,
    returns_step: _Duration | None = None,
    block_steps: float = 0,
    capacity: float | None = None,
    sampler: Literal["plain", "antithetic", "sobol"] = "plain",
    scale: float | None = None,
    site_model: ArrayLike | Iterable[str] | None = None,
    site_weather: ArrayLike | Iterable[str] | None = None,
    start_hour: _Duration | None = None,
    start_from_p0: bool = False,
    plant_count: float = 1,
    plant_names: ArrayLike | Iterable[str] | None = None,
    plant_p0: ArrayLike | Iterable[str] | None = None,
    plant_mu: ArrayLike | Iterable[str] | None = None,
    plant_sigma: ArrayLike | Iterable[str] | None = None,
    plant_roles: ArrayLike | Iterable[str] | None = None,
    plant_correlations: ArrayLike | Iterable[str] | None = None,
    each_plant: bool = False,
    uncertain_mu: float = 0.0,
    uncertain_sigma: float = 0.0,
    uncertain_reversion: float = 0.0,
    uncertain_long_run_power: float = 0.0,
    uncertain_jump_rate: float = 0.0,
    uncertain_jump_mean: float = 0.0,
    uncertain_jump_std: float = 0.0,
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    per_path: bool | _Path | None = None,
    target_error: float | None = None,
    target_metric: _Text | None = None,
    max_paths: float | None = None,
    checkpoint: _Path | None = None,
    checkpoint_interval: _Duration | None = None,
    series: _Data | None = None,
    start: _Text | None = None,
    floor: _Text | None = None,
    uncertain: Literal["NAME=SD", "fit"] | None = None,
    column: _Text | None = None,
    columns: _Text | None = None,
    gaps: Literal["skip", "zero"] | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    load_timezone: _Text | None = None,
    plants: _Data | None = None,
    correlations: _Data | None = None,
    weights_from: _Data | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Evaluate:
    """Run a study of your own on the paths, with error bars.

    `function` takes the generation, with a row for each path of a batch, and returns a dictionary
    of arrays with a number for each path. An array of booleans is an event. It may instead be a
    Numba cfunc, whose figures are named by `figures`. `quantiles` are the probabilities to report.
    With `each_plant`, the generation has a second axis, for the plants.

    >>> peak = evaluate(lambda power: {"peak": power.max(axis=1)}, steps=60, paths=10_000).peak.mean

    Keyword Args:
        p0: Generation at the start [kW] (default 25).
        mu: Drift of the generation [1/h] (default 0.1).
        sigma: Volatility of the generation [1/sqrt(h)] (default 0.3).
        horizon: Length of a path [h] (default 5).
        steps: Equal steps in a path (default 300).
        correlation: Correlation of every pair of plants (default 0).
        weights: Your share of each plant that supplies.
        paths: Paths to simulate (default 1000000).
        seed: Seed of the random streams (default 1).
        precision: Precision along a path; statistics are always f64 or better (default f64). One of
            f64, f32.
        process: Law of the generation (default gbm). One of gbm, mean-reverting, jump, bootstrap,
            site.
        reversion: mean-reverting: rate at which log power returns to its long-run level [1/h]
            (default 1).
        long_run_power: mean-reverting: median power in the long run; p0 if not given [kW].
        jump_rate: jump: mean rate of jumps [1/h] (default 1).
        jump_mean: jump: mean of a jump in log power (default -0.1).
        jump_std: jump: standard deviation of a jump in log power (default 0.1).
        returns: bootstrap: measured log-returns, which series fills in.
        returns_step: bootstrap: time that a return spans; one step if not given [h].
        block_steps: bootstrap: consecutive returns in a block; 0 takes the cube root of their
            number (default 0).
        capacity: Nameplate, at which output is capped [kW].
        sampler: Independent paths, mirrored pairs, or scrambled Sobol nets with a Brownian bridge
            (default plain). One of plain, antithetic, sobol.
        scale: Multiply the generation by this, which resizes the plant; -1 if it is logged as
            negative.
        site_model: site: the model, which fit process="site" writes and series fills in.
        site_weather: site: what is known of the weather, which series with start fills in.
        start_hour: site: the start, counted from the beginning of a year of 365 days; start sets it
            [h].
        start_from_p0: site: begin from the weather that gives p0; giving p0 sets it.
        plant_count: So many equal plants share p0, each with mu and sigma (default 1).
        plant_names: Name of each plant, which plants fills in.
        plant_p0: Each plant's generation at the start [kW].
        plant_mu: Each plant's drift [1/h].
        plant_sigma: Each plant's volatility [1/sqrt(h)].
        plant_roles: Whether each plant supplies, has units to exchange, or both: supply, units or
            both.
        plant_correlations: The plants' correlations, row after row, which correlations fills in.
        each_plant: Give each plant's generation in place of their sum.
        uncertain_mu: Standard deviation of each path's own mu [1/h] (default 0).
        uncertain_sigma: Standard deviation of each path's own sigma [1/sqrt(h)] (default 0).
        uncertain_reversion: Standard deviation of each path's own reversion [1/h] (default 0).
        uncertain_long_run_power: Standard deviation of each path's own long_run_power [kW] (default
            0).
        uncertain_jump_rate: Standard deviation of each path's own jump_rate [1/h] (default 0).
        uncertain_jump_mean: Standard deviation of each path's own jump_mean (default 0).
        uncertain_jump_std: Standard deviation of each path's own jump_std (default 0).
        threads: Threads; 0 uses every core (default 0).
        backend: Threading library (default openmp). One of openmp, tbb.
        isa: Instruction set (default auto). One of auto, avx512, avx2, portable.
        per_path: Also write each path's figures, as .npy or .csv.
        target_error: In place of paths, run until the standard error is this small.
        target_metric: Figure of that error, named as in the CSV (default: the main mean).
        max_paths: Give up on that error after this many paths (default 1000000000).
        checkpoint: Save the run here as it goes; the same command resumes it.
        checkpoint_interval: Time between saves (default 2).
        series: Measured generation, to replay, resample or fit.
        start: site: date and time at which paths start, such as 12-21T16:00.
        floor: Leave out readings up to this (default 2% of the greatest).
        uncertain: Each path draws its own value of this parameter, or of each that a config's fit
            left uncertain. One of NAME=SD, fit.
        column: Column of the generation; for a site, several add up.
        columns: Several such columns at once.
        gaps: For a site: leave missing generation out (default), or take it as 0. One of skip,
            zero.
        from_: Use rows from this date or time on.
        to: Use rows before this time, or to the end of this date.
        hours: Use these hours of each day: 10-15 is from 10:00, before 15:00.
        time_column: Column of times, or several as Date,Time, or none.
        step: Time between rows, such as 15min, where the file does not give it.
        date_order: Order of day, month and year, where it is ambiguous; swapped undoes a
            spreadsheet's mix-up. One of dmy, mdy, ymd, swapped.
        stamps: Which point of its interval each time marks. One of start, middle, end.
        timezone: Zone of times that state none, as Europe/Berlin, UTC or -07:00; others are moved
            to its clock.
        unit: Unit of the values: W, kW, MW, or energy per step in Wh, kWh, MWh.
        cumulative: Whether the values are the readings of a counter. One of yes, no.
        missing: Further words or numbers that stand for a missing value.
        where: Read only these rows of a file that holds several series; repeat it to narrow them.
        decimal: Decimal mark of the tables, where it is ambiguous. One of point, comma.
        encoding: Code page of text that is not Unicode (default cp1252).
        sheet: Sheet of a workbook, or list in JSON, where several fit.
        member: File in a zip archive, where several fit.
        load_timezone: As timezone, for the load alone.
        plants: Several plants: a table with the columns name, p0, mu, sigma and maybe role.
        correlations: Square table of the plants' correlations, with or without names.
        weights_from: JSON result of allocate, whose weights are your shares of the plants.
        config: Read parameters from a TOML file or a JSON result; flags override it.
        quiet: Show no progress bar and no warnings.
        progress: True or False to show or hide the bar, or a function of the paths done and their
            total.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

@overload
def evaluate(
    function: Callable[..., Any],
    **options: Any,
) -> _Evaluate: ...
def fit(
    data: _Data | None = None,
    *,
    floor: _Text | None = None,
    process: _Text | None = None,
    refits: float | None = None,
    report: _Path | None = None,
    column: _Text | None = None,
    columns: _Text | None = None,
    gaps: Literal["skip", "zero"] | None = None,
    load_column: _Text | None = None,
    load: _Data | None = None,
    net_load: bool | None = None,
    export_column: _Text | None = None,
    match_years: bool | None = None,
    load_scale: float | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    scale: float | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    load_timezone: _Text | None = None,
    load_unit: _Text | None = None,
    load_time_column: _Text | None = None,
    load_step: _Text | None = None,
    load_date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    load_stamps: Literal["start", "middle", "end"] | None = None,
    load_cumulative: Literal["yes", "no"] | bool | None = None,
    load_missing: _Text | None = None,
    load_where: _Text | None = None,
    load_decimal: Literal["point", "comma"] | None = None,
    load_encoding: _Text | None = None,
    load_sheet: _Text | None = None,
    load_member: _Text | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Fit:
    """Estimate drift and volatility from measured generation, and check the model.

    `data` is a file, a pandas series or frame with times as its index, or an array with `step`.
    With `process="site"`, the result's `parameters.site_model` is the model that the studies take.
    Several `columns` give `plants` and `correlations`, which the studies take too.

    >>> sigma = fit(paths(paths=1)[0], step="1min", unit="kW").gbm.sigma

    Keyword Args:
        floor: Use only readings above this, in the column's unit or as a share of the maximum
            (default 2%).
        process: The process that a TOML output holds: gbm (default), mean-reverting, jump,
            bootstrap, site or best.
        refits: Refits that a config carries, for intervals that allow for the record (default 16).
        report: Also write one HTML page: conclusion, figures, plots and command.
        column: Column of the generation; for a site, several add up.
        columns: Several such columns at once.
        gaps: For a site: leave missing generation out (default), or take it as 0. One of skip,
            zero.
        load_column: Column of the load, in place of demand; several add up.
        load: Another file that holds the load, which is paired with the plant's by time.
        net_load: The load is metered net of the generation, and below 0 when the site exports.
        export_column: Column of a net meter's exports, beside the imports in load_column.
        match_years: Pair files of different years by month, day and time.
        load_scale: Multiple of the measured load that must be carried, such as its critical share;
            -1 if it is logged as negative.
        from_: Use rows from this date or time on.
        to: Use rows before this time, or to the end of this date.
        hours: Use these hours of each day: 10-15 is from 10:00, before 15:00.
        time_column: Column of times, or several as Date,Time, or none.
        step: Time between rows, such as 15min, where the file does not give it.
        date_order: Order of day, month and year, where it is ambiguous; swapped undoes a
            spreadsheet's mix-up. One of dmy, mdy, ymd, swapped.
        stamps: Which point of its interval each time marks. One of start, middle, end.
        timezone: Zone of times that state none, as Europe/Berlin, UTC or -07:00; others are moved
            to its clock.
        unit: Unit of the values: W, kW, MW, or energy per step in Wh, kWh, MWh.
        scale: Multiply the values by this; -1 for generation that is logged as negative.
        cumulative: Whether the values are the readings of a counter. One of yes, no.
        missing: Further words or numbers that stand for a missing value.
        where: Read only these rows of a file that holds several series; repeat it to narrow them.
        decimal: Decimal mark of the tables, where it is ambiguous. One of point, comma.
        encoding: Code page of text that is not Unicode (default cp1252).
        sheet: Sheet of a workbook, or list in JSON, where several fit.
        member: File in a zip archive, where several fit.
        load_timezone: As timezone, for the load alone.
        load_unit: As unit, for the load alone.
        load_time_column: As time_column, for the load alone.
        load_step: As step, for the load alone.
        load_date_order: As date_order, for the load alone. One of dmy, mdy, ymd, swapped.
        load_stamps: As stamps, for the load alone. One of start, middle, end.
        load_cumulative: As cumulative, for the load alone. One of yes, no.
        load_missing: As missing, for the load alone.
        load_where: As where, for the load alone.
        load_decimal: As decimal, for the load alone. One of point, comma.
        load_encoding: As encoding, for the load alone.
        load_sheet: As sheet, for the load alone.
        load_member: As member, for the load alone.
        config: Read parameters from a TOML file or a JSON result; flags override it.
        quiet: Show no progress bar and no warnings.
        progress: True or False to show or hide the bar, or a function of the paths done and their
            total.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

@overload
def hedge(
    *,
    p0: float = 25.0,
    mu: float = 0.1,
    sigma: float = 0.3,
    horizon: _Duration = 5.0,
    steps: float = 300,
    demand: float = 25.0,
    block_power: float = 1.0,
    reliability: float = 0.999,
    contract: Literal["deficit", "full"] = "deficit",
    correlation: float = 0.0,
    weights: ArrayLike | Iterable[str] | None = None,
    paths: float = 1000000,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    process: Literal["gbm", "mean-reverting", "jump", "bootstrap", "site"] = "gbm",
    reversion: float = 1.0,
    long_run_power: float | None = None,
    jump_rate: float = 1.0,
    jump_mean: float = -0.1,
    jump_std: float = 0.1,
    returns: ArrayLike | Iterable[str] | None = None,
    returns_step: _Duration | None = None,
    block_steps: float = 0,
    capacity: float | None = None,
    policy_sigma: float | None = None,
    whole_blocks: bool = False,
    exchange_loss: float = 0.0,
    band: float = 0.0,
    battery_power: float | None = None,
    sampler: Literal["plain", "antithetic", "sobol"] = "plain",
    control_variates: bool = False,
    shortfall_above: float | None = None,
    importance: bool = False,
    policy: Literal["paper", "whalley-wilmott", "static", "table"] = "paper",
    risk_aversion: float = 30.0,
    holding_hours: ArrayLike | Iterable[str] | None = None,
    holding_powers: ArrayLike | Iterable[str] | None = None,
    holding_units: ArrayLike | Iterable[str] | None = None,
    holding_widths: ArrayLike | Iterable[str] | None = None,
    scale: float | None = None,
    site_model: ArrayLike | Iterable[str] | None = None,
    site_weather: ArrayLike | Iterable[str] | None = None,
    start_hour: _Duration | None = None,
    start_from_p0: bool = False,
    plant_count: float = 1,
    plant_names: ArrayLike | Iterable[str] | None = None,
    plant_p0: ArrayLike | Iterable[str] | None = None,
    plant_mu: ArrayLike | Iterable[str] | None = None,
    plant_sigma: ArrayLike | Iterable[str] | None = None,
    plant_roles: ArrayLike | Iterable[str] | None = None,
    plant_correlations: ArrayLike | Iterable[str] | None = None,
    unit_correlation: float = 1.0,
    battery_use: bool = False,
    refits: float = 16,
    refit_names: ArrayLike | Iterable[str] | None = None,
    refit_values: ArrayLike | Iterable[str] | None = None,
    refit_errors: ArrayLike | Iterable[str] | None = None,
    uncertain_mu: float = 0.0,
    uncertain_sigma: float = 0.0,
    uncertain_reversion: float = 0.0,
    uncertain_long_run_power: float = 0.0,
    uncertain_jump_rate: float = 0.0,
    uncertain_jump_mean: float = 0.0,
    uncertain_jump_std: float = 0.0,
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    trace: float | None = None,
    per_path: bool | _Path | None = None,
    report: _Path | None = None,
    target_error: float | None = None,
    target_metric: _Text | None = None,
    max_paths: float | None = None,
    checkpoint: _Path | None = None,
    checkpoint_interval: _Duration | None = None,
    series: _Data | None = None,
    start: _Text | None = None,
    floor: _Text | None = None,
    uncertain: Literal["NAME=SD", "fit"] | None = None,
    column: _Text | None = None,
    columns: _Text | None = None,
    gaps: Literal["skip", "zero"] | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    load_timezone: _Text | None = None,
    holdings: _Data | Callable[..., Any] | None = None,
    plants: _Data | None = None,
    correlations: _Data | None = None,
    weights_from: _Data | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Hedge:
    """Replicate the deficit at a future time, and measure the error.

    >>> result = hedge(sigma=0.4, paths=100_000)
    >>> spread, (low, high) = result.error.std.value, result.buffer.ci95

    Keyword Args:
        p0: Generation at the start [kW] (default 25).
        mu: Drift of the generation [1/h] (default 0.1).
        sigma: Volatility of the generation [1/sqrt(h)] (default 0.3).
        horizon: Length of a path [h] (default 5).
        steps: Equal steps in a path (default 300).
        demand: Power promised [kW] (default 25).
        block_power: Power of one battery block [kW] (default 1).
        reliability: Share of paths that the buffer, and any battery, must cover (default 0.999).
        contract: What is due when generation ends below the demand: the gap, or the whole demand
            (default deficit). One of deficit, full.
        correlation: Correlation of every pair of plants (default 0).
        weights: Your share of each plant that supplies.
        paths: Paths to simulate (default 1000000).
        seed: Seed of the random streams (default 1).
        precision: Precision along a path; statistics are always f64 or better (default f64). One of
            f64, f32.
        process: Law of the generation (default gbm). One of gbm, mean-reverting, jump, bootstrap,
            site.
        reversion: mean-reverting: rate at which log power returns to its long-run level [1/h]
            (default 1).
        long_run_power: mean-reverting: median power in the long run; p0 if not given [kW].
        jump_rate: jump: mean rate of jumps [1/h] (default 1).
        jump_mean: jump: mean of a jump in log power (default -0.1).
        jump_std: jump: standard deviation of a jump in log power (default 0.1).
        returns: bootstrap: measured log-returns, which series fills in.
        returns_step: bootstrap: time that a return spans; one step if not given [h].
        block_steps: bootstrap: consecutive returns in a block; 0 takes the cube root of their
            number (default 0).
        capacity: Nameplate, at which output is capped [kW].
        policy_sigma: Volatility that the controller believes; sigma if not given [1/sqrt(h)].
        whole_blocks: Hold only whole battery blocks.
        exchange_loss: Share of the generation exchanged in a rebalance that is lost (default 0).
        band: Rebalance only when the holding is more than this many generation units off (default
            0).
        battery_power: Most that the battery gives or takes; unlimited if not given [kW].
        sampler: Independent paths, mirrored pairs, or scrambled Sobol nets with a Brownian bridge
            (default plain). One of plain, antithetic, sobol.
        control_variates: Sharpen the means with a figure whose own mean has a closed form.
        shortfall_above: Also estimate the chance of ending short by more than this [kW].
        importance: Reach a far reliability, or that chance, with weighted paths that are steered
            there.
        policy: How the generation units to hold are chosen (default paper). One of paper, whalley-
            wilmott, static, table.
        risk_aversion: whalley-wilmott: the more of it, the narrower the band in which nothing is
            traded [1/kW] (default 30).
        holding_hours: table: the times of its rows, which holdings fills in [h].
        holding_powers: table: the powers of its columns [kW].
        holding_units: table: the generation units held, row after row.
        holding_widths: table: how far a no-trade band reaches on each side of those.
        scale: Multiply the generation by this, which resizes the plant; -1 if it is logged as
            negative.
        site_model: site: the model, which fit process="site" writes and series fills in.
        site_weather: site: what is known of the weather, which series with start fills in.
        start_hour: site: the start, counted from the beginning of a year of 365 days; start sets it
            [h].
        start_from_p0: site: begin from the weather that gives p0; giving p0 sets it.
        plant_count: So many equal plants share p0, each with mu and sigma (default 1).
        plant_names: Name of each plant, which plants fills in.
        plant_p0: Each plant's generation at the start [kW].
        plant_mu: Each plant's drift [1/h].
        plant_sigma: Each plant's volatility [1/sqrt(h)].
        plant_roles: Whether each plant supplies, has units to exchange, or both: supply, units or
            both.
        plant_correlations: The plants' correlations, row after row, which correlations fills in.
        unit_correlation: Correlation of the generation units with the plant that they stand for
            (default 1).
        battery_use: Also size the battery that the portfolio holds; battery_power implies it.
        refits: Refits of a fitted model, by which total_ci95 allows for its record; 0 for none
            (default 16).
        refit_names: The parameters that were fitted, which fit and series fill in.
        refit_values: Their values in the fit, and then in each refit.
        refit_errors: Their standard errors.
        uncertain_mu: Standard deviation of each path's own mu [1/h] (default 0).
        uncertain_sigma: Standard deviation of each path's own sigma [1/sqrt(h)] (default 0).
        uncertain_reversion: Standard deviation of each path's own reversion [1/h] (default 0).
        uncertain_long_run_power: Standard deviation of each path's own long_run_power [kW] (default
            0).
        uncertain_jump_rate: Standard deviation of each path's own jump_rate [1/h] (default 0).
        uncertain_jump_mean: Standard deviation of each path's own jump_mean (default 0).
        uncertain_jump_std: Standard deviation of each path's own jump_std (default 0).
        threads: Threads; 0 uses every core (default 0).
        backend: Threading library (default openmp). One of openmp, tbb.
        isa: Instruction set (default auto). One of auto, avx512, avx2, portable.
        trace: Print this one path step by step; paths count from 0.
        per_path: Also write each path's figures, as .npy or .csv.
        report: Also write one HTML page: conclusion, figures, plots and command.
        target_error: In place of paths, run until the standard error is this small.
        target_metric: Figure of that error, named as in the CSV (default: the main mean).
        max_paths: Give up on that error after this many paths (default 1000000000).
        checkpoint: Save the run here as it goes; the same command resumes it.
        checkpoint_interval: Time between saves (default 2).
        series: Measured generation, to replay, resample or fit.
        start: site: date and time at which paths start, such as 12-21T16:00.
        floor: Leave out readings up to this (default 2% of the greatest).
        uncertain: Each path draws its own value of this parameter, or of each that a config's fit
            left uncertain. One of NAME=SD, fit.
        column: Column of the generation; for a site, several add up.
        columns: Several such columns at once.
        gaps: For a site: leave missing generation out (default), or take it as 0. One of skip,
            zero.
        from_: Use rows from this date or time on.
        to: Use rows before this time, or to the end of this date.
        hours: Use these hours of each day: 10-15 is from 10:00, before 15:00.
        time_column: Column of times, or several as Date,Time, or none.
        step: Time between rows, such as 15min, where the file does not give it.
        date_order: Order of day, month and year, where it is ambiguous; swapped undoes a
            spreadsheet's mix-up. One of dmy, mdy, ymd, swapped.
        stamps: Which point of its interval each time marks. One of start, middle, end.
        timezone: Zone of times that state none, as Europe/Berlin, UTC or -07:00; others are moved
            to its clock.
        unit: Unit of the values: W, kW, MW, or energy per step in Wh, kWh, MWh.
        cumulative: Whether the values are the readings of a counter. One of yes, no.
        missing: Further words or numbers that stand for a missing value.
        where: Read only these rows of a file that holds several series; repeat it to narrow them.
        decimal: Decimal mark of the tables, where it is ambiguous. One of point, comma.
        encoding: Code page of text that is not Unicode (default cp1252).
        sheet: Sheet of a workbook, or list in JSON, where several fit.
        member: File in a zip archive, where several fit.
        load_timezone: As timezone, for the load alone.
        holdings: Policy of your own: a table with the columns hours, power and units, or low and
            high for a no-trade band.
        plants: Several plants: a table with the columns name, p0, mu, sigma and maybe role.
        correlations: Square table of the plants' correlations, with or without names.
        weights_from: JSON result of allocate, whose weights are your shares of the plants.
        config: Read parameters from a TOML file or a JSON result; flags override it.
        quiet: Show no progress bar and no warnings.
        progress: True or False to show or hide the bar, or a function of the paths done and their
            total.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

@overload
def hedge(
    *,
    holdings: Callable[..., Any],
    **options: Any,
) -> _Hedge: ...
@overload
def optimize(
    study: Literal["hedge", "reserve", "allocate", "outage"] | None = None,
    *,
    figures: str | Iterable[str] | None = None,
    quantiles: Iterable[float] | None = None,
    p0: float = 25.0,
    mu: float = 0.1,
    sigma: float = 0.3,
    horizon: _Duration = 5.0,
    steps: float = 300,
    demand: float = 25.0,
    block_power: float = 1.0,
    reliability: float | None = None,
    contract: Literal["deficit", "full"] = "deficit",
    tolerance: float = 0.01,
    base_power: float | None = None,
    interval_steps: float = 0,
    means: ArrayLike | Iterable[str] | None = None,
    variances: ArrayLike | Iterable[str] | None = None,
    correlation: float = 0.0,
    covariance: _Data | None = None,
    names: ArrayLike | Iterable[str] | None = None,
    power_unit: Literal["kW", "W", "MW", "GW", "Wh", "kWh", "MWh", "GWh"] = "kW",
    form: Literal["budget", "box"] = "budget",
    model: Literal["normal", "gbm"] = "normal",
    weights: ArrayLike | Iterable[str] | None = None,
    paths: float = 1000000,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    process: Literal["gbm", "mean-reverting", "jump", "bootstrap", "site", "replay"] = "gbm",
    reversion: float = 1.0,
    long_run_power: float | None = None,
    jump_rate: float = 1.0,
    jump_mean: float = -0.1,
    jump_std: float = 0.1,
    returns: ArrayLike | Iterable[str] | None = None,
    returns_step: _Duration | None = None,
    block_steps: float = 0,
    capacity: float | None = None,
    policy_sigma: float | None = None,
    policy_mu: float | None = None,
    whole_blocks: bool = False,
    exchange_loss: float = 0.0,
    band: float = 0.0,
    battery_power: float | None = None,
    battery_energy: float | None = None,
    charge_efficiency: float = 1.0,
    discharge_efficiency: float = 1.0,
    initial_charge: float = 1.0,
    surplus: Literal["spill", "absorb"] = "spill",
    frontier: float = 0,
    sampler: Literal["plain", "antithetic", "sobol"] = "plain",
    control_variates: bool = False,
    shortfall_above: float | None = None,
    importance: bool = False,
    policy: Literal["paper", "whalley-wilmott", "static", "table"] = "paper",
    risk_aversion: float = 30.0,
    holding_hours: ArrayLike | Iterable[str] | None = None,
    holding_powers: ArrayLike | Iterable[str] | None = None,
    holding_units: ArrayLike | Iterable[str] | None = None,
    holding_widths: ArrayLike | Iterable[str] | None = None,
    duration: _Duration = 24.0,
    scale: float | None = None,
    load_scale: float | None = None,
    generator_power: float | None = None,
    fuel: float | None = None,
    fuel_slope: float = 0.0,
    fuel_intercept: float = 0.0,
    generators: float = 1,
    start_failure: float | None = None,
    mttf: _Duration | None = None,
    dispatch: Literal["generator-first", "battery-first", "cycle-charging"] = "generator-first",
    minimum_charge: float = 0.0,
    duration_spread: float = 0.0,
    duration_hours: ArrayLike | Iterable[str] | None = None,
    duration_probabilities: ArrayLike | Iterable[str] | None = None,
    months: ArrayLike | Iterable[str] | None = None,
    off_grid: bool = False,
    column_scales: ArrayLike | Iterable[str] | None = None,
    wrap: bool = False,
    record_generation: ArrayLike | Iterable[str] | None = None,
    record_columns: ArrayLike | Iterable[str] | None = None,
    record_load: ArrayLike | Iterable[str] | None = None,
    record_charge: ArrayLike | Iterable[str] | None = None,
    record_step: _Duration | None = None,
    record_breaks: ArrayLike | Iterable[str] | None = None,
    record_dates: Literal["none", "full", "yearless"] = "none",
    site_model: ArrayLike | Iterable[str] | None = None,
    site_weather: ArrayLike | Iterable[str] | None = None,
    start_hour: _Duration | None = None,
    start_from_p0: bool = False,
    plant_count: float = 1,
    plant_names: ArrayLike | Iterable[str] | None = None,
    plant_p0: ArrayLike | Iterable[str] | None = None,
    plant_mu: ArrayLike | Iterable[str] | None = None,
    plant_sigma: ArrayLike | Iterable[str] | None = None,
    plant_roles: ArrayLike | Iterable[str] | None = None,
    plant_correlations: ArrayLike | Iterable[str] | None = None,
    unit_correlation: float = 1.0,
    battery_use: bool = False,
    refits: float = 16,
    refit_names: ArrayLike | Iterable[str] | None = None,
    refit_values: ArrayLike | Iterable[str] | None = None,
    refit_errors: ArrayLike | Iterable[str] | None = None,
    uncertain_mu: float = 0.0,
    uncertain_sigma: float = 0.0,
    uncertain_reversion: float = 0.0,
    uncertain_long_run_power: float = 0.0,
    uncertain_jump_rate: float = 0.0,
    uncertain_jump_mean: float = 0.0,
    uncertain_jump_std: float = 0.0,
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    vary: _Text | None = None,
    minimize: _Text | None = None,
    maximize: _Text | None = None,
    subject_to: _Text | None = None,
    plot: _Path | None = None,
    report: _Path | None = None,
    units: _Data | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    series: _Data | None = None,
    start: _Text | None = None,
    floor: _Text | None = None,
    uncertain: Literal["NAME=SD", "fit"] | None = None,
    column: _Text | None = None,
    columns: _Text | None = None,
    gaps: Literal["skip", "zero"] | None = None,
    load_column: _Text | None = None,
    load: _Data | None = None,
    net_load: bool | None = None,
    export_column: _Text | None = None,
    match_years: bool | None = None,
    charge_column: _Text | None = None,
    charge_unit: _Text | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    load_timezone: _Text | None = None,
    load_unit: _Text | None = None,
    load_time_column: _Text | None = None,
    load_step: _Text | None = None,
    load_date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    load_stamps: Literal["start", "middle", "end"] | None = None,
    load_cumulative: Literal["yes", "no"] | bool | None = None,
    load_missing: _Text | None = None,
    load_where: _Text | None = None,
    load_decimal: Literal["point", "comma"] | None = None,
    load_encoding: _Text | None = None,
    load_sheet: _Text | None = None,
    load_member: _Text | None = None,
    holdings: _Data | Callable[..., Any] | None = None,
    durations: _Data | None = None,
    embed_record: bool | None = None,
    plants: _Data | None = None,
    correlations: _Data | None = None,
    weights_from: _Data | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Optimize:
    """Find the setting that makes a figure least or greatest, under limits on others.

    `vary` maps one to five parameters to ranges: (low, high), or (low, high, "log").
    As in `sweep`, the study and the parameters may be your own.

    >>> best = optimize("hedge", vary={"band": (0, 0.3)}, minimize="committed_power",
    ...                 exchange_loss=0.01, steps=50, paths=20_000).best

    The study's keywords apply too.

    Keyword Args:
        reliability: Share of paths that the buffer must cover; if given, also the battery or the
            weights (default 0.999).
        correlation: Correlation of every pair of plants, or of allocate's units (default 0).
        weights: Your share of each plant that supplies; allocate runs these as a rival.
        process: Law of the generation: for outage, replay unless site is given; for the others, any
            but replay (default gbm). One of gbm, mean-reverting, jump, bootstrap, site, replay.
        vary: Search this range of a parameter; give one to five.
        minimize: What to make least: a figure as the CSV names it, a parameter, or a sum such as
            '900*scale + 400*battery_energy'.
        maximize: The same, to make greatest.
        subject_to: A limit on another figure or sum, with <= or >=.
        plot: Draw the trials as SVG.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

@overload
def optimize(
    study: Any = None,
    *,
    holdings: Callable[..., Any],
    **options: Any,
) -> _Optimize: ...
@overload
def optimize(
    study: Callable[..., Any],
    **options: Any,
) -> _Evaluate: ...
def outage(
    *,
    demand: float | None = None,
    reliability: float = 0.999,
    paths: float = 1000000,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    process: Literal["replay", "site"] = "replay",
    battery_power: float | None = None,
    battery_energy: float | None = None,
    charge_efficiency: float = 1.0,
    discharge_efficiency: float = 1.0,
    initial_charge: float = 1.0,
    duration: _Duration = 24.0,
    scale: float | None = None,
    load_scale: float | None = None,
    generator_power: float | None = None,
    fuel: float | None = None,
    fuel_slope: float = 0.0,
    fuel_intercept: float = 0.0,
    generators: float = 1,
    start_failure: float | None = None,
    mttf: _Duration | None = None,
    dispatch: Literal["generator-first", "battery-first", "cycle-charging"] = "generator-first",
    minimum_charge: float = 0.0,
    duration_spread: float = 0.0,
    duration_hours: ArrayLike | Iterable[str] | None = None,
    duration_probabilities: ArrayLike | Iterable[str] | None = None,
    months: ArrayLike | Iterable[str] | None = None,
    off_grid: bool = False,
    column_scales: ArrayLike | Iterable[str] | None = None,
    wrap: bool = False,
    record_generation: ArrayLike | Iterable[str] | None = None,
    record_columns: ArrayLike | Iterable[str] | None = None,
    record_load: ArrayLike | Iterable[str] | None = None,
    record_charge: ArrayLike | Iterable[str] | None = None,
    record_step: _Duration | None = None,
    record_breaks: ArrayLike | Iterable[str] | None = None,
    record_dates: Literal["none", "full", "yearless"] = "none",
    site_model: ArrayLike | Iterable[str] | None = None,
    site_weather: ArrayLike | Iterable[str] | None = None,
    start_hour: _Duration | None = None,
    refits: float = 16,
    refit_names: ArrayLike | Iterable[str] | None = None,
    refit_values: ArrayLike | Iterable[str] | None = None,
    refit_errors: ArrayLike | Iterable[str] | None = None,
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    trace: _Text | None = None,
    per_path: bool | _Path | None = None,
    report: _Path | None = None,
    target_error: float | None = None,
    target_metric: _Text | None = None,
    max_paths: float | None = None,
    checkpoint: _Path | None = None,
    checkpoint_interval: _Duration | None = None,
    series: _Data | None = None,
    start: _Text | None = None,
    column: _Text | None = None,
    columns: _Text | None = None,
    gaps: Literal["skip", "zero"] | None = None,
    load_column: _Text | None = None,
    load: _Data | None = None,
    net_load: bool | None = None,
    export_column: _Text | None = None,
    match_years: bool | None = None,
    charge_column: _Text | None = None,
    charge_unit: _Text | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    load_timezone: _Text | None = None,
    load_unit: _Text | None = None,
    load_time_column: _Text | None = None,
    load_step: _Text | None = None,
    load_date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    load_stamps: Literal["start", "middle", "end"] | None = None,
    load_cumulative: Literal["yes", "no"] | bool | None = None,
    load_missing: _Text | None = None,
    load_where: _Text | None = None,
    load_decimal: Literal["point", "comma"] | None = None,
    load_encoding: _Text | None = None,
    load_sheet: _Text | None = None,
    load_member: _Text | None = None,
    durations: _Data | None = None,
    embed_record: bool | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Outage:
    """Find how long a real site carries its load without the grid, and size its battery.

    `series` is a file, a pandas object with times as its index, or an array with `step`. `load`
    may be another. With `process="site"` a model is fitted to them, and simulated.

    >>> sun = np.tile(np.clip(np.sin(np.arange(24) / 24 * 2 * np.pi), 0, None), 60)
    >>> site = {"series": 3 * sun, "step": "1h", "unit": "kW", "demand": 0.5, "quiet": True}
    >>> hours = outage(battery_energy=4, **site).survival_hours.mean

    Keyword Args:
        demand: A constant load, in place of a measured one [kW].
        reliability: Share of outages, or off grid of the load, that the battery must carry (default
            0.999).
        paths: Outages to simulate; a replay with no random events runs each start once (default
            1000000).
        seed: Seed of the random streams (default 1).
        precision: Precision along a path; statistics are always f64 or better (default f64). One of
            f64, f32.
        process: Replay the record, or simulate a model of the site (default replay). One of replay,
            site.
        battery_power: Most that the battery gives or takes; unlimited if not given [kW].
        battery_energy: Most that the battery stores; unlimited if not given [kWh].
        charge_efficiency: Share of the energy taken in that is stored (default 1).
        discharge_efficiency: Share of the energy drawn from the store that is delivered (default
            1).
        initial_charge: Share of the battery that is full at the start (default 1).
        duration: Length of an outage [h] (default 24).
        scale: Multiply the generation by this, which resizes the plant; -1 if it is logged as
            negative.
        load_scale: Multiple of the measured load that must be carried, such as its critical share;
            -1 if it is logged as negative.
        generator_power: Size of each fuelled generator [kW].
        fuel: The generators' fuel at the start, in any unit; unlimited if not given.
        fuel_slope: Fuel burnt for each kWh given [1/kWh] (default 0).
        fuel_intercept: Further fuel burnt in each hour of running [1/h] (default 0).
        generators: Number of generators, which share one tank (default 1).
        start_failure: Chance that a generator is out of order or fails to start.
        mttf: Mean time to failure of a generator, which is not repaired during an outage [h].
        dispatch: Generators run before the battery, after it, or after it and until it is full
            again (default generator-first). One of generator-first, battery-first, cycle-charging.
        minimum_charge: Share of the battery's capacity that is never drawn (default 0).
        duration_spread: Makes lengths lognormal about the median duration: the standard deviation
            of their logarithm (default 0).
        duration_hours: Lengths that an outage may have, which durations fills in [h].
        duration_probabilities: The chance of each of those lengths.
        months: Months in which outages start, such as 6-8 or 12,1.
        off_grid: There is no grid: run the whole record, and size the battery for a share of the
            load.
        column_scales: A further scale for each column of generation; column_scales_0 names the
            first.
        wrap: replay: join the record's end to its start, so that every row starts an outage.
        record_generation: replay: generation in each row, which series fills in [kW].
        record_columns: replay: each column of that in turn, for column_scales [kW].
        record_load: replay: load in each row [kW].
        record_charge: replay: stored energy at each row, in place of the initial charge [kWh].
        record_step: replay: time that a row holds for [h].
        record_breaks: replay: row, clock and missing steps, wherever the clock does not run on
            evenly.
        record_dates: replay: how much of a date the record's times have (default none). One of
            none, full, yearless.
        site_model: site: the model, which fit process="site" writes and series fills in.
        site_weather: site: what is known of the weather, which series with start fills in.
        start_hour: site: the start, counted from the beginning of a year of 365 days; start sets it
            [h].
        refits: Refits of a fitted model, by which total_ci95 allows for its record; 0 for none
            (default 16).
        refit_names: The parameters that were fitted, which fit and series fill in.
        refit_values: Their values in the fit, and then in each refit.
        refit_errors: Their standard errors.
        threads: Threads; 0 uses every core (default 0).
        backend: Threading library (default openmp). One of openmp, tbb.
        isa: Instruction set (default auto). One of auto, avx512, avx2, portable.
        trace: Print this one path step by step; paths count from 0.
        per_path: Also write each path's figures, as .npy or .csv.
        report: Also write one HTML page: conclusion, figures, plots and command.
        target_error: In place of paths, run until the standard error is this small.
        target_metric: Figure of that error, named as in the CSV (default: the main mean).
        max_paths: Give up on that error after this many paths (default 1000000000).
        checkpoint: Save the run here as it goes; the same command resumes it.
        checkpoint_interval: Time between saves (default 2).
        series: Measured generation, to replay, resample or fit.
        start: site: date and time at which paths start, such as 12-21T16:00.
        column: Column of the generation; for a site, several add up.
        columns: Several such columns at once.
        gaps: For a site: leave missing generation out (default), or take it as 0. One of skip,
            zero.
        load_column: Column of the load, in place of demand; several add up.
        load: Another file that holds the load, which is paired with the plant's by time.
        net_load: The load is metered net of the generation, and below 0 when the site exports.
        export_column: Column of a net meter's exports, beside the imports in load_column.
        match_years: Pair files of different years by month, day and time.
        charge_column: Column of the stored energy at each start, in kWh or %.
        charge_unit: Unit of that column: %, fraction, Wh, kWh or MWh.
        from_: Use rows from this date or time on.
        to: Use rows before this time, or to the end of this date.
        hours: Use these hours of each day: 10-15 is from 10:00, before 15:00.
        time_column: Column of times, or several as Date,Time, or none.
        step: Time between rows, such as 15min, where the file does not give it.
        date_order: Order of day, month and year, where it is ambiguous; swapped undoes a
            spreadsheet's mix-up. One of dmy, mdy, ymd, swapped.
        stamps: Which point of its interval each time marks. One of start, middle, end.
        timezone: Zone of times that state none, as Europe/Berlin, UTC or -07:00; others are moved
            to its clock.
        unit: Unit of the values: W, kW, MW, or energy per step in Wh, kWh, MWh.
        cumulative: Whether the values are the readings of a counter. One of yes, no.
        missing: Further words or numbers that stand for a missing value.
        where: Read only these rows of a file that holds several series; repeat it to narrow them.
        decimal: Decimal mark of the tables, where it is ambiguous. One of point, comma.
        encoding: Code page of text that is not Unicode (default cp1252).
        sheet: Sheet of a workbook, or list in JSON, where several fit.
        member: File in a zip archive, where several fit.
        load_timezone: As timezone, for the load alone.
        load_unit: As unit, for the load alone.
        load_time_column: As time_column, for the load alone.
        load_step: As step, for the load alone.
        load_date_order: As date_order, for the load alone. One of dmy, mdy, ymd, swapped.
        load_stamps: As stamps, for the load alone. One of start, middle, end.
        load_cumulative: As cumulative, for the load alone. One of yes, no.
        load_missing: As missing, for the load alone.
        load_where: As where, for the load alone.
        load_decimal: As decimal, for the load alone. One of point, comma.
        load_encoding: As encoding, for the load alone.
        load_sheet: As sheet, for the load alone.
        load_member: As member, for the load alone.
        durations: Lengths of outages: a table with the columns hours and probability.
        embed_record: Put a site's record in the report's command, so that it needs no file.
        config: Read parameters from a TOML file or a JSON result; flags override it.
        quiet: Show no progress bar and no warnings.
        progress: True or False to show or hide the bar, or a function of the paths done and their
            total.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

def paths(
    *,
    p0: float = 25.0,
    mu: float = 0.1,
    sigma: float = 0.3,
    horizon: _Duration = 5.0,
    steps: float = 300,
    correlation: float = 0.0,
    weights: ArrayLike | Iterable[str] | None = None,
    paths: float = 10,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    process: Literal["gbm", "mean-reverting", "jump", "bootstrap", "site"] = "gbm",
    reversion: float = 1.0,
    long_run_power: float | None = None,
    jump_rate: float = 1.0,
    jump_mean: float = -0.1,
    jump_std: float = 0.1,
    returns: ArrayLike | Iterable[str] | None = None,
    returns_step: _Duration | None = None,
    block_steps: float = 0,
    capacity: float | None = None,
    sampler: Literal["plain", "antithetic", "sobol"] = "plain",
    scale: float | None = None,
    site_model: ArrayLike | Iterable[str] | None = None,
    site_weather: ArrayLike | Iterable[str] | None = None,
    start_hour: _Duration | None = None,
    start_from_p0: bool = False,
    plant_count: float = 1,
    plant_names: ArrayLike | Iterable[str] | None = None,
    plant_p0: ArrayLike | Iterable[str] | None = None,
    plant_mu: ArrayLike | Iterable[str] | None = None,
    plant_sigma: ArrayLike | Iterable[str] | None = None,
    plant_roles: ArrayLike | Iterable[str] | None = None,
    plant_correlations: ArrayLike | Iterable[str] | None = None,
    each_plant: bool = False,
    uncertain_mu: float = 0.0,
    uncertain_sigma: float = 0.0,
    uncertain_reversion: float = 0.0,
    uncertain_long_run_power: float = 0.0,
    uncertain_jump_rate: float = 0.0,
    uncertain_jump_mean: float = 0.0,
    uncertain_jump_std: float = 0.0,
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    first_path: float | None = None,
    series: _Data | None = None,
    start: _Text | None = None,
    floor: _Text | None = None,
    uncertain: Literal["NAME=SD", "fit"] | None = None,
    column: _Text | None = None,
    columns: _Text | None = None,
    gaps: Literal["skip", "zero"] | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    load_timezone: _Text | None = None,
    plants: _Data | None = None,
    correlations: _Data | None = None,
    weights_from: _Data | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> NDArray[np.float64]:
    """Sample the generation: a row for each path, and a column for each of the steps + 1 times.

    With `each_plant`, there is an axis for the plants between the two.

    >>> paths(paths=5, steps=12).shape
    (5, 13)

    Keyword Args:
        p0: Generation at the start [kW] (default 25).
        mu: Drift of the generation [1/h] (default 0.1).
        sigma: Volatility of the generation [1/sqrt(h)] (default 0.3).
        horizon: Length of a path [h] (default 5).
        steps: Equal steps in a path (default 300).
        correlation: Correlation of every pair of plants (default 0).
        weights: Your share of each plant that supplies.
        paths: Paths to simulate (default 10).
        seed: Seed of the random streams (default 1).
        precision: Precision along a path; statistics are always f64 or better (default f64). One of
            f64, f32.
        process: Law of the generation (default gbm). One of gbm, mean-reverting, jump, bootstrap,
            site.
        reversion: mean-reverting: rate at which log power returns to its long-run level [1/h]
            (default 1).
        long_run_power: mean-reverting: median power in the long run; p0 if not given [kW].
        jump_rate: jump: mean rate of jumps [1/h] (default 1).
        jump_mean: jump: mean of a jump in log power (default -0.1).
        jump_std: jump: standard deviation of a jump in log power (default 0.1).
        returns: bootstrap: measured log-returns, which series fills in.
        returns_step: bootstrap: time that a return spans; one step if not given [h].
        block_steps: bootstrap: consecutive returns in a block; 0 takes the cube root of their
            number (default 0).
        capacity: Nameplate, at which output is capped [kW].
        sampler: Independent paths, mirrored pairs, or scrambled Sobol nets with a Brownian bridge
            (default plain). One of plain, antithetic, sobol.
        scale: Multiply the generation by this, which resizes the plant; -1 if it is logged as
            negative.
        site_model: site: the model, which fit process="site" writes and series fills in.
        site_weather: site: what is known of the weather, which series with start fills in.
        start_hour: site: the start, counted from the beginning of a year of 365 days; start sets it
            [h].
        start_from_p0: site: begin from the weather that gives p0; giving p0 sets it.
        plant_count: So many equal plants share p0, each with mu and sigma (default 1).
        plant_names: Name of each plant, which plants fills in.
        plant_p0: Each plant's generation at the start [kW].
        plant_mu: Each plant's drift [1/h].
        plant_sigma: Each plant's volatility [1/sqrt(h)].
        plant_roles: Whether each plant supplies, has units to exchange, or both: supply, units or
            both.
        plant_correlations: The plants' correlations, row after row, which correlations fills in.
        each_plant: Give each plant's generation in place of their sum.
        uncertain_mu: Standard deviation of each path's own mu [1/h] (default 0).
        uncertain_sigma: Standard deviation of each path's own sigma [1/sqrt(h)] (default 0).
        uncertain_reversion: Standard deviation of each path's own reversion [1/h] (default 0).
        uncertain_long_run_power: Standard deviation of each path's own long_run_power [kW] (default
            0).
        uncertain_jump_rate: Standard deviation of each path's own jump_rate [1/h] (default 0).
        uncertain_jump_mean: Standard deviation of each path's own jump_mean (default 0).
        uncertain_jump_std: Standard deviation of each path's own jump_std (default 0).
        threads: Threads; 0 uses every core (default 0).
        backend: Threading library (default openmp). One of openmp, tbb.
        isa: Instruction set (default auto). One of auto, avx512, avx2, portable.
        first_path: Number of the first path, for working in chunks (default 0).
        series: Measured generation, to replay, resample or fit.
        start: site: date and time at which paths start, such as 12-21T16:00.
        floor: Leave out readings up to this (default 2% of the greatest).
        uncertain: Each path draws its own value of this parameter, or of each that a config's fit
            left uncertain. One of NAME=SD, fit.
        column: Column of the generation; for a site, several add up.
        columns: Several such columns at once.
        gaps: For a site: leave missing generation out (default), or take it as 0. One of skip,
            zero.
        from_: Use rows from this date or time on.
        to: Use rows before this time, or to the end of this date.
        hours: Use these hours of each day: 10-15 is from 10:00, before 15:00.
        time_column: Column of times, or several as Date,Time, or none.
        step: Time between rows, such as 15min, where the file does not give it.
        date_order: Order of day, month and year, where it is ambiguous; swapped undoes a
            spreadsheet's mix-up. One of dmy, mdy, ymd, swapped.
        stamps: Which point of its interval each time marks. One of start, middle, end.
        timezone: Zone of times that state none, as Europe/Berlin, UTC or -07:00; others are moved
            to its clock.
        unit: Unit of the values: W, kW, MW, or energy per step in Wh, kWh, MWh.
        cumulative: Whether the values are the readings of a counter. One of yes, no.
        missing: Further words or numbers that stand for a missing value.
        where: Read only these rows of a file that holds several series; repeat it to narrow them.
        decimal: Decimal mark of the tables, where it is ambiguous. One of point, comma.
        encoding: Code page of text that is not Unicode (default cp1252).
        sheet: Sheet of a workbook, or list in JSON, where several fit.
        member: File in a zip archive, where several fit.
        load_timezone: As timezone, for the load alone.
        plants: Several plants: a table with the columns name, p0, mu, sigma and maybe role.
        correlations: Square table of the plants' correlations, with or without names.
        weights_from: JSON result of allocate, whose weights are your shares of the plants.
        config: Read parameters from a TOML file or a JSON result; flags override it.
        quiet: Show no progress bar and no warnings.
        progress: True or False to show or hide the bar, or a function of the paths done and their
            total.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

def reproduce(
    *,
    paths: float = 200000,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    output: _Path | None = None,
    report: _Path | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Reproduce:
    """Test the paper's claims, and draw its figures again.

    `output` is a folder for the figures and their data. The result's `plot` draws any of them.

    >>> claims = reproduce(paths=4000).to_pandas()

    Keyword Args:
        paths: Paths to simulate (default 200000).
        seed: Seed of the random streams (default 1).
        precision: Precision along a path; statistics are always f64 or better (default f64). One of
            f64, f32.
        threads: Threads; 0 uses every core (default 0).
        backend: Threading library (default openmp). One of openmp, tbb.
        isa: Instruction set (default auto). One of auto, avx512, avx2, portable.
        output: Folder for the figures, their data and the claims.
        report: Also write one HTML page: conclusion, figures, plots and command.
        config: Read parameters from a TOML file or a JSON result; flags override it.
        quiet: Show no progress bar and no warnings.
        progress: True or False to show or hide the bar, or a function of the paths done and their
            total.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

def reserve(
    *,
    p0: float = 25.0,
    mu: float = 0.1,
    sigma: float = 0.3,
    horizon: _Duration = 5.0,
    steps: float = 300,
    demand: float = 25.0,
    block_power: float = 1.0,
    reliability: float | None = None,
    tolerance: float = 0.01,
    base_power: float | None = None,
    interval_steps: float = 0,
    correlation: float = 0.0,
    weights: ArrayLike | Iterable[str] | None = None,
    paths: float = 1000000,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    process: Literal["gbm", "mean-reverting", "jump", "bootstrap", "site"] = "gbm",
    reversion: float = 1.0,
    long_run_power: float | None = None,
    jump_rate: float = 1.0,
    jump_mean: float = -0.1,
    jump_std: float = 0.1,
    returns: ArrayLike | Iterable[str] | None = None,
    returns_step: _Duration | None = None,
    block_steps: float = 0,
    capacity: float | None = None,
    policy_sigma: float | None = None,
    policy_mu: float | None = None,
    battery_power: float | None = None,
    battery_energy: float | None = None,
    charge_efficiency: float = 1.0,
    discharge_efficiency: float = 1.0,
    initial_charge: float = 1.0,
    surplus: Literal["spill", "absorb"] = "spill",
    sampler: Literal["plain", "antithetic", "sobol"] = "plain",
    control_variates: bool = False,
    importance: bool = False,
    scale: float | None = None,
    site_model: ArrayLike | Iterable[str] | None = None,
    site_weather: ArrayLike | Iterable[str] | None = None,
    start_hour: _Duration | None = None,
    start_from_p0: bool = False,
    plant_count: float = 1,
    plant_names: ArrayLike | Iterable[str] | None = None,
    plant_p0: ArrayLike | Iterable[str] | None = None,
    plant_mu: ArrayLike | Iterable[str] | None = None,
    plant_sigma: ArrayLike | Iterable[str] | None = None,
    plant_roles: ArrayLike | Iterable[str] | None = None,
    plant_correlations: ArrayLike | Iterable[str] | None = None,
    refits: float = 16,
    refit_names: ArrayLike | Iterable[str] | None = None,
    refit_values: ArrayLike | Iterable[str] | None = None,
    refit_errors: ArrayLike | Iterable[str] | None = None,
    uncertain_mu: float = 0.0,
    uncertain_sigma: float = 0.0,
    uncertain_reversion: float = 0.0,
    uncertain_long_run_power: float = 0.0,
    uncertain_jump_rate: float = 0.0,
    uncertain_jump_mean: float = 0.0,
    uncertain_jump_std: float = 0.0,
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    trace: float | None = None,
    per_path: bool | _Path | None = None,
    report: _Path | None = None,
    target_error: float | None = None,
    target_metric: _Text | None = None,
    max_paths: float | None = None,
    checkpoint: _Path | None = None,
    checkpoint_interval: _Duration | None = None,
    series: _Data | None = None,
    start: _Text | None = None,
    floor: _Text | None = None,
    uncertain: Literal["NAME=SD", "fit"] | None = None,
    column: _Text | None = None,
    columns: _Text | None = None,
    gaps: Literal["skip", "zero"] | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    load_timezone: _Text | None = None,
    plants: _Data | None = None,
    correlations: _Data | None = None,
    weights_from: _Data | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Reserve:
    """Size a battery reserve for a sustained demand, and measure the mismatch.

    >>> lost = reserve(p0=15, tolerance=0.002, paths=100_000).unserved_energy.value

    Keyword Args:
        p0: Generation at the start [kW] (default 25).
        mu: Drift of the generation [1/h] (default 0.1).
        sigma: Volatility of the generation [1/sqrt(h)] (default 0.3).
        horizon: Length of a path [h] (default 5).
        steps: Equal steps in a path (default 300).
        demand: Power promised [kW] (default 25).
        block_power: Power of one battery block [kW] (default 1).
        reliability: If given, size the battery for this share of paths.
        tolerance: Expected squared mismatch allowed in an interval, as a share of the base power
            squared (default 0.01).
        base_power: Base of the tolerance; the demand if not given [kW].
        interval_steps: Fixed length of the intervals; 0 takes the longest that the tolerance allows
            (default 0).
        correlation: Correlation of every pair of plants (default 0).
        weights: Your share of each plant that supplies.
        paths: Paths to simulate (default 1000000).
        seed: Seed of the random streams (default 1).
        precision: Precision along a path; statistics are always f64 or better (default f64). One of
            f64, f32.
        process: Law of the generation (default gbm). One of gbm, mean-reverting, jump, bootstrap,
            site.
        reversion: mean-reverting: rate at which log power returns to its long-run level [1/h]
            (default 1).
        long_run_power: mean-reverting: median power in the long run; p0 if not given [kW].
        jump_rate: jump: mean rate of jumps [1/h] (default 1).
        jump_mean: jump: mean of a jump in log power (default -0.1).
        jump_std: jump: standard deviation of a jump in log power (default 0.1).
        returns: bootstrap: measured log-returns, which series fills in.
        returns_step: bootstrap: time that a return spans; one step if not given [h].
        block_steps: bootstrap: consecutive returns in a block; 0 takes the cube root of their
            number (default 0).
        capacity: Nameplate, at which output is capped [kW].
        policy_sigma: Volatility that the controller believes; sigma if not given [1/sqrt(h)].
        policy_mu: Drift that the controller believes; mu if not given [1/h].
        battery_power: Most that the battery gives or takes; unlimited if not given [kW].
        battery_energy: Most that the battery stores; unlimited if not given [kWh].
        charge_efficiency: Share of the energy taken in that is stored (default 1).
        discharge_efficiency: Share of the energy drawn from the store that is delivered (default
            1).
        initial_charge: Share of the battery that is full at the start (default 1).
        surplus: Whether power beyond the demand is spilled, or charges the battery (default spill).
            One of spill, absorb.
        sampler: Independent paths, mirrored pairs, or scrambled Sobol nets with a Brownian bridge
            (default plain). One of plain, antithetic, sobol.
        control_variates: Sharpen the means with a figure whose own mean has a closed form.
        importance: Reach a far reliability with weighted paths that are steered there.
        scale: Multiply the generation by this, which resizes the plant; -1 if it is logged as
            negative.
        site_model: site: the model, which fit process="site" writes and series fills in.
        site_weather: site: what is known of the weather, which series with start fills in.
        start_hour: site: the start, counted from the beginning of a year of 365 days; start sets it
            [h].
        start_from_p0: site: begin from the weather that gives p0; giving p0 sets it.
        plant_count: So many equal plants share p0, each with mu and sigma (default 1).
        plant_names: Name of each plant, which plants fills in.
        plant_p0: Each plant's generation at the start [kW].
        plant_mu: Each plant's drift [1/h].
        plant_sigma: Each plant's volatility [1/sqrt(h)].
        plant_roles: Whether each plant supplies, has units to exchange, or both: supply, units or
            both.
        plant_correlations: The plants' correlations, row after row, which correlations fills in.
        refits: Refits of a fitted model, by which total_ci95 allows for its record; 0 for none
            (default 16).
        refit_names: The parameters that were fitted, which fit and series fill in.
        refit_values: Their values in the fit, and then in each refit.
        refit_errors: Their standard errors.
        uncertain_mu: Standard deviation of each path's own mu [1/h] (default 0).
        uncertain_sigma: Standard deviation of each path's own sigma [1/sqrt(h)] (default 0).
        uncertain_reversion: Standard deviation of each path's own reversion [1/h] (default 0).
        uncertain_long_run_power: Standard deviation of each path's own long_run_power [kW] (default
            0).
        uncertain_jump_rate: Standard deviation of each path's own jump_rate [1/h] (default 0).
        uncertain_jump_mean: Standard deviation of each path's own jump_mean (default 0).
        uncertain_jump_std: Standard deviation of each path's own jump_std (default 0).
        threads: Threads; 0 uses every core (default 0).
        backend: Threading library (default openmp). One of openmp, tbb.
        isa: Instruction set (default auto). One of auto, avx512, avx2, portable.
        trace: Print this one path step by step; paths count from 0.
        per_path: Also write each path's figures, as .npy or .csv.
        report: Also write one HTML page: conclusion, figures, plots and command.
        target_error: In place of paths, run until the standard error is this small.
        target_metric: Figure of that error, named as in the CSV (default: the main mean).
        max_paths: Give up on that error after this many paths (default 1000000000).
        checkpoint: Save the run here as it goes; the same command resumes it.
        checkpoint_interval: Time between saves (default 2).
        series: Measured generation, to replay, resample or fit.
        start: site: date and time at which paths start, such as 12-21T16:00.
        floor: Leave out readings up to this (default 2% of the greatest).
        uncertain: Each path draws its own value of this parameter, or of each that a config's fit
            left uncertain. One of NAME=SD, fit.
        column: Column of the generation; for a site, several add up.
        columns: Several such columns at once.
        gaps: For a site: leave missing generation out (default), or take it as 0. One of skip,
            zero.
        from_: Use rows from this date or time on.
        to: Use rows before this time, or to the end of this date.
        hours: Use these hours of each day: 10-15 is from 10:00, before 15:00.
        time_column: Column of times, or several as Date,Time, or none.
        step: Time between rows, such as 15min, where the file does not give it.
        date_order: Order of day, month and year, where it is ambiguous; swapped undoes a
            spreadsheet's mix-up. One of dmy, mdy, ymd, swapped.
        stamps: Which point of its interval each time marks. One of start, middle, end.
        timezone: Zone of times that state none, as Europe/Berlin, UTC or -07:00; others are moved
            to its clock.
        unit: Unit of the values: W, kW, MW, or energy per step in Wh, kWh, MWh.
        cumulative: Whether the values are the readings of a counter. One of yes, no.
        missing: Further words or numbers that stand for a missing value.
        where: Read only these rows of a file that holds several series; repeat it to narrow them.
        decimal: Decimal mark of the tables, where it is ambiguous. One of point, comma.
        encoding: Code page of text that is not Unicode (default cp1252).
        sheet: Sheet of a workbook, or list in JSON, where several fit.
        member: File in a zip archive, where several fit.
        load_timezone: As timezone, for the load alone.
        plants: Several plants: a table with the columns name, p0, mu, sigma and maybe role.
        correlations: Square table of the plants' correlations, with or without names.
        weights_from: JSON result of allocate, whose weights are your shares of the plants.
        config: Read parameters from a TOML file or a JSON result; flags override it.
        quiet: Show no progress bar and no warnings.
        progress: True or False to show or hide the bar, or a function of the paths done and their
            total.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

@overload
def sweep(
    study: Literal["hedge", "reserve", "allocate", "outage"] | None = None,
    *,
    figures: str | Iterable[str] | None = None,
    quantiles: Iterable[float] | None = None,
    p0: float = 25.0,
    mu: float = 0.1,
    sigma: float = 0.3,
    horizon: _Duration = 5.0,
    steps: float = 300,
    demand: float = 25.0,
    block_power: float = 1.0,
    reliability: float | None = None,
    contract: Literal["deficit", "full"] = "deficit",
    tolerance: float = 0.01,
    base_power: float | None = None,
    interval_steps: float = 0,
    means: ArrayLike | Iterable[str] | None = None,
    variances: ArrayLike | Iterable[str] | None = None,
    correlation: float = 0.0,
    covariance: _Data | None = None,
    names: ArrayLike | Iterable[str] | None = None,
    power_unit: Literal["kW", "W", "MW", "GW", "Wh", "kWh", "MWh", "GWh"] = "kW",
    form: Literal["budget", "box"] = "budget",
    model: Literal["normal", "gbm"] = "normal",
    weights: ArrayLike | Iterable[str] | None = None,
    paths: float = 1000000,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    process: Literal["gbm", "mean-reverting", "jump", "bootstrap", "site", "replay"] = "gbm",
    reversion: float = 1.0,
    long_run_power: float | None = None,
    jump_rate: float = 1.0,
    jump_mean: float = -0.1,
    jump_std: float = 0.1,
    returns: ArrayLike | Iterable[str] | None = None,
    returns_step: _Duration | None = None,
    block_steps: float = 0,
    capacity: float | None = None,
    policy_sigma: float | None = None,
    policy_mu: float | None = None,
    whole_blocks: bool = False,
    exchange_loss: float = 0.0,
    band: float = 0.0,
    battery_power: float | None = None,
    battery_energy: float | None = None,
    charge_efficiency: float = 1.0,
    discharge_efficiency: float = 1.0,
    initial_charge: float = 1.0,
    surplus: Literal["spill", "absorb"] = "spill",
    frontier: float = 0,
    sampler: Literal["plain", "antithetic", "sobol"] = "plain",
    control_variates: bool = False,
    shortfall_above: float | None = None,
    importance: bool = False,
    policy: Literal["paper", "whalley-wilmott", "static", "table"] = "paper",
    risk_aversion: float = 30.0,
    holding_hours: ArrayLike | Iterable[str] | None = None,
    holding_powers: ArrayLike | Iterable[str] | None = None,
    holding_units: ArrayLike | Iterable[str] | None = None,
    holding_widths: ArrayLike | Iterable[str] | None = None,
    duration: _Duration = 24.0,
    scale: float | None = None,
    load_scale: float | None = None,
    generator_power: float | None = None,
    fuel: float | None = None,
    fuel_slope: float = 0.0,
    fuel_intercept: float = 0.0,
    generators: float = 1,
    start_failure: float | None = None,
    mttf: _Duration | None = None,
    dispatch: Literal["generator-first", "battery-first", "cycle-charging"] = "generator-first",
    minimum_charge: float = 0.0,
    duration_spread: float = 0.0,
    duration_hours: ArrayLike | Iterable[str] | None = None,
    duration_probabilities: ArrayLike | Iterable[str] | None = None,
    months: ArrayLike | Iterable[str] | None = None,
    off_grid: bool = False,
    column_scales: ArrayLike | Iterable[str] | None = None,
    wrap: bool = False,
    record_generation: ArrayLike | Iterable[str] | None = None,
    record_columns: ArrayLike | Iterable[str] | None = None,
    record_load: ArrayLike | Iterable[str] | None = None,
    record_charge: ArrayLike | Iterable[str] | None = None,
    record_step: _Duration | None = None,
    record_breaks: ArrayLike | Iterable[str] | None = None,
    record_dates: Literal["none", "full", "yearless"] = "none",
    site_model: ArrayLike | Iterable[str] | None = None,
    site_weather: ArrayLike | Iterable[str] | None = None,
    start_hour: _Duration | None = None,
    start_from_p0: bool = False,
    plant_count: float = 1,
    plant_names: ArrayLike | Iterable[str] | None = None,
    plant_p0: ArrayLike | Iterable[str] | None = None,
    plant_mu: ArrayLike | Iterable[str] | None = None,
    plant_sigma: ArrayLike | Iterable[str] | None = None,
    plant_roles: ArrayLike | Iterable[str] | None = None,
    plant_correlations: ArrayLike | Iterable[str] | None = None,
    unit_correlation: float = 1.0,
    battery_use: bool = False,
    refits: float = 16,
    refit_names: ArrayLike | Iterable[str] | None = None,
    refit_values: ArrayLike | Iterable[str] | None = None,
    refit_errors: ArrayLike | Iterable[str] | None = None,
    uncertain_mu: float = 0.0,
    uncertain_sigma: float = 0.0,
    uncertain_reversion: float = 0.0,
    uncertain_long_run_power: float = 0.0,
    uncertain_jump_rate: float = 0.0,
    uncertain_jump_mean: float = 0.0,
    uncertain_jump_std: float = 0.0,
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    vary: _Text | None = None,
    latin: float | None = None,
    cases: _Data | None = None,
    case: _Text | None = None,
    metric: _Text | None = None,
    plot: _Path | None = None,
    lines: bool | None = None,
    report: _Path | None = None,
    target_error: float | None = None,
    target_metric: _Text | None = None,
    max_paths: float | None = None,
    checkpoint: _Path | None = None,
    checkpoint_interval: _Duration | None = None,
    units: _Data | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: _Text | None = None,
    sheet: _Text | None = None,
    member: _Text | None = None,
    series: _Data | None = None,
    start: _Text | None = None,
    floor: _Text | None = None,
    uncertain: Literal["NAME=SD", "fit"] | None = None,
    column: _Text | None = None,
    columns: _Text | None = None,
    gaps: Literal["skip", "zero"] | None = None,
    load_column: _Text | None = None,
    load: _Data | None = None,
    net_load: bool | None = None,
    export_column: _Text | None = None,
    match_years: bool | None = None,
    charge_column: _Text | None = None,
    charge_unit: _Text | None = None,
    from_: _Text | None = None,
    to: _Text | None = None,
    hours: _Text | None = None,
    time_column: _Text | None = None,
    step: _Text | None = None,
    date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    stamps: Literal["start", "middle", "end"] | None = None,
    timezone: _Text | None = None,
    unit: _Text | None = None,
    cumulative: Literal["yes", "no"] | bool | None = None,
    missing: _Text | None = None,
    where: _Text | None = None,
    load_timezone: _Text | None = None,
    load_unit: _Text | None = None,
    load_time_column: _Text | None = None,
    load_step: _Text | None = None,
    load_date_order: Literal["dmy", "mdy", "ymd", "swapped"] | None = None,
    load_stamps: Literal["start", "middle", "end"] | None = None,
    load_cumulative: Literal["yes", "no"] | bool | None = None,
    load_missing: _Text | None = None,
    load_where: _Text | None = None,
    load_decimal: Literal["point", "comma"] | None = None,
    load_encoding: _Text | None = None,
    load_sheet: _Text | None = None,
    load_member: _Text | None = None,
    holdings: _Data | Callable[..., Any] | None = None,
    durations: _Data | None = None,
    embed_record: bool | None = None,
    plants: _Data | None = None,
    correlations: _Data | None = None,
    weights_from: _Data | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Sweep:
    """Run a study, such as "hedge", for many cases, on the same random numbers.

    `vary` maps each parameter to its values, or to a range such as "0.1:0.5:9". `case` is a list
    of dictionaries, and `cases` a frame or a file. A function that `evaluate` takes may stand for
    the study. Its further arguments, or those of a `holdings` function, can be varied too.

    >>> table = sweep("hedge", vary={"sigma": [0.2, 0.3]}, paths=100_000).to_pandas()

    The study's keywords apply too.

    Keyword Args:
        reliability: Share of paths that the buffer must cover; if given, also the battery or the
            weights (default 0.999).
        correlation: Correlation of every pair of plants, or of allocate's units (default 0).
        weights: Your share of each plant that supplies; allocate runs these as a rival.
        process: Law of the generation: for outage, replay unless site is given; for the others, any
            but replay (default gbm). One of gbm, mean-reverting, jump, bootstrap, site, replay.
        vary: Vary a parameter over A,B,... or LOW:HIGH:COUNT[:log]; several make a grid.
        latin: Sample the ranges that have no count, LOW:HIGH[:log], at N points of a Latin
            hypercube.
        cases: Table with a row for each case and a column for each parameter.
        case: One more case.
        metric: Figures of a sweep to print and draw, named as in its CSV.
        plot: Draw a sweep as SVG: lines for one parameter, a heat map for two.
        lines: Draw two parameters as a family of lines instead.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """

@overload
def sweep(
    study: Any = None,
    *,
    holdings: Callable[..., Any],
    **options: Any,
) -> _Sweep: ...
@overload
def sweep(
    study: Callable[..., Any],
    **options: Any,
) -> _Evaluate: ...
def validate(
    *,
    p0: float = 25.0,
    mu: float = 0.1,
    sigma: float = 0.3,
    horizon: _Duration = 5.0,
    steps: float = 300,
    demand: float = 25.0,
    block_power: float = 1.0,
    reliability: float | None = None,
    contract: Literal["deficit", "full"] = "deficit",
    tolerance: float = 0.01,
    base_power: float | None = None,
    interval_steps: float = 0,
    means: ArrayLike | Iterable[str] | None = None,
    variances: ArrayLike | Iterable[str] | None = None,
    correlation: float = 0.0,
    covariance: ArrayLike | Iterable[str] | None = None,
    names: ArrayLike | Iterable[str] | None = None,
    power_unit: Literal["kW", "W", "MW", "GW", "Wh", "kWh", "MWh", "GWh"] = "kW",
    form: Literal["budget", "box"] = "budget",
    model: Literal["normal", "gbm"] = "normal",
    weights: ArrayLike | Iterable[str] | None = None,
    paths: float = 200000,
    seed: float = 1,
    precision: Literal["f64", "f32"] = "f64",
    threads: float = 0,
    backend: Literal["openmp", "tbb"] = "openmp",
    isa: Literal["auto", "avx512", "avx2", "portable"] = "auto",
    filter: _Text | None = None,
    report: _Path | None = None,
    config: _Path | None = None,
    quiet: bool | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
) -> _Validate:
    """Check the engine against independent references, on this machine.

    A failed check raises nothing: look at `passed` and `checks`.

    >>> validate(filter="allocate", paths=20_000).passed
    True

    Keyword Args:
        p0: Generation at the start [kW] (default 25).
        mu: Drift of the generation [1/h] (default 0.1).
        sigma: Volatility of the generation [1/sqrt(h)] (default 0.3).
        horizon: Length of a path [h] (default 5).
        steps: Equal steps in a path (default 300).
        demand: Power promised [kW] (default 25).
        block_power: Power of one battery block [kW] (default 1).
        reliability: Share of paths that the buffer must cover; if given, also the battery or the
            weights (default 0.999).
        contract: What is due when generation ends below the demand: the gap, or the whole demand
            (default deficit). One of deficit, full.
        tolerance: Expected squared mismatch allowed in an interval, as a share of the base power
            squared (default 0.01).
        base_power: Base of the tolerance; the demand if not given [kW].
        interval_steps: Fixed length of the intervals; 0 takes the longest that the tolerance allows
            (default 0).
        means: Mean output of each unit [kW].
        variances: Variance of each unit [kW^2].
        correlation: Correlation of every pair of plants, or of allocate's units (default 0).
        covariance: Covariance of the units [kW^2].
        names: Name of each unit.
        power_unit: Unit of the means and the demand, for labels only; a table of units may give it
            (default kW). One of kW, W, MW, GW, Wh, kWh, MWh, GWh.
        form: Weights sum to 1, or each lies between 0 and 1 (default budget). One of budget, box.
        model: Law of the units' outputs (default normal). One of normal, gbm.
        weights: Your share of each plant that supplies; allocate runs these as a rival.
        paths: Paths to simulate (default 200000).
        seed: Seed of the random streams (default 1).
        precision: Precision along a path; statistics are always f64 or better (default f64). One of
            f64, f32.
        threads: Threads; 0 uses every core (default 0).
        backend: Threading library (default openmp). One of openmp, tbb.
        isa: Instruction set (default auto). One of auto, avx512, avx2, portable.
        filter: Run only the checks whose names contain this.
        report: Also write one HTML page: conclusion, figures, plots and command.
        config: Read parameters from a TOML file or a JSON result; flags override it.
        quiet: Show no progress bar and no warnings.
        progress: True or False to show or hide the bar, or a function of the paths done and their
            total.

    Raises:
        ValueError: The input cannot be used; the message says why.
    """
