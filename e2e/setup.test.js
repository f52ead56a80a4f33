// The set-up scripts, against releases on a local server and stand-ins for the programs that they call.

import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { test } from "node:test";
import { ROOT } from "./harness.js";

const TRUNK = /^TRUNK_VERSION=(.*)$/m.exec(readFileSync(join(ROOT, "scripts/tools.sh"), "utf8"))[1];
const BINDGEN = /name = "wasm-bindgen"\nversion = "(.*)"/.exec(readFileSync(join(ROOT, "Cargo.lock"), "utf8"))[1];
const BINDGEN_FOLDER = `wasm-bindgen-${BINDGEN}-x86_64-unknown-linux-musl`;

// As each project lays out its release.
const TOOLS = [
  {
    program: "trunk",
    version: TRUNK,
    need: "need_trunk",
    url: `/trunk-rs/trunk/releases/download/v${TRUNK}/trunk-x86_64-unknown-linux-musl.tar.gz`,
    member: "trunk",
    checksumSuffix: ".sha256",
    checksumText: (hash) => `${hash}\n`,
  },
  {
    program: "wasm-bindgen",
    version: BINDGEN,
    need: "need_wasm_bindgen",
    url: `/wasm-bindgen/wasm-bindgen/releases/download/${BINDGEN}/${BINDGEN_FOLDER}.tar.gz`,
    member: `${BINDGEN_FOLDER}/wasm-bindgen`,
    checksumSuffix: ".sha256sum",
    checksumText: (hash) => `${hash}  gh-release/${BINDGEN_FOLDER}.tar.gz\n`,
  },
];

function writeScript(path, body) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
}

/** An x86-64 Linux machine with an empty cache and no tools, whose cargo and apt-get only say how they were called. */
async function newMachine(context) {
  const folder = mkdtempSync(join(tmpdir(), "sunward-setup-"));
  const files = new Map();
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.writeHead(files.has(request.url) ? 200 : 404).end(files.get(request.url));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  context.after(() => {
    server.close();
    rmSync(folder, { recursive: true });
  });

  const standIn = (program, body) => writeScript(join(folder, "bin", program), body);
  standIn("uname", 'if [ "$1" = -s ]; then echo Linux; else echo x86_64; fi');
  for (const program of ["cargo", "apt-get"]) standIn(program, `echo "${program} $*"`);
  for (const { program } of TOOLS) standIn(program, "exit 127");
  const env = {
    PATH: join(folder, "bin") + delimiter + process.env.PATH,
    SUNWARD_CACHE: join(folder, "cache"),
    SUNWARD_RELEASES: `http://127.0.0.1:${server.address().port}`,
  };

  const run = (command, settings = {}) =>
    new Promise((resolve) => {
      const script = `set -euo pipefail; source scripts/setup.sh; ${command}`;
      // Bash reads ~/.bashrc when its input is a socket, which would put the real cargo first.
      execFile("bash", ["--norc", "-c", script], { cwd: ROOT, env: { ...env, ...settings } }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      );
    });
  const publish = (tool, body = `echo ${tool.program} ${tool.version}`) => {
    writeScript(join(folder, "release", tool.member), body);
    const archive = execFileSync("tar", ["-czf", "-", "-C", join(folder, "release"), tool.member]);
    files.set(tool.url, archive);
    files.set(tool.url + tool.checksumSuffix, tool.checksumText(createHash("sha256").update(archive).digest("hex")));
  };
  const has = (tool) => existsSync(join(folder, "cache/tools/bin", tool.program));
  return { files, requests, standIn, run, publish, has };
}

for (const tool of TOOLS) {
  test(`${tool.program} is downloaded once, and not compiled`, async (context) => {
    const machine = await newMachine(context);
    machine.publish(tool);
    const { stdout } = await machine.run(`${tool.need}; ${tool.need}; ${tool.program} --version`);
    assert.equal(stdout, `${tool.program} ${tool.version}\n`);
    assert.deepEqual(machine.requests, [tool.url + tool.checksumSuffix, tool.url]);
  });

  test(`a ${tool.program} that does not match its checksum stops the set-up`, async (context) => {
    const machine = await newMachine(context);
    machine.publish(tool);
    machine.files.set(tool.url + tool.checksumSuffix, tool.checksumText("0".repeat(64)));
    const { code, stdout, stderr } = await machine.run(tool.need);
    assert.deepEqual([code, stdout, machine.has(tool)], [1, "", false]);
    assert.match(stderr, /does not match its published checksum/);
  });

  const obstacles = {
    "the archive is missing": (machine) => machine.files.delete(tool.url),
    "the checksum is missing": (machine) => machine.files.delete(tool.url + tool.checksumSuffix),
    "the download does not run": (machine) => machine.publish(tool, "exit 126"),
  };
  for (const [obstacle, arrange] of Object.entries(obstacles)) {
    test(`${tool.program} is compiled when ${obstacle}`, async (context) => {
      const machine = await newMachine(context);
      machine.publish(tool);
      arrange(machine);
      const { code, stdout } = await machine.run(tool.need);
      assert.deepEqual([code, machine.has(tool)], [0, false]);
      assert.match(stdout, new RegExp(`^cargo install .*--version ${tool.version} .*${tool.program}`));
    });
  }

  test(`${tool.program} is compiled on request, with no download`, async (context) => {
    const machine = await newMachine(context);
    machine.publish(tool);
    assert.match((await machine.run(tool.need, { SUNWARD_COMPILE_TOOLS: "1" })).stdout, /^cargo install/);
    assert.deepEqual(machine.requests, []);
  });
}

test("Node 20 is accepted, and 18 refused", async (context) => {
  const machine = await newMachine(context);
  const pretend = (version) =>
    machine.standIn("node", `exec "${process.execPath}" -e "Object.defineProperty(process.versions, 'node', { value: '${version}' }); $2"`);
  pretend("20.0.0");
  assert.equal((await machine.run("need_node")).code, 0);
  pretend("18.20.4");
  const { code, stdout, stderr } = await machine.run("need_node");
  assert.deepEqual([code, stdout], [1, ""]);
  assert.match(stderr, /Node.js 20 or later/);
});

test("Python 3.10 is accepted, and 3.9 refused", async (context) => {
  const machine = await newMachine(context);
  const python = execFileSync("python3", ["-c", "import sys; print(sys.executable)"], { encoding: "utf8" }).trim();
  const pretend = (minor) => machine.standIn("python3", `exec "${python}" -c "import sys; sys.version_info = (3, ${minor}, 0); $2"`);
  pretend(10);
  assert.equal((await machine.run("need_python_version")).code, 0);
  pretend(9);
  const { code, stderr } = await machine.run("need_python");
  assert.equal(code, 1);
  assert.match(stderr, /Python 3.10 or later/);
});

test("NO_COLOR reaches Trunk in a form that it accepts", async (context) => {
  const machine = await newMachine(context);
  const passedOn = async (value) => (await machine.run('echo "${NO_COLOR-unset}"', { NO_COLOR: value })).stdout;
  assert.deepEqual([await passedOn("1"), await passedOn("")], ["true\n", "unset\n"]);
});
