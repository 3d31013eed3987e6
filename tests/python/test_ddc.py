"""The bit-accurate models mbrx.Model and mbrx.Ddc."""

import mbrx
import numpy as np
import pytest

TURN = 2**48


def noise(samples, channels, bits=12):
    return np.random.default_rng(1).integers(
        -(2 ** (bits - 1)), 2 ** (bits - 1), (samples, channels)
    )


def as_complex(block):
    return block.i + 1j * block.q


@pytest.mark.parametrize(
    "words", [[0, TURN // 2, TURN - 1], [0x9E3779B97F4A, 0x123456789ABC, 234562480592]]
)
def test_the_two_models_agree_on_any_tuning_word(words):
    codes = noise(47 * 6000, 3)
    codes[:, 0] = 2047  # saturates at 0 Hz
    model = mbrx.Model(3, tuning_words=words, map=[1, 3, 2], first_sample=2**40 + 12345)
    envelopes = model.process(codes)
    assert model.tuning_words == words
    assert np.array_equal(envelopes, model.ddc().process(codes).envelopes)
    assert np.all(np.abs(as_complex(envelopes)[-1, 1:]) > 1000)
    assert envelopes.saturated.any() == (words[0] == 0)


def test_frequencies_become_the_nearest_words():
    assert mbrx.Model(3, [0, -50e3, 30e6]).tuning_words == [0, TURN - 234562480592, TURN // 2]
    assert mbrx.Model(1, 50e3).tuning_words[0] == 234562480592
    assert mbrx.Model(18).tuning_words == mbrx.Model(18, [49e3, 50e3, 51e3]).tuning_words
    ties = mbrx.Ddc(1, 3, sample_rate_hz=TURN, frequencies_hz=[2.5, -2.5, -TURN / 2])
    assert ties.tuning_words == [3, TURN - 3, TURN // 2]


def test_the_default_map_is_that_of_capture():
    assert mbrx.Model(12).ddc().sources == [0, 1] * 5 + [2, 2]
    assert mbrx.Model(12, tuning_words=7).ddc().sources == [0] * 12


def test_each_block_gives_what_theory_says():
    ddc = mbrx.Ddc(2, 2, 16, 32, sample_rate_hz=1e6, frequencies_hz=[-125e3, 200e3], sources=[1, 0])
    phase = 2 * np.pi * np.outer(np.arange(47 * ddc.frame_samples), [-0.125, 0.2])
    codes = np.round(30000 * np.cos(phase[:, ::-1] + 0.5)).astype(int)
    trace = ddc.process(codes)

    oscillators, tone = as_complex(trace.oscillators), 30000 * np.exp(0.5j)
    assert np.abs(oscillators - 131071 * np.exp(-1j * phase)).max() < 1
    assert np.array_equal(as_complex(trace.mixer), codes * oscillators[:, ::-1])
    assert [len(block.i) for block in trace[2:]] == [47 * 20, 47 * 4, 47]
    # At a power of two the CIC's gain is 1, from 33 bits to 32. The first FIR's is about a half.
    assert as_complex(trace.cic)[-1] == pytest.approx(tone * 131071 / 4, rel=1e-3)
    assert as_complex(trace.fir1)[-1] == pytest.approx(tone * 131071 / 8, rel=1e-3)
    settled = as_complex(trace.envelopes)[ddc.settling_frames :]
    assert settled == pytest.approx(tone * ddc.words_per_code, rel=1e-4)


def test_an_impulse_peaks_after_the_delay():
    ddc = mbrx.Ddc(1, 1, 16, 12)
    codes = np.zeros(50 * ddc.frame_samples, int)
    codes[3 * ddc.frame_samples] = 32767
    peak = ddc.process(codes).envelopes.i.argmax()
    assert peak * ddc.frame_samples - ddc.delay_samples == 3 * ddc.frame_samples


def test_the_input_can_be_cut_anywhere():
    whole, cut = (mbrx.Ddc(2, 1, 8, 23, tuning_words=TURN // 7) for _ in range(2))
    codes = noise(5000, 2, 8)
    parts = [cut.process(part) for part in np.split(codes, [0, 1, 459, 459, 460, 3001])]
    for block, *pieces in zip(whole.process(codes), *parts, strict=True):
        assert np.any(block) and np.array_equal(block, np.concatenate(pieces, axis=1))


def test_tuning_keeps_the_phase_and_loading_sets_it():
    ddc = mbrx.Ddc(1, 1, tuning_words=TURN // 4)
    assert ddc.process([0]).oscillators.i.ravel().tolist() == [131071]
    ddc.tune(tuning_words=TURN // 2)
    assert ddc.process([0, 0]).oscillators.q.ravel().tolist() == [-131071, 131071]
    ddc.load(TURN // 2)
    ddc.tune(sources=0)
    assert ddc.process([0, 0]).oscillators.i.ravel().tolist() == [-131071, 131071]


@pytest.mark.parametrize(
    ("mistake", "complaint"),
    [
        (lambda: mbrx.Model(1, np.nan), "half the sample rate, not nan"),
        (lambda: mbrx.Model(1, -30.1e6), "within 30000000 Hz"),
        (lambda: mbrx.Model(1, "fast"), "must be a number"),
        (lambda: mbrx.Model(1, 1, tuning_words=1), "not both"),
        (lambda: mbrx.Model(1, tuning_words=1.0), "tuning word must be an integer"),
        (lambda: mbrx.Model(1, tuning_words=-1), "not -1"),
        (lambda: mbrx.Model(1, tuning_words=[0, TURN]), f"not {TURN}"),
        (lambda: mbrx.Model(1, [1, 2, 3, 4]), "3 generators, not 4"),
        (lambda: mbrx.Model(1, map=[0]), "from 1 to 3, not 0"),
        (lambda: mbrx.Model(2, map=[1]), "for 2 channels"),
        (lambda: mbrx.Model(11, [1, 2]), "generator 3 .* is not tuned"),
        (lambda: mbrx.Model(1, first_sample=-1), "first_sample"),
        (lambda: mbrx.Ddc(-1), "channels must be"),
        (lambda: mbrx.Ddc(2, cic_ratio=22), "23 to 4096, not 22"),
        (lambda: mbrx.Ddc(sample_rate_hz=np.nan), "positive and finite"),
        (lambda: mbrx.Ddc(1, 1, frequencies_hz=1), "need a sample_rate_hz"),
        (lambda: mbrx.Ddc(tuning_words=1), "for 3 oscillators"),
        (lambda: mbrx.Ddc(sources=1), "for 18 channels"),
        (lambda: mbrx.Ddc(1, sources=3), "from 0 to 2, not 3"),
        (lambda: mbrx.Ddc().load(0), "for 3 oscillators"),
        (lambda: mbrx.Ddc(1, 1, 8).process([128]), "from -128 to 127"),
    ],
)
def test_mistakes_are_named(mistake, complaint):
    with pytest.raises(mbrx.InputError, match=complaint):
        mistake()
