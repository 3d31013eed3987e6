import tomllib

import mbrx
import numpy as np
import pytest
from conftest import BOARD, SOURCE, run


def test_a_device_gives_what_capture_does():
    run(f"capture {BOARD} --freq 20k,30k --current 0.5 --seconds 0.1 --out z.csv")
    with mbrx.Device("model", scenario="s.toml", channels=2) as device:
        settings = device.configure([20e3, 30e3], currents_ma=0.5)
        device.start(record="z.sigmf-meta")
        blocks = [device.read(20), device.read(30)]
        assert np.ptp(device.snapshot(1)) == pytest.approx(2 * 364, abs=6)
    assert settings.currents_ma == pytest.approx([0.5, 0.5, 0], abs=1e-4)
    assert blocks[1].markers_s.tolist() == [0.1234]
    ohms = np.concatenate([block.impedance_ohm for block in blocks])
    for path in ["z.csv", "z.sigmf-meta"]:
        assert np.array_equal(mbrx.open_recording(path).impedance_ohm, ohms)
    assert mbrx.open_recording("z.sigmf-meta").settings == settings


def test_settings_change_while_streaming():
    with mbrx.Device("model", scenario="s.toml", channels=2) as device:
        device.start()
        assert device.read(50).overload[-1].tolist() == [False, True]
        device.configure(currents_ma=0.2)
        block = device.read(5)
    assert not block.overload.any()
    assert np.allclose(block.impedance_ohm[:, 0], 100 - 10j, atol=0.06)


def test_mistakes_are_named():
    with pytest.raises(mbrx.InputError, match="no device 'modle'"):
        mbrx.Device("modle")
    with mbrx.Device("model", channels=1) as device:
        with pytest.raises(ValueError, match="limit for a person"):
            device.configure(2e3, currents_ma=1)
        with pytest.raises(mbrx.InputError, match="start"):
            device.read(1)
        with pytest.raises(mbrx.InputError, match="exists"):
            open("old.csv", "w").write("results")  # noqa: SIM115
            device.start(record="old.csv")
    with pytest.raises(mbrx.InputError, match="closed"):
        device.start()
    for codes in [[2048], [0.5], [[0, 0]]]:
        with pytest.raises(mbrx.InputError):
            mbrx.Model(1).process(codes)


def test_the_model_gives_the_rtls_words_however_its_input_is_cut():
    codes = np.random.default_rng(2).integers(-2048, 2048, (50 * 6000, 3))
    codes.astype("<i2").tofile("adc.bin")
    run("ddc adc.bin --channels 3 --freq 49k,123456.7 --map 2,1,2 --engine rtl --raw --out rtl.csv")
    rtl = mbrx.read_table("rtl.csv")

    model = mbrx.Model(3, [49e3, 123456.7], map=[2, 1, 2])
    parts = [model.process(part) for part in np.split(codes, [1, 7001, 7001, 200_000])]
    settled = slice(model.SETTLING_FRAMES, None)
    for c in range(3):
        assert np.array_equal(
            np.concatenate([part.i for part in parts])[settled, c], rtl[f"ch{c + 1}_i"]
        )
        assert np.array_equal(
            np.concatenate([part.q for part in parts])[settled, c], rtl[f"ch{c + 1}_q"]
        )
    first_sample = model.SETTLING_FRAMES * model.FRAME_SAMPLES - model.DELAY_SAMPLES
    assert rtl["time_s"][0] == first_sample / model.SAMPLE_RATE_HZ


def test_the_versions_agree():
    project = tomllib.loads((SOURCE / "pyproject.toml").read_text())["project"]
    assert run("--version").split() == ["mbrx", mbrx.__version__] == ["mbrx", project["version"]]
