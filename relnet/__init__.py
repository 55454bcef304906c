"""Reliability networks: define a system, draw it, and find the more reliable design."""

from relnet.analysis.availability.analysis import availability
from relnet.analysis.availability.outcomes import RepairSimulation, SimulatedQuantity
from relnet.analysis.availability.results import Availability
from relnet.analysis.availability.simulation import simulate_repairs
from relnet.analysis.comparison import Comparison, compare
from relnet.analysis.crossings import Crossing
from relnet.analysis.evaluation import evaluate
from relnet.analysis.explanation import Explanation, explain
from relnet.analysis.formula import formula
from relnet.analysis.importance import importance
from relnet.analysis.importance_measures import Importance
from relnet.analysis.lifetime.base import Lifetime
from relnet.analysis.lifetime.choice import lifetime
from relnet.analysis.loss.analysis import expected_loss
from relnet.analysis.loss.results import ExpectedLoss
from relnet.analysis.minimal_sets import MinimalSets, cut_sets, path_sets
from relnet.analysis.proofs.dominance import Dominance, dominance
from relnet.analysis.proofs.order import PartialOrder
from relnet.analysis.result import Result
from relnet.analysis.throughput.analysis import throughput
from relnet.analysis.throughput.result import Throughput
from relnet.analysis.uncertainty.analysis import uncertainty
from relnet.analysis.uncertainty.results import UncertainComparison, Uncertainty
from relnet.design.allocation import Allocation, allocate_budget
from relnet.design.arrangement import Arrangement, best_arrangement
from relnet.design.replacements import ReplacementPlan, best_replacements
from relnet.design.requirements.analysis import worst_acceptable
from relnet.design.requirements.results import WorstAcceptable
from relnet.design.upgrades import Upgrade, UpgradePlan, best_upgrades
from relnet.drawing.diagram import draw
from relnet.drawing.plots.dispatch import plot
from relnet.errors import (
    ConvergenceError,
    FileFormatError,
    ModelError,
    RelnetError,
    RelnetWarning,
    TooLargeError,
)
from relnet.files.dispatch import load, save
from relnet.models.beta_factor import BetaFactor
from relnet.models.combinations import CompetingModes, Mixture
from relnet.models.estimation import beta_posterior, fit_lifetime, mttf_bounds
from relnet.models.fixed import Fixed
from relnet.models.hazard import HazardFunction
from relnet.models.lifetimes import Exponential, Gamma, Weibull
from relnet.models.renewal import Renewed
from relnet.models.repairable import Repairable
from relnet.models.scatter import Gumbel, Lognormal, Normal, Uniform
from relnet.models.standby import Standby
from relnet.models.strength.capacity_demand import CapacityDemand
from relnet.models.strength.fatigue import ParisLife, SNLife
from relnet.models.strength.fracture import FastFracture, Flaws
from relnet.models.strength.margins import NormalMargin, OutCrossing
from relnet.models.strength.sizing import design_value
from relnet.models.stress import Arrhenius, Eyring, InversePower
from relnet.network.blocks import k_of_n, parallel, series
from relnet.network.conversion import from_networkx, to_networkx
from relnet.network.elements import ALL_NODES, failed, working
from relnet.network.network import Network

__version__ = "0.1.0"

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
