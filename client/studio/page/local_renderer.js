/** Draws the planet in WebGL from its maps, so that moving the view waits for no server. */

import { FRAGMENT_SHADER, VERTEX_SHADER } from './local_shader.js';
import { sunDirection } from './projection.js';

/** @typedef {import('./recipe.js').Recipe} Recipe */
/** @typedef {import('./textures.js').Textures} Textures */
/** @typedef {import('./view.js').View} View */

let lightingGlsl = '';

/** Fetches the GLSL that the server lights its globe with. Call this before any drawing. */
export async function loadLighting() {
  lightingGlsl = await (await fetch('lighting.glsl')).text();
}

/**
 * @param {View} view
 * @param {Recipe} recipe
 * @param {Textures} textures
 * @returns {Record<string, number[]>}
 */
function uniformsOf(view, recipe, { whole, detail, lighting }) {
  const { radius, center, axes = [] } = view.projection(recipe);
  const { south = 0, west = 0, north = 0, east = 0 } = detail ? detail.region : {};
  const rings = whole.RINGS ? whole.RINGS.scales : {};
  const fields = Object.entries(lighting).map(([name, value]) => (
    [name.replace(/_(.)/g, (_, letter) => letter.toUpperCase()), [value].flat()]));
  return {
    ...Object.fromEntries(fields),
    halfView: view.size.map((side) => side / 2 / radius),
    mapCenter: [0.5 + center.longitude / 360, 0.5 - center.latitude / 180],
    detailBox: [0.5 + west / 360, 0.5 - north / 180, ((east - west + 360) % 360) / 360, (north - south) / 180],
    cameraToPlanet: axes.flat(),
    toSun: sunDirection(view.camera),
    ringRadii: [rings.inner_radius, rings.outer_radius],
    seaLevel: [(whole.HEIGHT && whole.HEIGHT.scales.sea_level) || 0],
  };
}

export class LocalRenderer {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.context = canvas.getContext('webgl2', { alpha: false, antialias: false, depth: false });
    /** @type {Map<string, WebGLProgram>} By their defines. */
    this.programs = new Map();
    /** @type {Map<string, {unit: number, image?: HTMLImageElement}>} By their uniforms. */
    this.samplers = new Map();
    this.failed = false;
    canvas.addEventListener('webglcontextlost', (event) => {
      event.preventDefault(); // Asks for it back.
      this.programs.clear();
      this.samplers.clear();
    });
  }

  get works() {
    return Boolean(this.context) && !this.failed && !this.gl.isContextLost();
  }

  get gl() {
    return /** @type {WebGL2RenderingContext} */ (this.context);
  }

  /** @param {Record<string, unknown>} features */
  programWith(features) {
    const { gl } = this;
    const defines = Object.entries(features).map(([name, on]) => `#define ${name} ${on ? 1 : 0}\n`).join('');
    const known = this.programs.get(defines);
    if (known) return known;
    const program = /** @type {WebGLProgram} */ (gl.createProgram());
    const fragment = `#version 300 es\nprecision highp float;\n${defines}${lightingGlsl}${FRAGMENT_SHADER}`;
    [VERTEX_SHADER, fragment].forEach((source, stage) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(stage ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS) && !gl.isContextLost()) {
      this.failed = true;
      console.error('The studio draws on the server alone, as WebGL refused its shader:',
        ...(gl.getAttachedShaders(program) || []).map((shader) => gl.getShaderInfoLog(shader)));
    }
    this.programs.set(defines, program);
    return program;
  }

  /**
   * Each sampler keeps a texture unit of its own.
   * @param {WebGLProgram} program
   * @param {string} name
   * @param {HTMLImageElement} image
   */
  bind(program, name, image) {
    const { gl } = this;
    const sampler = this.samplers.get(name) || { unit: this.samplers.size };
    gl.uniform1i(gl.getUniformLocation(program, name), sampler.unit);
    if (sampler.image === image) return;
    gl.activeTexture(gl.TEXTURE0 + sampler.unit);
    if (!sampler.image) {
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      const wraps = name.endsWith('Map') && name !== 'ringsMap';
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, wraps ? gl.REPEAT : gl.CLAMP_TO_EDGE);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
      const anisotropy = gl.getExtension('EXT_texture_filter_anisotropic');
      if (anisotropy) gl.texParameterf(gl.TEXTURE_2D, anisotropy.TEXTURE_MAX_ANISOTROPY_EXT, 4);
    }
    gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, gl.NONE);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, image);
    gl.generateMipmap(gl.TEXTURE_2D);
    this.samplers.set(name, { unit: sampler.unit, image });
  }

  /**
   * @param {View} view
   * @param {Recipe} recipe
   * @param {Textures} textures
   * @param {number} scale Pixels of the canvas to one of the stage.
   */
  draw(view, recipe, textures, scale) {
    const { gl, canvas } = this;
    const { whole, detail, map, lighting } = textures;
    const program = this.programWith({
      FLAT: view.flat,
      LIT: !map,
      GROUND: whole.NORMAL,
      SHADOWS: whole.HEIGHT && lighting.shadow_height,
      CLOUDS: whole.CLOUDS,
      EMISSION: whole.EMISSION,
      RINGS: whole.RINGS,
      AIR: lighting.scale_height,
      DETAIL: detail,
    });
    if (this.failed) return;
    gl.useProgram(program);
    for (const [kind, maps] of Object.entries({ Map: whole, Detail: detail ? detail.maps : {} })) {
      for (const [name, { image }] of Object.entries(maps)) {
        this.bind(program, `${name === map ? 'color' : name.toLowerCase()}${kind}`, image);
      }
    }
    for (const [name, value] of Object.entries(uniformsOf(view, recipe, textures))) {
      const location = gl.getUniformLocation(program, name);
      const setters = [gl.uniform1fv, gl.uniform2fv, gl.uniform3fv, gl.uniform4fv];
      if (location && value.length > setters.length) gl.uniformMatrix3fv(location, false, value);
      else if (location) setters[value.length - 1].call(gl, location, value);
    }
    const [width, height] = view.size.map((side) => Math.ceil(side * scale));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
