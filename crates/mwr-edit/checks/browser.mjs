// The page in headless Chromium, served on loopback, and used only as a person could use it.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, extname, join } from "node:path";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** Runs `use` on the page in `folder`. Returns the page's errors, and its requests to other origins. */
export async function withEditor(folder, viewport, use) {
  const server = createServer((request, response) => {
    const file = join(folder, basename(request.url) || "index.html");
    if (!existsSync(file)) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(file)] }).end(readFileSync(file));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  });
  const faults = [];
  try {
    const page = await browser.newPage({ viewport });
    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.context().on("request", (request) => request.url().includes(origin) || faults.push(request.url()));
    await page.goto(origin);
    await page.locator("p").waitFor({ state: "hidden" });
    const editor = new Editor(page);
    await editor.settle();
    await use(editor);
    return faults;
  } finally {
    faults.forEach((fault) => console.error(fault));
    await browser.close();
    server.close();
  }
}

class Editor {
  constructor(page) {
    this.page = page;
  }

  /** Lets the editor draw a few frames, since it takes in one step of input with each. */
  async settle() {
    for (let frame = 0; frame < 4; frame++) await this.page.evaluate(() => new Promise(requestAnimationFrame));
  }

  async titled(title) {
    await this.page.waitForFunction((title) => document.title === `${title} - mwr-edit`, title);
    await this.settle();
  }

  async drop(...paths) {
    const files = paths.map((path) => [basename(path), readFileSync(path).toString("base64")]);
    await this.page.evaluate((files) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of files) dataTransfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
      document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, files);
    await this.settle();
  }

  /** Presses at the first place, moves through the others, and lets go. One place is a click. */
  async stroke(first, ...rest) {
    const { mouse } = this.page;
    const moveTo = ([x, y]) => () => mouse.move(x, y);
    const press = rest.length ? [() => mouse.down(), ...rest.map(moveTo), () => mouse.up()] : [() => mouse.click(...first)];
    for (const step of [moveTo(first), ...press]) {
      await step();
      await this.settle();
    }
  }

  async press(keys) {
    await this.page.keyboard.press(keys);
    await this.settle();
  }

  /** Does something that starts a download, and keeps that in a file. */
  async download(path, act) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), act()]);
    await download.saveAs(path);
    return path;
  }

  save(path) {
    return this.download(path, () => this.press("Control+s"));
  }

  /** Clicks in the middle of what has a colour. */
  async clickOn(color) {
    const places = await this.find(color);
    await this.stroke([0, 1].map((axis) => places.map((place) => place[axis]).sort((a, b) => a - b)[places.length >> 1]));
  }

  /** The places on the screen that have a colour, in reading order. */
  async find(color) {
    await this.settle();
    const { width, data } = PNG.sync.read(await this.page.screenshot());
    const places = [];
    for (let at = 0; at < data.length / 4; at++) {
      if (color.every((part, k) => Math.abs(data[4 * at + k] - part) <= 2)) places.push([at % width, Math.floor(at / width)]);
    }
    return places;
  }
}
