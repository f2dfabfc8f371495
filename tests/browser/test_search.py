"""Finding a kernel, and binary schemes, as a visitor meets them."""

from playwright.sync_api import expect

import engine


def test_a_search_is_stopped_and_its_winner_is_used(visit, browse):
    tab = visit("channel=psk&order=12&snr_db=9&n=5&tab=compare")
    tab.sees("bits a use")
    tab.click("Find a better kernel")
    tab.wait_for_layer("Best so far")
    tab.click("Stop, and keep the best")
    expect(tab.page.locator("td").filter(has_text="found kernel")).to_be_visible()
    assert engine.read_kernel(tab.save("Found kernel")).q == 12
    tab.click("Polarize")
    tab.choose("Kernel", "Found kernel")
    tab.wait_for_plot("found kernel, n = 5")
    tab.page.wait_for_url("**kernel=found**")
    browse(tab.page.url).wait_for_plot("found kernel, n = 5")


def test_a_scheme_shows_its_levels_in_every_tab(visit):
    tab = visit("channel=ask&order=4&n=5")
    tab.choose("Scheme", "BICM")
    tab.wait_for_layer("Level 1")
    tab.sees("BICM gives up")
    tab.click("Tree")
    tab.choose("Bit level", "1")
    tab.sees("This is level 1 alone")
    tab.click("Design")
    tab.sees("Bits on the levels")


def test_a_code_is_designed_for_a_list_and_kept(visit, browse):
    tab = visit("channel=bsc&eps=0.08&n=5&tab=test&choose_by=rate&rate=0.5")
    tab.click("Design for this list")
    # The page asks first only where there are too few cores to finish soon.
    consent = tab.page.get_by_role("button", name="Run", exact=True)
    expect(consent.or_(tab.page.get_by_text("had no part in the choice")).first).to_be_visible()
    if consent.is_visible():
        consent.click()
    tab.sees("had no part in the choice")
    tab.sees("for the plain code, with 95% confidence")
    again = browse(tab.page.url)
    again.go_to("Design")
    again.sees("This code was designed for a list of 8")
    assert engine.load_code(again.save("Code as JSON")).k == 16
    again.click("Discard this design")
    again.sees("The message goes on 16")
