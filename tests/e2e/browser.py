"""The studio, and other pages, in headless Chromium."""

import base64
import contextlib
import functools
import http.server
import io
import subprocess
import threading
from pathlib import Path

import numpy as np
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.common.keys import Keys

from support import BIN, CLEAN, pixels, running, wait_for

THREE_JS = "/usr/share/javascript/three"


@contextlib.contextmanager
def studio(*flags, env=None):
    """Gives the address that it prints, and its process."""
    with running(BIN / "gasworks", "studio", "--no-open", "--port", 0, *flags, env=env,
                 stdout=subprocess.PIPE) as process:
        yield process.stdout.readline().strip(), process
    assert process.returncode == 0


class LikeCdn(http.server.SimpleHTTPRequestHandler):
    """Any page may load what it serves."""

    def end_headers(self):
        self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()


@contextlib.contextmanager
def serving_this_folder():
    handler = functools.partial(LikeCdn, directory=Path.cwd())
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as web:
        threading.Thread(target=web.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{web.server_port}"
        web.shutdown()


class Page:
    def __init__(self, driver):
        self.driver = driver

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def find(self, selector):
        return wait_for(lambda: self.all(selector))[0]

    def text(self, selector):
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])].filter((e) => e.offsetParent)"
            ".map((e) => e.textContent).join('|')", selector)

    def click(self, selector):
        self.find(selector).click()

    def type(self, selector, text):
        self.find(selector).send_keys(Keys.CONTROL + "a" + Keys.NULL, text, Keys.ENTER)

    def value(self, selector):
        return self.find(selector).get_property("value")

    def drag(self, selector, right, down):
        chain = webdriver.ActionChains(self.driver).click_and_hold(self.find(selector))
        for _ in range(2):
            chain.move_by_offset(right // 2, down // 2)
        chain.release().perform()

    def session(self):
        """The name of the one that is open."""
        wait_for(lambda: "session=" in self.driver.current_url)
        return "sessions/" + self.driver.current_url.split("session=")[1]

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def at(self, right=0, down=0, selector="#picture"):
        """Pointer actions that start this far from an element's middle."""
        chain = webdriver.ActionChains(self.driver, duration=0)
        return chain.move_to_element_with_offset(self.find(selector), round(right), round(down))

    def wheel(self, right, down, turn):
        origin = ScrollOrigin.from_element(self.find("#picture"), round(right), round(down))
        webdriver.ActionChains(self.driver).scroll_from_origin(origin, 0, turn).perform()

    def offset(self, selector):
        """Of an element's middle from the stage's."""
        rects = self.find(selector).rect, self.find("#picture").rect
        one, stage = (np.array([r["x"] + r["width"] / 2, r["y"] + r["height"] / 2]) for r in rects)
        return one - stage

    def slow_down(self, milliseconds):
        """Delays every call from now on."""
        self.driver.set_network_conditions(latency=milliseconds, throughput=-1)

    def go_offline(self):
        """Until slow_down. Hides the notice of it, and all else that covers the picture."""
        self.driver.set_network_conditions(offline=True, latency=0, throughput=-1)
        self.run("messages.hidden = true; handles.style.display = picture.style.outline = 'none'")

    def shows(self, quality):
        self.find(f"#picture[data-quality={quality}]")

    def screenshot(self):
        wait_for(lambda: not self.run("return document.getAnimations().length"))
        return pixels(io.BytesIO(self.find("#picture").screenshot_as_png))

    def picture(self):
        """The stage, once it is sharp."""
        self.shows("sharp")
        return self.screenshot()

    def frame(self, selector="#picture"):
        """A canvas, once it is sharp, without what lies over it."""
        url = self.run("return arguments[0].toDataURL()",
                       self.find(selector + "[data-quality=sharp]"))
        return pixels(io.BytesIO(base64.b64decode(url.split(",")[1])))

    @contextlib.contextmanager
    def redrawing(self):
        """Waits, after the block, for a sharp frame that came since."""
        self.shows("sharp")
        self.run("document.querySelector('#picture').dataset.quality = ''")
        yield
        self.shows("sharp")


@contextlib.contextmanager
def browsing(url, size="1200,640", webgl=False):
    options = webdriver.ChromeOptions()
    # Chromium's sandbox does not start as root. No name but loopback's resolves.
    for flag in ("headless=new", "no-sandbox", "disable-dev-shm-usage", "no-proxy-server",
                 "use-angle=swiftshader" if webgl else "disable-gpu", f"window-size={size}",
                 "host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1"):
        options.add_argument("--" + flag)
    options.add_experimental_option("prefs", {"download.default_directory": str(Path.cwd())})
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    options.ignore_local_proxy_environment_variables()
    with webdriver.Chrome(service=Service("/usr/bin/chromedriver", env=CLEAN),
                          options=options) as driver:
        driver.get(url)
        yield Page(driver)
        assert [entry["message"] for entry in driver.get_log("browser")
                if entry["source"] != "network"] == []
