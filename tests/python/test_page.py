"""The live page in headless Chromium. Screenshots land in the build folder."""

import re
import shutil

import mbrx
import pytest
from conftest import BOARD, BUILD
from playwright.sync_api import expect, sync_playwright
from serving import served

expect.set_options(timeout=60_000)
HOSTILE = "<img src=x onerror=alert(1)>"


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser.new_page(viewport={"width": 1440, "height": 860})


def ink_in(page, plot):
    """The pixels that a plot's line colours; its grid is grey."""
    return page.evaluate(
        """(canvas) => {
          const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
          const inked = (red, i) => data[i + 3] > 128 && Math.abs(data[i + 2] - red) > 60;
          return data.filter((red, i) => i % 4 === 0 && inked(red, i)).length;
        }""",
        page.query_selector(f"#{plot} canvas"),
    )


def test_the_page_shows_controls_and_records(page):
    errors, addresses = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: addresses.append(request.url))
    with served(f"{BOARD} --sites 'chest,{HOSTILE}'") as server:
        page.goto(server.url)
        first, second = page.locator("#channels tr").nth(0), page.locator("#channels tr").nth(1)
        expect(first).to_have_text(
            re.compile(r"1 chest(99|100)\.\d{4}-(9|10)\.\d{4}100\.\d{4}-5\.7")
        )
        expect(second).to_contain_text(HOSTILE)
        expect(second).to_have_class("overloaded")
        for name, text in [
            ("origin", "Simulated"),
            ("overload", "Overload"),
            ("lock", "ADCs locked"),
            ("loss", "0 frames lost"),
        ]:
            expect(page.locator(f"#{name}")).to_have_text(text)

        page.get_by_label("Current of generator 2").fill("9")
        page.click("#apply")
        expect(page.locator("#message")).to_contain_text("limit for a person")
        page.get_by_label("Current of generator 2").fill("0.5")
        page.get_by_label("Generator of channel 1").select_option("3")
        page.click("#apply")
        expect(page.locator("#overload")).to_have_text("No overload")
        assert server.state()["map"] == [3, 2]

        page.fill("#name", "subject")
        page.click("#record")
        page.fill("#label", HOSTILE)
        page.click("#mark")
        expect(page.locator("#recording")).to_have_text(
            re.compile(r"subject.sigmf-meta, [1-9].*markers: 1")
        )
        page.screenshot(path=BUILD / "live-page.png")
        for plot in ["traces", "spectrum", "scope"]:
            assert ink_in(page, plot) > 200, plot

        page.click("#off")
        expect(page.locator("#current")).to_have_text("No current")
        expect(page.locator("#message")).to_contain_text("Saved")
        expect(page.get_by_label("Current of generator 2")).to_have_value("0.5")
    expect(page.locator("#current")).to_have_text("Disconnected")

    recording = mbrx.open_recording("subject.sigmf-meta")
    assert [event.label for event in recording.events] == [HOSTILE]
    assert recording.settings.map == [3, 2]
    assert not errors
    assert all(address.startswith(server.url) for address in addresses)
