"""`mbrx analyze` against the body phantom's truth. With -s, it prints the manual's figures."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from beats import analyze, errors_ms, read_table
from conftest import SOURCE, run

CHANNELS = range(1, 19)
PUBLISHED_MS = {
    "rest": "98 98 114 126 202 208 244 254 132 132 94 120 138 138 162 162 116 120",
    "exercise": "78 76 88 92 184 176 246 232 102 102 70 98 114 112 140 140 96 96",
    "recovery": "98 96 112 118 194 194 232 232 122 122 90 118 130 130 154 154 112 114",
}
INSTRUMENTS = "--with {0}/ecg.csv,marker=marker --with {0}/pressure.csv --with {0}/sound.csv"


def medians(stage):
    return {name: value["median"] for name, value in stage["parameters"].items()}


def true_velocities(truth, folder):
    table = np.loadtxt(f"{folder}/distances.csv", str, delimiter=",", skiprows=1)
    for start, end, metres in table:
        start_s = np.mean([truth[f"ch{number}_peak_s"] for number in start.split("+")], axis=0)
        name = f"pwv_{start.replace('+', '')}_{end}_m_per_s"
        yield name, float(metres) / (truth[f"ch{end}_peak_s"] - start_s)


def test_through_the_model_board():
    """Every 60 MS/s sample of 18 channels, with the ADCs' noise and three carriers in the trunk."""
    Path("paced.toml").write_text(
        "[body]\nvariability = 0\nstage = [{ activity = 'paced-breathing', seconds = 60 }]\n"
        "coupling = { rr.lag_s = 1.73, dzdt = { depth = -0.1, lag_s = 3.37 }, pwv.depth = 0.1 }\n"
    )
    run("capture --device model --scenario paced.toml --seconds 32 --out z.sigmf-meta --truth t")
    beats, summary = analyze(f"z.sigmf-meta {INSTRUMENTS.format('t')} --distances t/distances.csv")
    truth = read_table("t/beats.csv")
    same = np.abs(truth["r_s"][None, :] - beats["r_s"][:, None]).argmin(axis=1)
    assert summary["simulated"] and (beats["quality"] == "good").sum() >= len(truth["r_s"]) - 2

    def delays_ms(table, number):
        return 1e3 * (table[f"ch{number}_peak_s"] - table["r_s"])

    errors = np.array([delays_ms(beats, n) - delays_ms(truth, n)[same] for n in CHANNELS])
    worst_ms = np.abs(np.nanmedian(errors, axis=1)).max()
    ratios = [beats[name] / true[same] for name, true in true_velocities(truth, "t")]
    worst_percent = 100 * np.abs(np.nanmedian(ratios, axis=1) - 1).max()
    print(
        f"delays by {worst_ms:.3f} ms, one beat's by {np.nanstd(errors, axis=1).max():.2f} ms rms"
    )
    print(f"velocities by {worst_percent:.2f} %")
    assert worst_ms < 0.5 and worst_percent < 2

    parameters = summary["stages"][0]["parameters"]
    for name, sign, lag_s in (
        ("rr_ms", 1, 1.73),
        ("ch3_dzdt_max_ohm_per_s", -1, 3.37),
        ("pwv_3_7_m_per_s", 1, 2.7),
        ("sbp_mmhg", 1, 2.0),
        ("r_sbp_ms", -1, 2.25),
    ):
        coupling = parameters[name]["coupling"]
        print(f"{name}: r {coupling['r']:.3f}, lag by {coupling['lag_s'] - lag_s:.3f} s")
        assert sign * coupling["r"] > 0.9 and abs(coupling["lag_s"] - lag_s) < 0.1


def test_the_body_is_the_default_and_any_scenario_replaces_it():
    run("capture --device model --channels 4 --seconds 0.01 --out body.csv")
    body = read_table("body.csv")
    ohms = [np.hypot(body[f"ch{n}_r_ohm"], body[f"ch{n}_x_ohm"]).mean() for n in (1, 2, 3, 4)]
    assert ohms == pytest.approx([32.6, 32.3, 19.8, 20.3], abs=0.15)
    Path("empty.toml").touch()
    empty = "capture --device model --channels 4 --scenario empty.toml --seconds 0.01"
    run(f"{empty} --out short.csv")
    assert np.abs(read_table("short.csv")["ch1_r_ohm"]).max() < 0.01
    assert "needs a [body]" in run(f"{empty} --out other.csv --truth t", 2)
    assert not Path("t").exists() and not Path("other.csv").exists()


