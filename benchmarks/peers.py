"""What users run without bppc: CVXOPT for the high-SINR program, and WMMSE in NumPy. A row of gains is a receiver."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import cvxopt
import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


def watts(power: float | str) -> float:
    return 10 ** (float(power.removesuffix(" dBm")) / 10 - 3) if isinstance(power, str) else power


@dataclass(frozen=True)
class Channels:
    """A stack of interference channels with weights of 1 and caps of 1, in units of their noise."""

    direct: Array
    cross: Array

    @staticmethod
    def of(problems: list[dict[str, Any]]) -> "Channels":
        gains = np.array([np.array(p["gains"]) * watts(p["maxPower"]) / watts(p["noise"]) for p in problems])
        return Channels(np.einsum("nll->nl", gains).copy(), gains * (1 - np.eye(gains.shape[1])))

    def heard(self, powers: Array) -> Array:
        return 1 + (self.cross @ powers[..., None])[..., 0]

    def sinr(self, powers: Array) -> Array:
        return self.direct * powers / self.heard(powers)


def high_sinr(channels: Channels) -> Array:
    """Minimises the product of the inverse SINRs as a geometric program, with a variable for each link's interference."""
    links = channels.direct.shape[1]
    unit = np.eye(links)
    powers = []
    for cross in channels.cross:
        exponents, logs = [np.r_[-np.ones(links), np.ones(links)][None]], [np.zeros(1)]
        for link in range(links):
            # The link's own row stands for the noise.
            own = unit[link]
            exponents.append(np.c_[unit - np.outer(own, own), -np.tile(own, (links, 1))])
            logs.append(np.log(cross[link] + own))
        solution = cvxopt.solvers.gp(
            [len(terms) for terms in logs], cvxopt.matrix(np.vstack(exponents)), cvxopt.matrix(np.concatenate(logs)),
            cvxopt.matrix(np.c_[unit, 0 * unit]), cvxopt.matrix(np.zeros(links)), options={"show_progress": False})
        powers.append(np.exp(np.array(solution["x"])[:links, 0]))
    return np.array(powers)


def wmmse(channels: Channels, iterations: int = 100) -> Array:
    """Runs all channels at once, from full power."""
    gain, amplitudes = np.sqrt(channels.direct), np.ones_like(channels.direct)
    for _ in range(iterations):
        signal, heard = gain * amplitudes, channels.heard(amplitudes**2)
        equaliser, weight = signal / (heard + signal**2), 1 + signal**2 / heard
        price = weight * equaliser**2
        cost = price * channels.direct + (price[:, None, :] @ channels.cross)[:, 0]
        amplitudes = np.minimum(1, weight * equaliser * gain / cost)
    return amplitudes**2
