// Runs the Khronos validator. The argument is a JSON file that lists glTF files, each as its path and
// perhaps that of its source. Any kind of error or warning that the source does not have fails.

const { readFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { validateBytes, version } = require("gltf-validator");

async function faults(path) {
  const bytes = (path) => new Uint8Array(readFileSync(path));
  const externalResourceFunction = async (uri) => bytes(join(dirname(path), decodeURI(uri)));
  const { issues } = await validateBytes(bytes(path), { maxIssues: 0, externalResourceFunction });
  return issues.messages.filter(({ severity }) => severity <= 1);
}

async function main(files) {
  for (const [path, source] of files) {
    const inherited = new Set(source ? (await faults(source)).map(({ code }) => code) : []);
    for (const { code, message, pointer } of await faults(path)) {
      if (!inherited.has(code)) {
        console.log(`${path}: ${code} at ${pointer}: ${message}`);
        process.exitCode = 1;
      }
    }
  }
  console.log(`gltf-validator ${version()} checked ${files.length} files`);
}

main(JSON.parse(readFileSync(process.argv[2], "utf8")));