def test_only_the_trunk_carries_other_carriers():
    run("capture --device model --channels 5 --seconds 0.1 --rate 10000 --out fast.csv")
    table = read_table("fast.csv")

    def ohms_at(number, hz):
        z = table[f"ch{number}_r_ohm"] + 1j * table[f"ch{number}_x_ohm"]
        return abs(np.mean(z * np.exp(-2j * np.pi * hz * table["time_s"])))

    assert [ohms_at(3, 1000), ohms_at(3, 2000)] == pytest.approx([9.9, 9.9], rel=0.01)
    assert ohms_at(5, 1000) < 0.01


@pytest.fixture(scope="module")
def protocol(tmp_path_factory):
    """The shipped scenario without a board: its folder, truth, beats and stages."""
    folder = tmp_path_factory.mktemp("body")
    run(f"phantom --scenario {SOURCE}/sim/scenarios/body.toml --seconds 360 --out {folder}")
    summary = run(
        f"analyze {folder}/impedance.sigmf-meta {INSTRUMENTS.format(folder)} --height-cm 170 "
        f"--weight-ratio 1.1 --electrodes-cm 20 --distances {folder}/distances.csv --json "
        f"--stages {folder}/stages.csv --beats {folder}/found.csv --report {folder}/report.html"
    )
    stages = {stage["name"]: stage for stage in json.loads(summary)["stages"]}
    return folder, read_table(folder / "beats.csv"), read_table(folder / "found.csv"), stages


def test_the_published_figures_come_back(protocol):
    *_, stages = protocol
    for name, delays_ms in PUBLISHED_MS.items():
        found = [medians(stages[name])[f"ch{n}_delay_ms"] for n in CHANNELS]
        assert found == pytest.approx([float(ms) for ms in delays_ms.split()], abs=0.5)
    rest = medians(stages["rest"])
    for number, z0_ohm, peak in ((1, 32.6, 1.14), (4, 20.3, 1.6), (6, 51.4, 0.6), (16, 126.8, 2.3)):
        assert rest[f"ch{number}_z0_ohm"] == pytest.approx(z0_ohm, rel=0.003)
        assert rest[f"ch{number}_dzdt_max_ohm_per_s"] == pytest.approx(peak, rel=0.04)
    timings = [rest[name] for name in ("r_s1_ms", "r_s2_ms", "r_dbp_ms", "r_sbp_ms")]
    assert timings == pytest.approx([76, 396, 171, 280], abs=3)
    assert rest["rr_ms"] == pytest.approx(940, abs=15)
    assert rest["breaths_per_min"] == pytest.approx(15, abs=0.5)
    assert medians(stages["paced-breathing"])["breaths_per_min"] == pytest.approx(6, abs=0.1)
    tilt = medians(stages["tilt"])
    assert 7.0 - 1.1 < tilt["pwv_34_5_m_per_s"] < 7.0 + 1.1
    assert 5.6 - 0.7 < rest["pwv_34_5_m_per_s"] < 5.6 + 0.7


def test_manoeuvres_and_breathing_move_z0_as_published(protocol):
    *_, stages = protocol

    def change(stage, number):
        name = f"ch{number}_z0_ohm"
        return medians(stages[stage])[name] / medians(stages["rest"])[name] - 1

    assert change("tilt", 7) < change("tilt", 5) < 0 < min(change("tilt", 1), change("tilt", 3))
    assert change("valsalva", 1) < -0.01 and change("valsalva", 3) > 0.01
    assert change("mueller", 1) > 0.01 and change("mueller", 3) < -0.01
    paced = stages["paced-breathing"]["parameters"]
    signs = [np.sign(paced[f"ch{n}_z0_ohm"]["coupling"]["r"]) for n in (1, 3, 5, 7, 13, 15)]
    assert signs == [-1, 1, -1, -1, -1, -1]
    assert paced["rr_ms"]["coupling"]["lag_s"] == pytest.approx(3.15, abs=0.2)


