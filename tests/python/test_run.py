"""run, check and converge, against the program."""
import gc
import json
import multiprocessing
import os
import pickle
import re
import subprocess
import warnings
from ctypes import sizeof
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from support import ENDLESS, EXAMPLES, ROOT, assert_same_bits, interrupted, program, python

import relaxfv
from relaxfv import _structs

SOLUTION = {"exact.u": "sin(2*pi*(x - t))/2", "exact.v": "equilibrium"}
DOUBTED = {"scheme.cfl": 0.9, "time.end": 0.001}


def words_of(settings, model_file=None):
    return [f"{key}={value}" for key, value in settings.items()] + (
        ["--model-file", model_file] if model_file else [])


@pytest.mark.parametrize("case, settings, model_file", [
    ("jin-xin-pulse", {"model.tau": 0.02, "output.every": 0.1}, None),
    ("euler-heat-riemann", {"scheme.name": "imex-weno5", "boundary.all": "fixed"}, None),
    ("jin-xin-2d-offset", {"grid.nx": 24, "grid.ny": 17, "grid.xmin": -0.3}, None),
    ("sod", {"output.every": 0.03}, None),
    ("p1-radiation", {"grid.nx": 20}, None),
    (EXAMPLES / "from-data.ini", {}, None),
    (EXAMPLES / "dusty.ini", {"time.end": 0.1}, EXAMPLES / "dusty.c"),
])
def test_a_result_is_the_programs_file(case, settings, model_file):
    program("run", case, *words_of(settings, model_file), "-o", "theirs.nc")
    theirs = xr.load_dataset("theirs.nc", engine="scipy")
    assert_same_bits(relaxfv.run(case, settings, model_file=model_file), theirs)
    assert os.listdir() == ["theirs.nc"]
    written = relaxfv.run(case, settings, model_file=model_file, output="ours.nc", threads=1)
    assert_same_bits(written, theirs)
    assert Path("ours.nc").read_bytes() == Path("theirs.nc").read_bytes()


@pytest.mark.parametrize("case, model_file", [
    ("dusty-wave", None), (EXAMPLES / "burgers.ini", EXAMPLES / "burgers.c")])
def test_own_models_run_without_wide_vectors(case, model_file, monkeypatch):
    widest = relaxfv.run(case, model_file=model_file)
    monkeypatch.setenv("RELAXFV_ISA", "baseline")
    names = widest.field_names.split()
    xr.testing.assert_allclose(relaxfv.run(case, model_file=model_file)[names], widest[names],
                               rtol=0, atol=1e-11)


def test_a_case_is_a_name_a_path_or_a_text():
    path = ROOT / "data/cases/jin-xin-smooth.ini"
    os.mkdir("jin-xin-smooth")
    named = relaxfv.run("jin-xin-smooth")
    for case in path, str(path), path.read_text(), "\ufeff" + path.read_text(), named.attrs["case"]:
        assert_same_bits(relaxfv.run(case), named)
    assert relaxfv.cases() == sorted(case.stem for case in path.parent.glob("*.ini"))


def test_settings_take_pythons_values():
    text = relaxfv.run("sod", {
        "parameters.gamma": np.float32(1.5), "grid.nx": np.int8(10), "time.end": xr.DataArray(0.1),
        "grid.xmax": 0.1 + 0.2, "output.also": ["c", "p"], "boundary.all": None}).attrs["case"]
    for line in ("gamma = 1.5", "nx = 10", "end = 0.1", "xmax = 0.30000000000000004", "also = c, p",
                 "left = periodic"):
        assert f"\n{line}\n" in text


def test_a_tableau_may_be_arrays():
    g, weno = 1 - 0.5**0.5, {"scheme.name": "imex-weno5", "grid.nx": 32}
    own = relaxfv.run("jin-xin-smooth", {
        **weno, "scheme.tableau": "custom", "scheme.explicit_a": [[0, 0], [1, 0]],
        "scheme.implicit_a": np.asfortranarray([[g, 0], [1 - 2 * g, g]]),
        "scheme.explicit_b": (0.5, 0.5), "scheme.implicit_b": ["1/2", "1/2"]})
    named = relaxfv.run("jin-xin-smooth", {**weno, "scheme.tableau": "ssp2-222"})
    np.testing.assert_allclose(own.u, named.u, atol=1e-12)


