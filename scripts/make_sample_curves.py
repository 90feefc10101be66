"""Writes the sample's two curves from the Smith-Wilson parameters of EIOPA's euro curve of 31 December 2020."""

import sys
from pathlib import Path

import numpy as np

from vitalicia.core.interest.fitting.smith_wilson import PUBLISHED_MATURITIES, SmithWilson

UFR = 0.0375
LIQUID_MATURITIES = np.arange(1.0, 21.0)

# fmt: off
WITHOUT_VA = SmithWilson(UFR, 0.136588, LIQUID_MATURITIES, np.array([
    -1.656739520, 0.795003439, -0.539850563, 0.657131527, -1.157452558, 1.477685175, -0.967664680,
    0.847179083, -1.852539491, 0.718878244, 8.413405848, -23.224564917, 29.509730259, -17.252277333,
    1.848120438, -0.001762828, -0.001699111, -0.001637698, -0.001578504, 1.670401030,
]))
WITH_VA = SmithWilson(UFR, 0.136091, LIQUID_MATURITIES, np.array([
    -1.634932766, 0.793268174, -0.540864029, 0.661688542, -1.163651541, 1.487281014, -0.972923364,
    0.851398133, -1.859126357, 0.727826601, 8.418653309, -23.250330001, 29.545734721, -17.280587224,
    1.860564633, -0.002929532, 0.016035441, -0.047833726, 0.188314718, 1.498575021,
]))
# fmt: on


def write_curve(path: Path, fit: SmithWilson, kind: str) -> None:
    rates = fit.curve(PUBLISHED_MATURITIES).rates
    lines = [
        f"# Euro risk-free spot rates at 2020-12-31 {kind}. Rebuilt from EIOPA's Smith-Wilson parameters.",
        "maturity,rate",
        *(f"{maturity},{rate:.5f}" for maturity, rate in zip(PUBLISHED_MATURITIES, rates, strict=True)),
    ]
    path.write_text("\n".join(lines) + "\n", encoding="ascii", newline="\n")


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "sample_data"
    write_curve(folder / "euro_2020-12-31.csv", WITHOUT_VA, "without volatility adjustment")
    write_curve(folder / "euro_2020-12-31_with_va.csv", WITH_VA, "with a volatility adjustment of 7 bp")
