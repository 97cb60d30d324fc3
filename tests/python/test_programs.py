"""The examples, the programs in the docs, and the wheel."""

import os
import re
import runpy
import subprocess
import sys
import zipfile
from math import pi, sqrt
from pathlib import Path

import kershaw
import pytest

from libraries import CORE, WATER, write_library
from reactors import burst_energy

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


def code_in(page: Path, language: str) -> str:
    return "".join(re.findall(f"```{language}\n(.*?)```", page.read_text(), re.DOTALL))


def printed_by(example: str, capsys: pytest.CaptureFixture[str]) -> list[float]:
    """The real numbers that an example prints. It must also draw its picture."""
    runpy.run_path(str(ROOT / f"examples/python/{example}.py"))
    assert Path(f"{example}.png").read_bytes().startswith(b"\x89PNG")
    return [float(number) for number in re.findall(r"\d+\.\d{3,}", capsys.readouterr().out)]


def test_the_pulse_keeps_its_particles(capsys: pytest.CaptureFixture[str]) -> None:
    assert printed_by("pulse", capsys) == pytest.approx([0.25 * sqrt(pi)] * 4, abs=1e-6)


def test_the_layers_agree_with_disort(capsys: pytest.CaptureFixture[str]) -> None:
    """nanodisort 0.3.0 gives these with 64 streams."""
    assert printed_by("layers", capsys)[:2] == pytest.approx([0.394706, 0.526816], abs=1e-5)


def test_the_skies_agree_with_disort(capsys: pytest.CaptureFixture[str]) -> None:
    """nanodisort 0.3.0 gives these with 16 streams."""
    right = [135.3346, 268.4228, 234.6378, 242.8520]
    assert printed_by("skies", capsys) == pytest.approx(right, rel=2e-5)


def test_the_retrieval_finds_the_truth(capsys: pytest.CaptureFixture[str]) -> None:
    assert printed_by("retrieval", capsys) == pytest.approx([8, 0.3], rel=0.01)


def test_the_reactor_is_critical(capsys: pytest.CaptureFixture[str]) -> None:
    assert printed_by("criticality", capsys) == pytest.approx([1], abs=1e-5)


def test_the_burst_has_the_energy_of_point_kinetics(capsys: pytest.CaptureFixture[str]) -> None:
    """A bare core heats most where its neutrons count most, and so releases less."""
    uniform, bare = printed_by("burst", capsys)
    assert uniform == pytest.approx(burst_energy(), rel=1e-3)
    assert 0.6 * uniform < bare < 0.9 * uniform


def test_godiva_has_its_k_and_is_critical_when_a_little_larger(
    capsys: pytest.CaptureFixture[str],
) -> None:
    """A separate code by characteristics gives 0.99867 for these constants."""
    example = runpy.run_path(str(ROOT / "examples/python/godiva.py"))
    assert "k = 0.99867 " in capsys.readouterr().out
    for closure in "linear", "kershaw":
        for radius, k in (example["RADIUS"], 0.99867), (example["radius"], 1):
            layers = [(example["uranium"], radius)]
            system = kershaw.layered_system(layers, geometry="sphere", cuts=(0, 0.5, 1))
            system.set_closure(closure)
            assert system.solve_criticality(1e-6) == pytest.approx(k, abs=2e-5)


def test_the_sensitivities_add_up(capsys: pytest.CaptureFixture[str]) -> None:
    """k goes as nu sigma_f, and a density raises all three. Absorption's is printed negative."""
    fission, absorption, scattering, density = printed_by("sensitivity", capsys)
    assert [fission, fission - absorption + scattering] == pytest.approx([1, density], abs=2e-5)


def test_a_library_gives_k_and_spectra(
    capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    """A slab that leaks lies between the critical one, which is thinner, and k-infinity."""
    files = [write_library(Path(f"{i}.h5"), {"m/294K": m}) for i, m in enumerate((CORE, WATER))]
    monkeypatch.setattr(sys, "argv", ["spectrum.py", *map(str, files)])
    (k,) = printed_by("spectrum", capsys)
    assert 1.1 < k < 1.365821


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in page.read_text()])
def test_a_pages_python_runs(page: Path, capsys: pytest.CaptureFixture[str]) -> None:
    """Its blocks run in order, as one program, and a `# prints` comment tells the truth."""
    program = code_in(page, "python")
    write_library(Path("mgxs.h5"), {"core/294K": CORE, "water/294K": WATER})
    exec(compile(program, page, "exec"), {})  # noqa: S102 - the manual's own code
    printed = capsys.readouterr().out
    assert [line for line in re.findall(r"# prints (.*)", program) if line not in printed] == []


def test_the_wheel_stands_alone_and_prints_what_c_does(tmp_path: Path) -> None:
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob(f"kershaw-{kershaw.__version__}-py3-none-manylinux_2_*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall("site")
    assert Path("site/kershaw/py.typed").exists()
    assert "rayon" in Path("site/kershaw/notices/README.txt").read_text()
    example = [sys.executable, str(ROOT / "examples/python/plane_source.py")]
    environment = {**os.environ, "PYTHONPATH": "site", "KERSHAW_LIBRARY": ""}
    twin = Path(os.environ.get("BUILD", ROOT / "build"), "examples/c/plane_source")
    assert subprocess.check_output(example, env=environment) == subprocess.check_output(twin)

    library = Path(os.environ["KERSHAW_LIBRARY"]).parent
    Path("readme.c").write_text(code_in(PAGES[0], "c"))
    link = [f"-L{library}", f"-Wl,-rpath,{library}", "-lkershaw"]
    subprocess.run(["cc", f"-I{ROOT}/include", "readme.c", *link], check=True)
    readme = [sys.executable, "-c", code_in(PAGES[0], "python")]
    assert subprocess.check_output(readme, env=environment) == subprocess.check_output("./a.out")
