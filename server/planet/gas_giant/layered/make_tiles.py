"""Simulates two-dimensional turbulence on a periodic square, and writes young.png and mature.png.

The LAYERED painter reads these tiles for eddies too small for the planet's own grid. They are part
of the look of released presets. The flow is chaotic, so running this again gives other eddies of
the same kind: those would need new files and new revisions.

usage: make_tiles.py young|mature     needs NumPy and Pillow, and takes a few minutes

The channels hold 128 + 36 standard deviations of: the vorticity; the way back to where the gas
lately was, along x and along y; and a dye that is added in patches and fades.
"""

import sys
from typing import NamedTuple

import numpy as np
import numpy.typing as npt
from PIL import Image

Field = npt.NDArray[np.floating]
Spectrum = npt.NDArray[np.complexfloating]


class Tile(NamedTuple):
    """Time is in units in which the typical wind crosses a radian of the stirring's wave."""

    # The stream function is the vorticity over this power of the wavenumber. 2 is the ordinary
    # fluid; toward 1, filaments roll up at every scale (Pierrehumbert, Held and Swanson, 1994).
    alpha: float
    stirring: float
    spin_up: float  # On a coarse grid, with the vorticity alone.
    duration: float
    fading: tuple[float, ...]  # Of each channel, per unit of time.


TILES = {"young": Tile(1.5, 0.075, 15, 5, (0, 0.2, 0.2, 0.12)),
         "mature": Tile(1.7, 0.02, 50, 12, (0, 0.1, 0.1, 0.04))}
SIDE = 512
STIRRING_WAVENUMBER = 14
DEFORMATION_WAVENUMBER = 5.6
QUIET_ENDING = 0.6  # Unstirred, so that no raw noise is left.
COURANT = 0.27
LEVELS_PER_DEVIATION = 36


class Grid:
    """A pseudo-spectral grid over a square of side 2 pi."""

    def __init__(self, tile: Tile, side: int, random: np.random.Generator) -> None:
        self.tile, self.side, self.random = tile, side, random
        self.ky, self.kx = np.array(np.meshgrid(np.fft.fftfreq(side, 1 / side),
                                                np.fft.rfftfreq(side, 1 / side), indexing="ij"),
                                    np.float32)
        self.k = np.hypot(self.kx, self.ky)
        inverse = (self.k**2 + DEFORMATION_WAVENUMBER**2)**(-tile.alpha / 2)
        self.curl = np.stack([-1j * self.ky, 1j * self.kx]) * inverse
        self.viscosity = np.exp(-3 * (self.k / (0.46 * side))**12)

    def noise(self) -> Spectrum:
        """Of unit variance, around the stirring's wavenumber."""
        white = spectrum_of(self.random.standard_normal((self.side, self.side), np.float32))
        band = white * np.exp(-(2 * self.k / STIRRING_WAVENUMBER - 2)**2)
        return band / field_of(band).std()

    def state_from(self, coarse_vorticity: Spectrum) -> Spectrum:
        half = len(coarse_vorticity) // 2
        state = np.zeros((4, *self.k.shape), np.complex64)
        state[0, :half, :half] = coarse_vorticity[:half, :half]
        state[0, -half:, :half] = coarse_vorticity[-half:, :half]
        return state

    def run(self, state: Spectrum, duration: float) -> Spectrum:
        """Third-order Adams-Bashforth, with the wind held at a constant strength."""
        fading = np.array(self.tile.fading, np.float32)[:len(state), None, None]
        rates: list[Spectrum] = []
        time, step = 0.0, 0
        while time < duration:
            if step % 20 == 0:
                stirring = self.tile.stirring * field_of(state[0]).std() * self.noise()
                gain = 1 / (STIRRING_WAVENUMBER * field_of(self.curl[1] * state[0]).std())
            if step % 200 == 0:
                dye = self.noise()
            wind = gain * self.curl * state[0]
            (u, v), fields = field_of(wind), field_of(state)
            sources = np.stack([stirring * (time < duration - QUIET_ENDING), *-wind, dye])
            flux = self.kx * spectrum_of(fields * u) + self.ky * spectrum_of(fields * v)
            rates = [sources[:len(state)] - 1j * flux - fading * state, *rates[:2]]
            weights = (23 / 12, -16 / 12, 5 / 12) if len(rates) == 3 else (1, 0, 0)
            interval = COURANT * 2 * np.pi / self.side / float(np.hypot(u, v).max())
            state = (state + interval * sum(w * r for w, r in zip(weights, rates))) * self.viscosity
            time, step = time + interval, step + 1
        return state


def spectrum_of(field: Field) -> Spectrum:
    return np.fft.rfft2(field, norm="forward")


def field_of(spectrum: Spectrum) -> Field:
    return np.fft.irfft2(spectrum, norm="forward")


def main(name: str) -> None:
    tile, random = TILES[name], np.random.default_rng(1)
    coarse, fine = Grid(tile, SIDE // 2, random), Grid(tile, SIDE, random)
    vorticity = coarse.run(coarse.noise()[None], tile.spin_up)[0]
    fields = field_of(fine.run(fine.state_from(vorticity), tile.duration)).transpose(1, 2, 0)
    levels = 128 + LEVELS_PER_DEVIATION * (fields - fields.mean((0, 1))) / fields.std((0, 1))
    picture = Image.fromarray(np.clip(levels.round(), 0, 255).astype(np.uint8))
    picture.save(f"{name}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1])
