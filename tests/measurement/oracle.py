"""An independent account of goals: dense matrices, and brute force over all sets."""

import math
import random
from itertools import combinations

import networkx as nx
import numpy as np

import sensorproof

PATIENT = {"timeout": 1e6}


def random_case(seed, most_nodes=9):
    """A tree or a mesh with costs, and an experiment that leaves some choice."""
    rng = random.Random(seed)
    n = rng.randint(3, most_nodes)
    graph = nx.Graph((rng.randrange(max(0, v - 4), v), v) for v in range(1, n))
    for _ in range(rng.choice([0, 0, 1, 3])):
        graph.add_edge(*rng.sample(range(n), 2))
    plain = rng.random() < 0.2
    for a, b in graph.edges:
        graph[a][b]["weight"] = rng.randint(1, 3) if plain else round(rng.lognormvariate(0, 0.8), 3)
    return graph, {
        "inputs": [rng.randrange(n)],
        "costs": {v: rng.choice([1, 1, 2, 3, 5, "2.5"]) for v in graph},
        "goal": rng.choice([0.01, 0.05, 0.2]),
        "noise": rng.choice(["0.1%", "1%", "5%"]),
    }


class Oracle:
    """The sensitivities of a result's network and experiment. Priors are not modelled."""

    def __init__(self, result):
        self.question, self.experiment = question, experiment = result.question, result.experiment
        unit = np.eye(len(question.network.nodes))
        self.incidence = np.array([unit[a] - unit[b] for a, b in question.network.edges])
        self.weights = np.array([edge.weight for edge in result.edges])
        share = experiment.samples / len(experiment.frequencies)
        self.gain = experiment.amplitude * math.sqrt(share) / experiment.noise
        green = self.green(self.weights)
        states = green[:, :, question.inputs]
        slopes = [
            -w * green @ np.outer(b, b) @ states
            for w, b in zip(self.weights, self.incidence, strict=True)
        ]
        slopes = self.gain * np.array(slopes).transpose(2, 1, 3, 0).reshape(
            len(unit), -1, len(slopes)
        )
        self.rows = np.concatenate([slopes.real, slopes.imag], axis=1)

    def green(self, weights):
        masses = np.diag([float(self.question.mass(v)) for v in range(self.incidence.shape[1])])
        s = 2j * np.pi * np.array(self.experiment.frequencies)[:, None, None]
        return np.linalg.inv(s * masses + self.incidence.T * weights @ self.incidence)

    def errors(self, sensors):
        """A ridge at the level of rounding keeps a singular matrix from spoiling every error."""
        ridge = 1e-13 * np.linalg.norm(self.rows) * np.eye(len(self.weights))
        root = np.linalg.qr(np.vstack([ridge, *self.rows[list(sensors)]]), mode="r")
        return np.linalg.norm(np.linalg.inv(root), axis=1)

    def distance(self, sensors, other):
        change = self.green(np.array(other)) - self.green(self.weights)
        return self.gain * np.linalg.norm(change[:, list(sensors)][:, :, self.question.inputs])

    def minimum(self, sites, served, goal):
        nodes = range(len(self.rows))
        sets = (s for size in range(len(nodes) + 1) for s in combinations(nodes, size))
        ranked = sorted(filter(sites.allows, sets), key=sites.cost)
        return next(sites.cost(s) for s in ranked if (self.errors(s)[served] <= goal).all())


def distant_twin(network, sensors, goal, **asked):
    """Whether `check --for given` refutes the set with a twin that differs by twice the goal."""
    twins = sensorproof.check(network, sensors=sensors, scope="given", detail="none", **asked).twins
    ratios = [float(a) / float(b) for a, b in zip(*twins, strict=True)] if twins else [1]
    return max(max(ratios), 1 / min(ratios)) >= 1 + 2 * goal


def faults(graph, asked):
    """What is wrong with `minimize` on one case, and whether a twin was met."""
    result = sensorproof.minimize(graph, **asked, **PATIENT)
    oracle, goal, found = Oracle(result), asked["goal"], []
    served = np.flatnonzero(oracle.errors(range(len(graph))) <= goal).tolist()
    twinned = bool(result.plan.twins_met) or served != result.certificate.claim["served"]
    served = result.certificate.claim["served"] if twinned else served
    least = oracle.minimum(result.sites, served, goal)
    if not result.closed:
        found.append(f"bounds {result.lower} to {result.upper}, {result.evidence}")
    if result.upper < least or (not twinned and result.upper != least):
        found.append(f"cost {result.upper}, where brute force gives {least}")
    if (oracle.errors(result.question.sensors)[served] > goal).any():
        found.append("the set misses the goal")
    if sensorproof.verify(result.certificate, **PATIENT).status != "valid":
        found.append("the certificate is not valid")
    return result, found, twinned
