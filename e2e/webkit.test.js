// Playwright drives only its own build of WebKit, so WebKitGTK is driven by the W3C WebDriver protocol.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createServer } from "node:net";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { classOf, FLORIPASAT, onPath, serve } from "./harness.js";

const [driver, xvfb] = [onPath("WebKitWebDriver"), onPath("xvfb-run")];

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Tries until `attempt` gives something, for up to 90 s. */
async function until(what, attempt) {
  let failure;
  for (const end = Date.now() + 90_000; Date.now() < end; await pause(100)) {
    const result = await attempt().catch((error) => void (failure = error));
    if (result) return result;
  }
  throw new Error(`Waited in vain for ${what}`, { cause: failure });
}

/** Returns the function that sends a command to the session. */
async function start(context) {
  const port = await freePort();
  // Its sandbox needs namespaces that containers lack.
  const env = { ...process.env, WEBKIT_DISABLE_SANDBOX_THIS_IS_DANGEROUS: "1", WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
  const child = spawn(xvfb, ["-a", "-s", "-screen 0 1440x1000x24", driver, `--port=${port}`], { env, detached: true, stdio: "ignore" });
  context.after(() => process.kill(-child.pid));
  const send = async (path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, body && { method: "POST", body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  };
  await until("the driver", () => send("status"));
  const { sessionId } = await send("session", { capabilities: {} });
  return (path, body = {}) => send(`session/${sessionId}/${path}`, body);
}

test("WebKit plans, edits, keeps the mission, makes a budget and marks a class", { skip: !(driver && xvfb) && "WebKitGTK's driver is not installed" }, async (context) => {
  const [site, send] = [await serve(), await start(context)];
  context.after(site.close);
  const run = (script, ...args) => send("execute/sync", { script: `return (${script})(...arguments)`, args });
  const shows = (text) => until(text, () => run((wanted) => document.body.innerText.includes(wanted), text));
  const find = async (using, value) => `element/${Object.values(await until(value, () => send("element", { using, value })))[0]}`;
  const press = async (name) => send(`${await find("xpath", `//button[@aria-label="${name}" or normalize-space()="${name}"]`)}/click`);
  const enter = async (label, text) => {
    const box = await find("css selector", `[aria-label="${label}"]`);
    await run((name) => document.querySelector(`[aria-label="${name}"]`).select(), label);
    await send(`${box}/value`, { text });
  };

  await send("window/rect", { width: 1440, height: 900 });
  await send("url", { url: site.url + FLORIPASAT });
  await shows("value 1,542");
  await enter("Task 1 value", "13");
  await shows("value 1,566");
  assert.ok(await run(() => document.querySelector("[data-testid=timeline]").toDataURL().length > 10_000));
  await send("url", { url: `${site.url}index.html` });
  await shows("value 1,566");

  await press("New mission");
  assert.match(await run(() => getComputedStyle(document.querySelector("dialog[open]")).backgroundColor), /^rgb\(/);
  await press("Create");
  await shows("Closes, with");

  const { link, sheet } = classOf(site.url, 3);
  await send("url", { url: link });
  await shows("Earn more with a lighter bus.");
  await run((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, sheet);
  await shows("3 links marked, 2 valid.");
});
