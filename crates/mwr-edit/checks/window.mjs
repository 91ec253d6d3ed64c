// `node window.mjs EDITOR`: starts the window under Xvfb, and waits for it to draw its first shape.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

const [WIDTH, HEIGHT, PATIENCE_SECONDS] = [1200, 760, 120];

/** How many of the screen's pixels are the blue of a surface, and how many the red of an arrow. */
function count(folder) {
  const pixels = readFileSync(join(folder, "Xvfb_screen0")).subarray(-4 * WIDTH * HEIGHT);
  const found = { surface: 0, arrows: 0 };
  for (let at = 0; at < pixels.length; at += 4) {
    const [blue, green, red] = pixels.subarray(at, at + 3);
    found.surface += blue > green + 20 && green > red + 20;
    found.arrows += red > 2 * green && red > 2 * blue;
  }
  return found;
}

const folder = mkdtempSync(join(tmpdir(), "mwr-edit-"));
const screen = ["-screen", "0", `${WIDTH}x${HEIGHT}x24`, "-fbdir", folder];
const server = spawn("Xvfb", [...screen, "-displayfd", "1", "-nolisten", "tcp"]);
let editor;
try {
  const [display] = await once(server.stdout, "data", { signal: AbortSignal.timeout(1000 * PATIENCE_SECONDS) });
  editor = spawn(process.argv[2], { env: { ...process.env, DISPLAY: `:${Number(display)}` }, stdio: "inherit" });
  let found = count(folder);
  for (let waited = 0; found.surface < 50_000 || found.arrows < 500; waited++) {
    assert.ok(editor.exitCode === null && editor.signalCode === null, "the editor has ended");
    assert.ok(waited < PATIENCE_SECONDS, `the window has drawn only ${JSON.stringify(found)}`);
    await setTimeout(1000);
    found = count(folder);
  }
  console.log("passed: the window draws", found);
} finally {
  editor?.kill();
  server.kill();
  rmSync(folder, { recursive: true, force: true });
}
