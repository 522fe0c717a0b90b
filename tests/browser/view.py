"""A view on a page: what a user can do to it with the mouse, and what it then shows."""

import io

import numpy as np
from PIL import Image


class View:
    def __init__(self, page, index=0):
        self.page = page
        self.element = page.locator(".js-plotly-plot").nth(index)
        self.element.locator(".annotation-text").first.wait_for()
        self.element.evaluate("plot => plot.scrollIntoView({block: 'center', behavior: 'instant'})")

    def wait_until(self, condition):
        self.page.wait_for_function(f"plot => {condition}", arg=self.element.element_handle())

    @property
    def eye(self):
        """The camera that WebGL draws with, which may differ from the figure's own record."""
        eye = self.element.evaluate("plot => plot._fullLayout.scene._scene.getCamera().eye")
        return np.array([eye[axis] for axis in "xyz"])

    @property
    def step(self):
        return int(self.element.evaluate("plot => plot._fullLayout._currentFrame || 0"))

    @property
    def caption(self):
        return self.element.locator(".slider-group > .slider-label").text_content()

    @property
    def centre(self):
        box = self.element.locator("#scene").bounding_box()
        return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])

    def label(self, text, index=0):
        """Where a label's column starts, in pixels to the right of the centre and above it."""
        box = self.element.locator(".annotation-text").get_by_text(text, exact=True).nth(index)
        box = box.bounding_box()
        labels = self.element.evaluate("plot => plot.layout.scene.annotations")
        shift = [label["yshift"] for label in labels if label["text"] == text][index]
        middle = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2 + shift]
        return (middle - self.centre) * [1, -1]

    def colour_at(self, right_and_up):
        x, y = self.centre + right_and_up * [1, -1]
        pixel = self.page.screenshot(clip={"x": x, "y": y, "width": 1, "height": 1})
        return np.array(Image.open(io.BytesIO(pixel)).convert("RGB").getpixel((0, 0)))

    def look_from(self, x, y, z):
        eye = {"scene.camera.eye": {"x": x, "y": y, "z": z}}
        self.element.evaluate("(plot, eye) => Plotly.relayout(plot, eye).then(() => null)", eye)
        self._wait_until_still()

    def drag(self):
        """Drag sideways. How far that turns the view depends on how fast the machine draws."""
        x, y = self.centre + np.array([150, 100])
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        for right in (20, 40, 60, 80):
            self.page.mouse.move(x + right, y)
            self._wait_until_still()
        self.page.mouse.up()
        self._wait_until_still()

    def press(self, button):
        self.element.locator(".updatemenu-button").filter(has_text=button).click()

    def play_and_pause(self):
        start = self.step
        self.press("Play")
        self.wait_until(f"plot._fullLayout._currentFrame > {start + 2}")
        self.press("Pause")
        self._wait_until_still()

    def slide_to(self, fraction):
        """Drag the slider's grip to this fraction of its rail."""
        grip = self.element.locator(".slider-grip-rect").bounding_box()
        rail = self.element.locator(".slider-rail-touch-rect").bounding_box()
        y = grip["y"] + grip["height"] / 2
        self.page.mouse.move(grip["x"] + grip["width"] / 2, y)
        self.page.mouse.down()
        self.page.mouse.move(rail["x"] + fraction * rail["width"], y)
        self.page.mouse.up()
        self._wait_until_still()

    def _wait_until_still(self):
        """Count the browser's own frames, not seconds, so that a busy machine only takes longer."""
        while True:
            before = self.step, self.eye
            self.wait_until("!plot._transitionData._frameQueue?.length && !plot._transitioning")
            for _ in range(5):
                self.page.evaluate("new Promise(requestAnimationFrame)")
            if self.step == before[0] and np.allclose(self.eye, before[1], rtol=0, atol=1e-9):
                return