@pytest.mark.parametrize("arguments, options, message", [
    (("jin-xin-puls",), {}, "no such file or shipped case; did you mean 'jin-xin-pulse'"),
    (("lost.ini",), {}, "lost.ini: cannot read: No such file"),
    ((3,), {}, "a case is a name, a path or a text"),
    (("[model]\nname\n",), {}, "case:2: expected"),
    (("[model]\nname = a\0b\n",), {}, "NUL"),
    (("sod", ["grid.nx=3"]), {}, "settings are a dict"),
    (("sod", {"grid.nz": 3}), {}, "override grid.nz=3: unknown key"),
    (("sod", {"grid.nx": 2.5}), {}, "grid.nx=2.5"),
    (("sod", {"grid.nx": "8\0 0"}), {}, "NUL"),
    (("sod", {"grid.nx": [8, 16]}), {}, "grid.nx: the value must be"),
    (("sod", {"time.end": 1j}), {}, "time.end: the value must be"),
    (("sod", {"time.end": float("nan")}), {}, "time.end=nan"),
    (("sod", {"initial.rho": np.sin}), {}, "initial.rho: the value must be"),
    (("sod",), {"threads": 0}, "threads must be a whole number"),
    (("sod",), {"resume": True}, "resume needs output"),
    (("sod",), {"output": "lost/out.nc"}, "lost/out.nc"),
    (("sod",), {"model_file": "lost.c"}, "lost.c: cannot read"),
    (("jin-xin-smooth", {**ENDLESS, "output.every": 0.002}), {}, "output.every: keeping"),
])
def test_bad_input_is_a_value_error(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        relaxfv.run(*arguments, **options)


def test_the_compiler_is_heard(monkeypatch):
    source = (EXAMPLES / "burgers.c").read_text()
    Path("broken.c").write_text(source.replace("u[V];", "u[W];", 1))
    with pytest.raises(ValueError, match=r"(?s)does not compile.*broken.c:12"):
        relaxfv.run(EXAMPLES / "burgers.ini", model_file="broken.c")
    Path("untidy.c").write_text(source + "static int never_used;\n")
    monkeypatch.setenv("XDG_CACHE_HOME", os.getcwd())  # a cached model is not compiled again
    with pytest.warns(relaxfv.RelaxfvWarning, match="never_used"), pytest.raises(ValueError):
        relaxfv.run(EXAMPLES / "burgers.ini", {"grid.nx": 0}, model_file="untidy.c")


def test_warnings_point_at_the_caller_and_may_be_errors():
    with pytest.warns(relaxfv.RelaxfvWarning, match="cfl") as caught:
        relaxfv.run("jin-xin-smooth", DOUBTED)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(relaxfv.RelaxfvWarning) as kept:
        relaxfv.run("jin-xin-smooth", DOUBTED, output="out.nc")
    relaxfv.run("jin-xin-smooth", output="out.nc")  # it is not left locked
    assert kept.traceback


def test_a_failed_run_keeps_its_records():
    with pytest.raises(relaxfv.RunError, match="t = ") as failure, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        relaxfv.run("jin-xin-smooth", {"time.dt": 0.05, "time.end": 100, "output.every": 0.5},
                    output="out.nc")
    assert failure.value.result.sizes["time"] > 1
    assert_same_bits(pickle.loads(pickle.dumps(failure.value)).result,
                     xr.load_dataset("out.nc", engine="scipy"))


def test_resuming_gives_the_unbroken_run():
    whole = {"output.every": 0.1, "time.end": 0.4}
    with pytest.warns(relaxfv.RelaxfvWarning, match="does not exist"):
        relaxfv.run("sod", {**whole, "time.end": 0.2}, output="out.nc", resume=True)
    resumed = relaxfv.run("sod", whole, output=Path("out.nc"), resume=True)
    with pytest.raises(ValueError, match="parameters.gamma is 1.4 in the file"):
        relaxfv.run("sod", {**whole, "parameters.gamma": 2}, output="out.nc", resume=True)
    Path("out.nc").write_bytes(b"")
    assert_same_bits(resumed, relaxfv.run("sod", whole))


def test_ctrl_c_saves_the_step(monkeypatch):
    engines, run = [], relaxfv._engine.Engine.run
    monkeypatch.setattr(relaxfv._engine.Engine, "run",
                        lambda engine, *others: engines.append(engine) or run(engine, *others))
    too_many_for_memory = {**ENDLESS, "time.end": 1e8, "output.every": 100}
    with interrupted(lambda: engines and engines[0].info.steps > 0):
        relaxfv.run("jin-xin-smooth", too_many_for_memory, output="out.nc")
    saved = xr.load_dataset("out.nc", engine="scipy").isel(time=-1)
    assert (saved.stopped, saved.steps) == (1, engines[0].info.steps)
    shorter = {**ENDLESS, "time.end": float(saved.time) + 0.001}
    resumed = relaxfv.run("jin-xin-smooth", shorter, output="out.nc", resume=True)
    xr.testing.assert_allclose(resumed.u, relaxfv.run("jin-xin-smooth", shorter).u, atol=1e-6)


def test_records_that_memory_cannot_hold_go_to_the_file(monkeypatch):
    record, often = relaxfv._native.solver_record, {"output.every": 0.1}
    expected = relaxfv.run("jin-xin-smooth", often)

    def record_without_room(solver, output, result):
        if result:
            raise ValueError("output.every: keeping 5 records")
        record(solver, output, result)

    monkeypatch.setattr(relaxfv._native, "solver_record", record_without_room)
    with relaxfv.run("jin-xin-smooth", often, output="out.nc") as on_demand:
        assert_same_bits(on_demand.load(), expected)


def test_arrays_outlive_their_result():
    large = {"grid.nx": 3_000_000, "time.end": 1e-7, "initial.u": "x", "initial.sampling": "point"}
    result = relaxfv.run("jin-xin-smooth", large)  # so large that freeing it unmaps it
    view, expected = result.u.values[0, ::1000], result.x.values[::1000].copy()
    del result
    gc.collect()
    np.testing.assert_array_equal(view, expected)


def test_results_are_freed():
    python("""
        import gc, resource, relaxfv
        gc.disable()
        peaks = []
        for _ in range(12):
            relaxfv.run("jin-xin-smooth", {"grid.nx": 500_000, "time.end": 1e-7,
                                           "initial.sampling": "point"})
            peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
        assert peaks[-1] - peaks[3] < 64_000, peaks  # kB; eight results would be twice that
    """)


def last_u(tau):
    return relaxfv.run("jin-xin-smooth", {"model.tau": tau, "grid.nx": 50000, "time.end": 0.001},
                       threads=2, output=f"{os.getpid()}.nc").u.values[-1]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_works_after_a_run(method):
    expected = [last_u(1), last_u(0)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        np.testing.assert_array_equal(pool.map_async(last_u, [1, 0]).get(timeout=120), expected)


@pytest.mark.parametrize("case", ["jin-xin-2d-smooth", "sod", "roll-waves"])
def test_check_is_the_programs(case):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        report = relaxfv.check(case)

    def rounded(text):  # as this Python may bring another LAPACK
        return json.loads(text, parse_float=lambda digits: f"{float(digits):.8g}")

    assert rounded(json.dumps(report)) == rounded(program("check", case, "--json"))
    assert f"{report}\n" == program("check", case)


def test_a_failed_check_warns():
    with pytest.warns(relaxfv.RelaxfvWarning, match="characteristic|grow"):
        assert not relaxfv.check("jin-xin-smooth", {"model.a": 1.2, "model.tau": 0.1})["passed"]


@pytest.mark.parametrize("case, options, flags", [
    ("broadwell-smooth", {"levels": 2}, ["--levels", 2]),
    ("jin-xin-2d-smooth", {"grids": np.array([16, 24])}, ["--grids", "16,24"]),
    (EXAMPLES / "burgers-typed.ini", {"manufactured": True, "levels": 2, "settings": SOLUTION},
     ["--manufactured", "--levels", 2, *words_of(SOLUTION)]),
])
def test_converge_is_the_programs(case, options, flags):
    study = relaxfv.converge(case, **options)
    levels = json.loads(program("converge", case, "--json", *flags))["levels"]
    assert list(study.nx) == [level["nx"] for level in levels]
    assert study.reference == levels[0]["reference"]
    for level in levels:
        for name in "error", "order":
            for variable, by_norm in level[name].items():
                ours = study[name].sel(nx=level["nx"], variable=variable, norm=list(by_norm))
                np.testing.assert_array_equal(ours, np.array(list(by_norm.values()), float))


@pytest.mark.parametrize("options, message", [
    ({"levels": 0}, "levels must be"), ({"grids": []}, "grids is empty"),
    ({"grids": [8, 2**32 + 16]}, "each of grids"), ({"grids": [16, 8]}, "must rise"),
    ({"levels": 2, "grids": [8, 16]}, "not both")])
def test_converge_refuses_bad_grids(options, message):
    with pytest.raises(ValueError, match=message):
        relaxfv.converge("jin-xin-smooth", **options)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_works(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    names = {"__name__": "manual"}
    exec("".join(blocks), names)
    assert list(names["runs"]["model.tau"]) == [1, 1e-3, 0]


def test_the_structs_are_the_headers():
    lines = [f"_Static_assert(sizeof(rfv_{c}) == {sizeof(ours)}, \"\");"
             for ours, c in [(_structs.Error, "error"), (_structs.Monitor, "monitor")]]
    for name, struct in vars(_structs).items():
        c = "rfv" + "".join(f"_{letter.lower()}" if letter.isupper() else letter for letter in name)
        for member, _ in getattr(struct, "_fields_", []):
            place = getattr(struct, member)
            lines.append(f"_Static_assert(offsetof({c}, {member}) == {place.offset} && "
                         f"sizeof((({c} *)0)->{member}) == {place.size}, \"{name}.{member}\");")
    assert len(lines) > 60
    subprocess.run(["cc", "-fsyntax-only", f"-I{ROOT}/include", "-include", "relaxfv/relaxfv.h",
                    "-xc", "-"], input="\n".join(lines), text=True, check=True)


@pytest.mark.parametrize("copier, end", [("cp", 0.02), ("ncks", 0.01)])
def test_a_result_with_stray_bytes_resumes(copier, end):
    """A copy in another order is written anew only with its next record."""
    subprocess.run([copier, ROOT / "tests/data/stray-bytes.nc", "old.nc"], check=True)
    result = relaxfv.run("sod", {"grid.nx": 1000, "time.end": end}, output="old.nc", resume=True)
    assert list(result.invariant_name.values) == ["rho", "m", "E"] and result.time[-1] == end


def test_greek_names_survive_files_and_sweeps(tmp_path):
    case = ("[parameters]\nε = 0.1\n[equations]\ndt(ρ) + dx(ρ) = -ρ/ε\nstiff = ε\n"
            "[grid]\nnx = 8\n[initial]\nρ = 1\n[time]\nend = 0.1\n")
    path = tmp_path / "greek.nc"
    first = relaxfv.run(case, output=path)
    assert_same_bits(relaxfv.run(case, output=path, resume=True)[["ρ"]], first[["ρ"]])
    for _ in range(2):  # the second time from the folder
        runs = relaxfv.sweep(case, {"parameters.ε": [0.1, 0]}, folder=tmp_path / "runs")
        assert list(runs["ρ"].isel(time=-1, x=0).values) == [first["ρ"].values[-1, 0], 0]
