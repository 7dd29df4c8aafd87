"""The planet's light, as `gasworks view` has it, in shader nodes.

This is a port of the server's GLSL. planet.json has that code's uniforms and its constants.

Vectors are in the planet's frame: north is +Z, longitude 0 is +X, and its radius is 1. Dividing by
`shape` turns the oblate planet into the unit sphere.
"""

from math import pi, tau
from types import SimpleNamespace
from typing import Any

from gasworks_nodes import (
    Operand, Value, asin, atan2, clamp, connect, cross, dot, exp, fract, group, length, maximum,
    minimum, mix, node, normalize, outputs, sin, smoothstep, sqrt, vector, xyz)

NORTH = (0, 0, 1)
# Stretches of each line of sight. Each costs some seventy nodes.
AIR_SAMPLES = 5


def drive(owner: Any, path: str, expression: str, index: int = -1, **sources: Any) -> None:
    """Each source is a block and a property's path, or an object and a channel like ROT_X."""
    driver = owner.driver_add(path, index).driver
    for name, (block, source) in sources.items():
        variable = driver.variables.new()
        variable.name = name
        if source.startswith("ROT_"):
            variable.type = "TRANSFORMS"
            variable.targets[0].transform_type = source
            variable.targets[0].rotation_mode = "XYZ"
        else:
            variable.targets[0].id_type = block.bl_rna.identifier.upper().replace("SUN", "")
            variable.targets[0].data_path = source
        variable.targets[0].id = block
    # Blender works out plain arithmetic even where scripts may not run.
    driver.expression = expression


def driven(expression: str, **sources: Any) -> Value:
    socket = node("Value").outputs[0]
    drive(socket, "default_value", expression, **sources)
    return Value(socket)


def in_planet_frame(direction: Value) -> Value:
    return normalize(outputs("VectorTransform", direction, vector_type="VECTOR",
                             convert_from="WORLD", convert_to="OBJECT")[0])


def shine(light: Value, below: Value) -> None:
    """Ends a material: its own light, added to a shader."""
    node("OutputMaterial", outputs("AddShader", below, outputs("Emission", light)[0])[0])