def test_each_beat_agrees_with_the_truth(protocol):
    _, truth, beats, _ = protocol
    good = beats["quality"] == "good"
    same = np.abs(truth["r_s"][None, :] - beats["r_s"][:, None]).argmin(axis=1)
    assert good.sum() > 0.9 * len(truth["r_s"])
    for name, limit in (
        *[(f"{point}_s", 0.5e-3) for point in ("r", "c", "ch1_peak", "ch8_peak", "ch15_peak")],
        *[(f"{point}_s", 4e-3) for point in ("b", "x", "s1", "s2", "dbp")],
        ("sbp_mmhg", 0.2),
        ("dbp_mmhg", 0.5),
        ("ch7_z0_ohm", 0.02),
    ):
        error = np.percentile(np.abs(beats[name] - truth[name][same])[good], 95)
        print(f"{name}: 95 % within {error:.2g}")
        assert error < limit, name


def test_volumes_follow_their_formulas(protocol):
    _, _, beats, stages = protocol
    ejected = beats["dzdt_max_ohm_per_s"] * (beats["x_s"] - beats["b_s"])
    sramek = 1.1 * (0.17 * 170) ** 3 / 4.2 * ejected / beats["z0_ohm"]
    kubicek = 150 * (20 / beats["z0_ohm"]) ** 2 * ejected
    at_rest = np.nanmedian(sramek[beats["r_s"] < 60])
    for name, expected in (
        ("sv_sramek_ml", sramek),
        ("sv_kubicek_ml", kubicek),
        ("co_kubicek_l_per_min", kubicek * 60 / beats["rr_ms"]),
        ("sv_percent", 100 * sramek / at_rest),
        ("mbp_mmhg", (beats["sbp_mmhg"] + 2 * beats["dbp_mmhg"]) / 3),
    ):
        np.testing.assert_allclose(beats[name], expected, rtol=1e-4, err_msg=name)
    assert (
        medians(stages["valsalva"])["sv_percent"]
        < 70
        < 150
        < medians(stages["exercise"])["co_percent"]
    )


def test_artefacts_leave_empty_cells_and_no_wrong_ones(protocol):
    _, truth, beats, _ = protocol
    loose = (beats["r_s"] > 30) & (beats["r_s"] < 33.5)
    assert loose.sum() >= 3 and set(beats["quality"][loose]) == {"ch15:missing"}
    for name in ("ch15_peak_s", "ch15_z0_ohm", "pwv_13_15_m_per_s"):
        assert np.isnan(beats[name][loose]).all()
    assert not np.isnan(beats["pwv_14_16_m_per_s"][loose]).any()
    assert not ((beats["r_s"] > 148) & (beats["r_s"] < 151)).any(), "under electrosurgery"
    assert np.nanmax(beats["rr_ms"]) < 1200
    moving = (beats["r_s"] > 270.2) & (beats["r_s"] < 274.5)
    assert np.isnan(beats["ch5_peak_s"][moving]).all()
    for name in ["r_s", *(f"ch{number}_peak_s" for number in CHANNELS)]:
        found = beats[name][~np.isnan(beats[name])]
        assert np.abs(errors_ms(truth[name], found)).max() < 4, name


def test_without_an_ecg_the_beats_come_from_the_chest(protocol):
    folder, _, with_ecg, _ = protocol
    beats, summary = analyze(f"{folder}/impedance.sigmf-meta")
    assert summary["beats_from"] == "chest" and np.isnan(beats["r_s"]).all()
    assert abs(len(beats["r_s"]) - len(with_ecg["r_s"])) <= 2
    good = with_ecg["quality"] == "good"
    for name in ("b_s", "c_s", "x_s", "ch1_peak_s", "ch8_peak_s"):
        assert np.percentile(np.abs(errors_ms(beats[name], with_ecg[name][good])), 98) < 3, name


def test_the_report_in_a_browser(protocol):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page()
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((protocol[0] / "report.html").as_uri())

        def section(title):
            return page.locator("section", has=page.get_by_role("heading", name=title, exact=True))

        assert len(requests) == 1 and "SIMULATED" in page.inner_text(".banner").upper()
        assert section("Averaged beats").locator("svg").count() == 18 + 2
        assert "ch7 calf L" in section("Averaged beats").inner_text()
        assert section("Trends").locator("svg").count() == 6
        assert "5.6 ± 0.7" in section("Pulse wave velocity").inner_text()
        paced = section("Coupling with breathing").locator("figure", has_text="paced-breathing")
        assert paced.locator("circle", has_text="R-SBP").get_attribute("fill") == "#fff"
        assert paced.locator("circle", has_text="RR:").get_attribute("fill") != "#fff"
        assert "nan" not in page.content()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
