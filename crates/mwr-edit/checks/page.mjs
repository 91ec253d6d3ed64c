// `node page.mjs PAGE PROGRAM`: uses the page, and checks what it downloads against the program.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { withEditor } from "./browser.mjs";

// From src/theme.rs: an arrow, the likeliest button, and a refusal.
const [NORMAL, ACCENT, ERROR] = [[217, 56, 46], [31, 98, 186], [190, 24, 24]];

const [folder, program] = process.argv.slice(2).map((path) => resolve(path));
const fixture = (path) => fileURLToPath(new URL(`../../../fixtures/${path}`, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "mwr-edit-"));
process.chdir(scratch);

/** Runs a command of the program, and returns its output's name. */
function mwr(command, input, output, ...flags) {
  execFileSync(program, [command, input, "--output", output, "--quiet", ...flags]);
  return output;
}

/** The numbers of each vertex of a mesh. */
function vertices(path) {
  const [header, body] = readFileSync(mwr("convert", path, "text.ply", "--text"), "utf8").split("end_header\n");
  return body.split("\n", header.match(/element vertex (\d+)/)[1]).map((line) => line.split(" ").map(Number));
}

/** The greatest distance between the like vertices of two meshes. */
function distance(...paths) {
  const [a, b] = paths.map(vertices);
  assert.equal(a.length, b.length, `the vertices of ${paths}`);
  return a.reduce((most, p, k) => Math.max(most, Math.hypot(...[0, 1, 2].map((i) => p[i] - b[k][i]))), 0);
}

/** A cage whose normals are level. */
function cube() {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => [1, 2, 4].map((bit) => (k & bit ? 1 : -1)));
  const numbers = ["x", "y", "z", "nx", "ny", "nz", "mu", "omega"].map((name) => `property double ${name}`);
  return [
    ...["ply", "format ascii 1.0", "element vertex 8", ...numbers],
    ...["element face 6", "property list uchar int vertex_indices", "end_header"],
    ...corners.map(([x, y, z]) => [x, y, z, x, 0, z, 5, 1].join(" ")),
    ...["4 0 2 3 1", "4 4 5 7 6", "4 0 1 5 4", "4 2 6 7 3", "4 0 4 6 2", "4 1 3 7 5", ""],
  ].join("\n");
}

async function dragANormal(editor) {
  const cage = "cage.ply";
  writeFileSync(cage, cube());
  const [chooser] = await Promise.all([editor.page.waitForEvent("filechooser"), editor.press("Control+o")]);
  await chooser.setFiles(cage);
  await editor.titled("cage");

  // A drag upwards turns the arrow that reaches furthest to the right.
  const [x, y] = (await editor.find(NORMAL)).reduce((a, b) => (b[0] > a[0] ? b : a));
  await editor.stroke([x - 4, y], [x - 4, y - 15], [x - 4, y - 50]);
  await editor.titled("*cage");
  const dragged = await editor.save("dragged.ply");
  await editor.titled("cage");
  const [before, after] = [cage, dragged].map(vertices);
  const changed = after.flatMap((row, k) => (String(row) === String(before[k]) ? [] : [[before[k], row]]));
  assert.equal(changed.length, 1, "one control has changed");
  const [old, turned] = changed[0].map(([x, y, z, nx, ny, nz, mu, omega]) => ({ rest: [x, y, z, mu, omega], ny }));
  assert.deepEqual(turned.rest, old.rest, "its point, μ and ω have not");
  assert.ok(turned.ny > old.ny + 0.3, "its normal has turned upwards");

  await editor.press("Control+z");
  assert.deepEqual(vertices(await editor.save("undone.ply")), before);
  await editor.press("Control+y");
  assert.deepEqual(readFileSync(await editor.save("redone.ply")), readFileSync(dragged));

  // Export, and then PLY.
  await editor.stroke([336, 16]);
  const exported = await editor.download("exported.ply", () => editor.stroke([466, 68]));
  const surface = (cage) => mwr("subdivide", cage, "surface.ply", "--levels", "5");
  assert.ok(distance(exported, surface(dragged)) < 1e-12, "the page's surface is the program's");
  assert.ok(distance(exported, surface(cage)) > 0.01, "the drag has changed it");
}

async function keepUnsavedWork(editor) {
  await editor.press("Control+z");
  writeFileSync("bad.stl", "solid bad\nfacet");
  assert.equal((await editor.find(ERROR)).length, 0);
  await editor.drop("bad.stl");
  assert.ok((await editor.find(ERROR)).length > 0, "a bad file shows its message");
  await editor.titled("*cage");

  const [dialog] = await Promise.all([
    editor.page.waitForEvent("dialog"),
    editor.page.evaluate(() => void setTimeout(() => location.reload())),
  ]);
  assert.equal(dialog.type(), "beforeunload");
  await dialog.dismiss();

  await editor.drop(mwr("convert", fixture("stud/stud.obj"), "stud.stl"));
  await editor.titled("*cage");
  // The question's likeliest answer is to save.
  const kept = await editor.download("kept.ply", () => editor.clickOn(ACCENT));
  assert.deepEqual(vertices(kept), vertices("cage.ply"));
  await editor.titled("stud");
}

async function smoothAnStl(editor) {
  await editor.clickOn(ACCENT);
  await editor.titled("*stud");
  const [ours, theirs] = [await editor.save("page.stl"), mwr("smooth", "stud.stl", "program.stl")];
  assert.ok(vertices(ours).length > 4 * vertices("stud.stl").length);
  assert.ok(distance(ours, theirs) < 1e-5, "the page's smooth part is the program's");
}

try {
  const faults = await withEditor(folder, { width: 1000, height: 600 }, async (editor) => {
    for (const check of [dragANormal, keepUnsavedWork, smoothAnStl]) {
      await check(editor);
      console.log(`passed: ${check.name}`);
    }
  });
  assert.deepEqual(faults, [], "the page has no errors, and asks nothing of another origin");
} finally {
  rmSync(scratch, { recursive: true });
}
