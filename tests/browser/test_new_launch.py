"""*Start again* on Binder, with a stand-in for its launch page."""

from playwright.sync_api import expect
from tests.browser import harness


def test_start_again_reloads_while_the_server_lives_and_then_launches_anew(
    visitor, tmp_path, monkeypatch
):
    host = f"http://127.0.0.1:{harness.free_port()}/"
    monkeypatch.setenv("BINDER_LAUNCH_HOST", host)
    monkeypatch.setenv("BINDER_REQUEST", "v2/gh/someone/week/HEAD")
    harness.write_notebook(tmp_path / "en/a.ipynb", "import kidou_widgets as kw\nkw.AnswerBook()")
    page = visitor.page
    page.route(f"{host}**", lambda route: route.fulfill(body="Launching"))

    def lost():
        page.mouse.wheel(0, 40)
        return page.locator('.k-banner[data-kind="lost"]').count()

    with harness.jupyterlab(tmp_path, "--ServerApp.base_url=/user/a/") as server:
        page.goto(f"{server.url}/user/a/voila/render/en/a.ipynb?token=secret")
        page.locator(".k-book").wait_for(timeout=60_000)
        (kernel,) = server.kernels()
        kernel.kill()
        harness.until(lost, 40, page)
        expect(page.get_by_role("alert")).to_contain_text("connection to Python is lost")
        with page.expect_navigation(url=f"{server.url}/**", timeout=60_000):
            page.get_by_role("button", name="Start again").click()
        page.locator(".k-book").wait_for(timeout=60_000)
    harness.until(lost, 40, page)
    expect(page.get_by_role("alert")).to_contain_text("save the answer file first")
    page.get_by_role("button", name="Start again").click()
    page.wait_for_url(f"{host}v2/gh/someone/week/HEAD?urlpath=voila%2Frender%2Fen%2Fa.ipynb")
