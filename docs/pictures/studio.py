"""Saves a screenshot of each of the studio's screens in the present folder. See redraw.sh."""

from pathlib import Path

from browser import browsing, studio
from support import wait_for


def main() -> None:
    with (studio(env={"XDG_DATA_HOME": str(Path.cwd())}) as (url, _),
          browsing(url, "1440,1000") as page):
        def save(title: str) -> None:
            page.click("#save")
            page.type("#save-title", title)
            wait_for(lambda: "Saved" in page.text("#notices"))
            wait_for(lambda: not page.text("#notices"))

        def shoot(name: str) -> None:
            page.driver.save_screenshot(name + ".png")

        page.picture()
        shoot("globe")
        save("Jupiter")

        with page.redrawing():
            page.click("#show-map")
        page.click("#show-wind")
        page.click("#open-export")
        shoot("export")
        page.click("#export .close")
        shoot("map")
        page.click("#show-wind")
        page.click("#show-map")

        page.click("#choose-preset")
        page.find("[data-preset=warped] img[src^=data]")
        shoot("presets")
        for preset in ("saturn", "earthlike"):
            if not page.text("#presets-heading"):
                page.click("#choose-preset")
            page.click(f"[data-preset={preset}]")
            wait_for(lambda: page.text("#preset-name") == preset.title())
            save(preset.title())
            page.picture()
            shoot(preset)
        page.click("#open-gallery")
        wait_for(lambda: len(page.all("#gallery-cards .card")) == 3)
        shoot("gallery")


if __name__ == "__main__":
    main()
