"""Saves screenshots of the studio in the present folder. See redraw.sh."""

from pathlib import Path

from browser import browsing, studio
from support import wait_for


def main() -> None:
    with (studio(env={"XDG_DATA_HOME": str(Path.cwd())}) as (url, _),
          browsing(url, "1440,1060") as page):
        def shoot(name: str) -> None:
            page.picture()
            page.driver.save_screenshot(name + ".png")

        page.picture()
        page.at(*page.offset(".handle")).click().perform()
        shoot("globe")

        page.at(-90, -30).click().perform()
        page.click("#tool-jets")
        shoot("jets")
        page.click("#tool-orbit")
        page.click("#inspector-close")

        page.click("#open-explore")
        page.run("wildness.value = 0.8; wildness.dispatchEvent(new Event('change'))")
        wait_for(lambda: not page.all("#variations :disabled"))
        shoot("explore")
        page.click("#explore .close")

        with page.redrawing():
            page.click("[aria-label='Ice gradient']")
        page.click("#open-export")
        page.click("[name=kind][value=animation]")
        shoot("export")
        page.click("#export .close")
        with page.redrawing():
            page.click("#show-map")
            page.find("#picture").send_keys("++++")
        page.run("document.querySelector('[data-group=grading]').scrollIntoView(false)")
        shoot("map")


if __name__ == "__main__":
    main()