class Shading:
    """`steps` is a driver's expression for the hours of weather so far, and its sources."""

    def __init__(self, settings: dict[str, Any], images: dict[str, Any], sun: Any,
                 steps: tuple[str, dict[str, Any]]) -> None:
        self.settings, self.images, self.sun, self.steps = settings, images, sun, steps
        self.look = SimpleNamespace(**settings["uniforms"])
        self.const = SimpleNamespace(**settings["constants"])
        self.shape = (1, 1, self.look.shape[1])
        self.air_depth = [depth + self.look.mieDepth + self.look.fogDepth + 1e-6
                          for depth in self.look.rayleighDepth]
        self.groups: dict[str, Any] = {}

    @group
    def sunlight(self) -> tuple[Value, Value]:
        """The way to the sun, and its colour, which is 1 if it leaves white ground white."""
        turn = node("VectorRotate", NORTH, rotation_type="EULER_XYZ")
        connect(vector(*(driven("angle", angle=(self.sun, "ROT_" + axis)) for axis in "XYZ")),
                turn.inputs["Rotation"])
        color = vector(*(driven("tint * energy / pi", tint=(self.sun.data, f"color[{i}]"),
                                energy=(self.sun.data, "energy")) for i in range(3)))
        return in_planet_frame(Value(turn.outputs[0])), color

    @group
    def weather_clock(self) -> tuple[Value, Value]:
        """The flow's phase, and the turns that the cloud layer has drifted east."""
        steps, sources = self.steps
        return (driven(f"fmod({steps} / {self.settings['flowCycleSteps']}, 1)", **sources),
                driven(f"fmod({steps} * {self.settings['cloudDriftPerStep'] / tau}, 1)", **sources))

    def place(self) -> tuple[Value, Value]:
        """The shaded point before it was flattened, and the way to the eye."""
        incoming = Value(node("NewGeometry").outputs["Incoming"])
        return Value(node("TexCoord").outputs["Object"]) / self.shape, in_planet_frame(incoming)

    # Maps

    @group
    def panorama_place(self, direction: Value, turns: Value) -> Value:
        """Continues the mesh's own coordinates, so that Eevee's filtering finds no seam."""
        x, y, z = xyz(normalize(direction))
        u = xyz(Value(node("TexCoord").outputs["UV"]))[0]
        edge = 0.5 / self.look.mapHeight
        return vector(u + fract(atan2(y, x) / tau + 1 - u) - 0.5 - turns,
                      clamp(0.5 + asin(z) / pi, edge, 1 - edge), 0)

    def read(self, name: str, direction: Value, turns: Operand = 0) -> list[Value]:
        """Colour and alpha."""
        return outputs("TexImage", self.panorama_place(direction, turns), image=self.images[name])

    @group
    def wind(self, p: Value, turns: Value) -> Value:
        """From 0 to 1 for the fastest."""
        eastward, northward, _ = xyz(self.read("flow", p, turns)[0] * 2 - 1)
        east = normalize(cross(NORTH, p))
        drift = self.look.flowDrift * cross(NORTH, p)  # `turns` already gives this part.
        return eastward * east + northward * cross(normalize(p), east) - drift

    def flowing(self, name: str, p: Value, reach: float, turns: Operand = 0) -> list[Value]:
        """A map that the wind carries for ever: each cycle, a fresh copy fades in over the old.

        The fades cross the planet in narrow, winding fronts, so the picture has no pulse.
        """
        if not reach:
            return self.read(name, p, turns)
        x, y, z = xyz(p)
        stagger = 2 * z + 0.4 * (sin(4 * x + 2 * sin(6 * z)) - sin(4 * y))
        age = fract(self.weather_clock()[0] + stagger)
        wind = self.wind(p, turns)
        # The midpoint rule keeps storms round.
        old, fresh = (self.read(name, p - time * self.wind(p - 0.5 * time * wind, turns), turns)
                      for time in (reach * age, reach * (age - 1)))
        fade = smoothstep(0.3, 0.7, age)
        return [mix(start, end, fade) for start, end in zip(old, fresh)]

    @group
    def cloud_layer(self, p: Value) -> list[Value]:
        return self.flowing("clouds", p, self.look.cloudFlow, self.weather_clock()[1])

    # Air

    def air_density(self, radius: Value) -> Value:
        return exp(minimum((1 - radius) / self.look.scaleHeight, self.const.AIR_DEEPEST))

    @group
    def air_transmittance(self, p: Value, direction: Value) -> Value:
        """From p to space, by Chapman's function. A line through the ground is in shadow."""
        radius = length(p)
        up = dot(p, direction) / radius
        grazing = sqrt(radius * (0.5 * pi / self.look.scaleHeight))
        x, fit = grazing * abs(up), self.const.AIR_ERFC_FIT
        scaled_erfc = fit / ((fit - 1) * x + sqrt(x * x + fit * fit))
        outward = self.air_density(radius) * grazing * scaled_erfc
        lowest = length(cross(p, direction))
        whole = self.air_density(lowest) * sqrt(lowest * (tau / self.look.scaleHeight))
        column = maximum((whole - outward) * (-up > 0), outward)
        return vector(*(exp(column * -depth) for depth in self.air_depth))

    @group
    def air_light(self, p: Value, to_eye: Value) -> Value:
        """Sunlight that the air scatters toward the eye from in front of p."""
        to_sun, sun_color = self.sunlight()
        ray, sun_ray = normalize(to_eye / self.shape), normalize(to_sun / self.shape)
        closest = p - dot(p, ray) * ray
        start = sqrt(maximum(self.look.airRadius ** 2 - dot(closest, closest), 0))
        stride = (clamp(dot(p, ray), -start, start) - start) / AIR_SAMPLES * ray
        end = closest + start * ray
        before: Any = 1
        scattered: Any = 0
        for _ in range(AIR_SAMPLES):
            end += stride
            after = self.air_transmittance(end, ray)
            lit = self.air_transmittance(end - 0.5 * stride, sun_ray)
            scattered += maximum(before - after, 0) * lit
            before = after
        # The phase functions of Rayleigh, and of Cornette and Shanks.
        cosine, g = -dot(ray, sun_ray), self.look.mieAsymmetry
        mie = 2 * (1 - g * g) / (2 + g * g) / (1 + g * g - 2 * g * cosine) ** 1.5
        phases = 0.75 * (1 + cosine * cosine) * (mie * self.look.mieDepth + self.look.rayleighDepth)
        phases += [self.look.fogDepth * channel for channel in self.look.fogColor]
        return 0.25 * self.look.airBrightness * sun_color * scattered * phases / self.air_depth

    # Rings

    def slant_opacity(self, opacity: Value, sine: Value) -> Value:
        """The share of light stopped along a slant, from the opacity straight through."""
        return 1 - maximum(1 - opacity, 1e-4) ** (
            1 / maximum(abs(sine), self.const.RING_LEAST_SINE))

    def ring_profile(self, p: Value) -> tuple[Value, Value]:
        """Colour and opacity, as seen from straight above."""
        u = (length(p * (1, 1, 0)) - self.look.ringInner) / (
            self.look.ringOuter - self.look.ringInner)
        color, alpha = outputs("TexImage", vector(u, 0.5, 0), image=self.images["rings"],
                               extension="EXTEND")
        return color, alpha * (u * (1 - u) > 0)

    @group
    def ring_shadow(self, p: Value) -> Value:
        """The share of sunlight that the rings let through to a point of the unit sphere."""
        to_sun, place = self.sunlight()[0], p * self.shape
        sun_height = xyz(to_sun)[2]
        along = -xyz(place)[2] / sun_height
        opacity = self.ring_profile(place + along * to_sun)[1]
        stopped = (along > 0) * self.slant_opacity(opacity, sun_height)
        return 1 - self.const.RING_SHADOW_STRENGTH * stopped

    # Ground

    @group
    def minnaert(self, cos_sun: Value, cos_view: Value) -> Value:
        """With the terminator softened as haze and the sun's width soften it."""
        const, exponent = self.const, self.look.minnaertExponent
        lit = 0.5 * (cos_sun + sqrt(cos_sun * cos_sun + const.MINNAERT_TWILIGHT ** 2))
        lit *= smoothstep(const.MINNAERT_NIGHTFALL, 0, cos_sun)
        return lit ** exponent * maximum(cos_view, const.MINNAERT_LEAST_VIEW) ** (exponent - 1)

    def cos_sun_on_slope(self, cos_facing: Value, cos_sun: Value) -> Value:
        """No slope catches a sun that has set."""
        return minimum(cos_facing,
                       self.const.SUNSET_SLOPE_RATE * cos_sun + self.const.SUNSET_SLOPE_COSINE)

    @group
    def glint(self, up: Value, to_eye: Value, to_sun: Value) -> Value:
        """The sun on rough water: Blinn's lobe with Schlick's Fresnel term."""
        const, halfway = self.const, normalize(to_eye + to_sun)
        fresnel = const.GLINT_REFLECTANCE + maximum(1 - dot(halfway, to_eye), 0) ** 5
        lobe = const.GLINT_SHININESS / 8 * maximum(dot(up, halfway), 0) ** const.GLINT_SHININESS
        return fresnel * lobe * smoothstep(0, const.GLINT_SUNRISE, dot(up, to_sun))

    @group
    def relief_shadow(self, p: Value, to_sun: Value, cos_sun: Value) -> Value:
        """The share of the sun that the hills toward it leave in view."""
        def height(place: Value) -> Value:
            return xyz(self.read("height", place)[0])[0]

        const, sunward = self.const, normalize(to_sun - cos_sun * p)
        here = maximum(height(p), self.look.seaLevel)
        horizon: Any = -1
        for i in range(int(const.RELIEF_MAP_READS)):
            reach = const.RELIEF_MAP_FIRST_REACH * const.RELIEF_REACH_GROWTH ** i
            rise = self.look.shadowHeight * (height(p + reach * sunward) - here)
            horizon = maximum(horizon, rise / reach - 0.5 * reach)
        penumbra = const.RELIEF_PENUMBRA
        hidden = smoothstep(-penumbra, penumbra, horizon - maximum(cos_sun, penumbra))
        low_sun = 1 - smoothstep(0.5 * const.RELIEF_HIGH_SUN, const.RELIEF_HIGH_SUN, abs(cos_sun))
        return 1 - (1 - self.look.shadowSkylight) * hidden * low_sun

    @group
    def ground(self, p: Value, to_eye: Value) -> tuple[Value, Value, Value]:
        """Of ground and clouds: their colour, the share of the sun they reflect, and their glow."""
        look, const, to_sun = self.look, self.const, self.sunlight()[0]
        up = normalize(p / self.shape)
        cos_sun, cos_view = dot(up, to_sun), dot(up, to_eye)
        on_slope = cos_sun
        if look.relief:
            x, y, z = xyz(self.read("normal", p)[0] * 2 - 1)
            east = normalize(cross(NORTH, up))
            facing = normalize(x * east + y * cross(up, east) + z * up)
            on_slope = self.cos_sun_on_slope(dot(facing, to_sun), cos_sun)
        color = self.flowing("color", p, look.surfaceFlow)[0]
        reflected = color * self.minnaert(on_slope, cos_view)
        if look.shadowHeight:
            reflected *= self.relief_shadow(p, to_sun, cos_sun)
        if look.glintStrength:
            gloss = look.glintStrength * self.read("specular", p)[0]
            reflected += gloss * self.glint(up, to_eye, to_sun)
        glow = vector(0, 0, 0)
        if look.nightLights:
            day = smoothstep(const.GLOW_FULL_NIGHT, const.GLOW_FULL_DAY, cos_sun)
            glow = self.flowing("emission", p, look.surfaceFlow)[0] * (
                look.nightLights * mix(1, look.daylightGlow, day)
                * (1 - look.glowLimbDarkening * (1 - maximum(cos_view, 0))))
        if look.cloudOpacity:
            cloud, cover = self.cloud_layer(p)
            sun_height = maximum(cos_sun, const.CLOUD_SHADOW_LOW_SUN)
            sunward = (to_sun - cos_sun * up) / sun_height
            shading = self.cloud_layer(normalize(p + look.cloudAltitude * sunward))[1]
            on_cloud = cos_sun
            if look.billowHeight:
                # Thicker cloud is taller, so its sides catch a low sun.
                slope = (shading - cover) * sun_height * (
                    look.billowHeight / max(look.cloudAltitude, look.billowHeight))
                steepness = slope / const.CLOUD_STEEPEST_SLOPE
                on_cloud = self.cos_sun_on_slope(
                    cos_sun - slope / sqrt(1 + steepness * steepness), cos_sun)
            reflected = mix(reflected * (1 - const.CLOUD_SHADOW_STRENGTH * shading),
                            cloud * self.minnaert(on_cloud, cos_view), cover)
            color = mix(color, cloud, cover)
            glow *= 1 - const.CLOUD_GLOW_BLOCKING * cover
        return color, reflected, glow

    # The three materials

    def surface(self) -> None:
        on_mesh, to_eye = self.place()
        p = normalize(on_mesh)
        to_sun, sun_color = self.sunlight()
        up = normalize(p / self.shape)
        cos_sun = dot(up, to_sun)
        color, reflected, light = self.ground(p, to_eye)
        shadow = self.ring_shadow(p) if self.look.ringOuter else 1
        if self.look.scaleHeight:
            # Much of what the air takes from the sunbeam still comes down as skylight.
            lift = maximum(self.const.AIR_SKYLIGHT_LOW_SUN - cos_sun, 0)
            beam = self.air_transmittance(p, normalize(to_sun + lift * up))
            clear = self.air_transmittance(p, normalize(to_eye / self.shape))
            reflected *= clear * vector(
                *(channel ** self.const.AIR_SKYLIGHT_EXTINCTION for channel in xyz(beam)))
            light = light * clear + shadow * self.air_light(p, to_eye)
        reflected *= shadow
        # A matt surface gives as much of that as it can, so that other lamps and the shadows of
        # other objects work. The rest is emitted.
        lambert = maximum(cos_sun, 0)
        matt = minimum(color, (reflected + 1e-4) / (lambert + 1e-4))
        shine(light + maximum(reflected - matt * lambert, 0) * sun_color,
              outputs("BsdfDiffuse", matt)[0])

    def air(self) -> None:
        """The far side of a shell, which shows only beyond the planet's edge."""
        p, to_eye = self.place()
        ray = normalize(to_eye / self.shape)
        closest = p - dot(p, ray) * ray
        limb = normalize(closest)
        behind = maximum(length(closest), 1) * limb - 2 * ray
        far_side = Value(node("NewGeometry").outputs["Backfacing"])
        light = self.air_light(behind, to_eye) * far_side
        if self.look.ringOuter:
            light *= self.ring_shadow(limb)
        clear = mix(1, self.air_transmittance(behind, ray), far_side)
        shine(light, outputs("BsdfTransparent", clear)[0])

    def rings(self) -> None:
        p, to_eye = self.place()
        to_sun, sun_color = self.sunlight()
        color, alpha = self.ring_profile(p)
        sun_height, eye_height = xyz(to_sun)[2], xyz(to_eye)[2]
        # Lommel and Seeliger's law on the lit side. On the other, only thin rings pass light on.
        const = self.const
        sine, eye_sine = (maximum(abs(height), const.RING_LEAST_SINE)
                          for height in (sun_height, eye_height))
        reflected = (const.RING_SINGLE_SCATTERING * sine / (sine + eye_sine)
                     + const.RING_MULTIPLE_SCATTERING)
        stopped = self.slant_opacity(alpha, sine + const.RING_DIFFUSION_SINE)
        passed = reflected * (1 - stopped) + const.RING_DARK_SIDE
        brightness = minimum(mix(passed, reflected, sun_height * eye_height > 0),
                             const.RING_BRIGHTEST)
        sun_ray = normalize(to_sun / self.shape)
        lit = smoothstep(1 - const.RING_PENUMBRA, 1 + const.RING_PENUMBRA,
                         length(p - minimum(dot(p, sun_ray), 0) * sun_ray))
        opacity = self.slant_opacity(alpha, eye_height)
        shine(color * sun_color * (brightness * mix(const.RING_PLANETSHINE, 1, lit) * opacity),
              outputs("BsdfTransparent", 1 - opacity)[0])
