from .analysis.availability.analysis import availability
from .analysis.availability.outcomes import RepairSimulation, SimulatedQuantity
from .analysis.availability.results import Availability
from .analysis.availability.simulation import simulate_repairs
from .analysis.comparison import compare
from .analysis.crossings import Crossing
from .analysis.evaluation import evaluate
from .analysis.explanation import Explanation, explain
from .analysis.formula import formula
from .analysis.importance import importance
from .analysis.importance_measures import Importance
from .analysis.lifetime.base import Lifetime
from .analysis.lifetime.choice import lifetime
from .analysis.loss.analysis import expected_loss
from .analysis.loss.results import ExpectedLoss
from .analysis.minimal_sets import MinimalSets, cut_sets, path_sets
from .analysis.proofs.dominance import Dominance, dominance
from .analysis.proofs.order import PartialOrder
from .analysis.ranking import Comparison
from .analysis.result import Result
from .analysis.throughput.analysis import throughput
from .analysis.throughput.result import Throughput
from .analysis.uncertainty.analysis import uncertainty
from .analysis.uncertainty.results import UncertainComparison, Uncertainty
from .design.allocation import Allocation, allocate_budget
from .design.arrangement import Arrangement, best_arrangement
from .design.replacements import ReplacementPlan, best_replacements
from .design.requirements.analysis import worst_acceptable
from .design.requirements.results import WorstAcceptable
from .design.upgrades import Upgrade, UpgradePlan, best_upgrades
from .drawing.diagram import draw
from .drawing.plots.dispatch import plot
from .errors import (
    ConvergenceError,
    FileFormatError,
    ModelError,
    RelnetError,
    RelnetWarning,
    TooLargeError,
)
from .files.dispatch import load, save
from .models.beta_factor import BetaFactor
from .models.combinations import CompetingModes, Mixture
from .models.estimation import beta_posterior, fit_lifetime, mttf_bounds
from .models.fixed import Fixed
from .models.hazard import HazardFunction
from .models.lifetimes import Exponential, Gamma, Weibull
from .models.renewal import Renewed
from .models.repairable import Repairable
from .models.scatter import Gumbel, Lognormal, Normal, Uniform
from .models.standby import Standby
from .models.strength.capacity_demand import CapacityDemand
from .models.strength.fatigue import ParisLife, SNLife
from .models.strength.fracture import FastFracture, Flaws
from .models.strength.margins import NormalMargin, OutCrossing
from .models.strength.sizing import design_value
from .models.stress import Arrhenius, Eyring, InversePower
from .network.blocks import k_of_n, parallel, series
from .network.conversion import from_networkx, to_networkx
from .network.elements import ALL_NODES, failed, working
from .network.network import Network

__version__: str

__all__ = [
    "ALL_NODES",
    "Allocation",
    "Arrangement",
    "Arrhenius",
    "Availability",
    "BetaFactor",
    "CapacityDemand",
    "Comparison",
    "CompetingModes",
    "ConvergenceError",
    "Crossing",
    "Dominance",
    "ExpectedLoss",
    "Explanation",
    "Exponential",
    "Eyring",
    "FastFracture",
    "FileFormatError",
    "Fixed",
    "Flaws",
    "Gamma",
    "Gumbel",
    "HazardFunction",
    "Importance",
    "InversePower",
    "Lifetime",
    "Lognormal",
    "MinimalSets",
    "Mixture",
    "ModelError",
    "Network",
    "Normal",
    "NormalMargin",
    "OutCrossing",
    "ParisLife",
    "PartialOrder",
    "RelnetError",
    "RelnetWarning",
    "Renewed",
    "RepairSimulation",
    "Repairable",
    "ReplacementPlan",
    "Result",
    "SNLife",
    "SimulatedQuantity",
    "Standby",
    "Throughput",
    "TooLargeError",
    "UncertainComparison",
    "Uncertainty",
    "Uniform",
    "Upgrade",
    "UpgradePlan",
    "Weibull",
    "WorstAcceptable",
    "allocate_budget",
    "availability",
    "best_arrangement",
    "best_replacements",
    "best_upgrades",
    "beta_posterior",
    "compare",
    "cut_sets",
    "design_value",
    "dominance",
    "draw",
    "evaluate",
    "expected_loss",
    "explain",
    "failed",
    "fit_lifetime",
    "formula",
    "from_networkx",
    "importance",
    "k_of_n",
    "lifetime",
    "load",
    "mttf_bounds",
    "parallel",
    "path_sets",
    "plot",
    "save",
    "series",
    "simulate_repairs",
    "throughput",
    "to_networkx",
    "uncertainty",
    "working",
    "worst_acceptable",
]
