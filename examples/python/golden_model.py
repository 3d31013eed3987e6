"""The words that the RTL gives for a tone. ../cocotb has a bench that compares RTL and model."""

import mbrx
import numpy as np

model = mbrx.Model(channels=1, frequencies_hz=50e3)
print(f"tuning word {model.tuning_words[0]:#014x}")

time_s = np.arange(50 * model.FRAME_SAMPLES) / model.SAMPLE_RATE_HZ
codes = np.round(1000 * np.cos(2 * np.pi * 50e3 * time_s + 0.5)).astype(int)
words = model.process(codes)

envelope = complex(words.i[-1, 0], words.q[-1, 0]) / model.WORDS_PER_CODE
print(f"amplitude {abs(envelope):.0f} codes, phase {np.angle(envelope):.3f} rad")
