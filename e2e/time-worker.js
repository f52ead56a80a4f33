// Times missions in the built worker, for benches/compare.py. Usage: [GAP=0.01] node time-worker.js SECONDS MISSION...

import { readFile } from "node:fs/promises";
import { launch, serve } from "./harness.js";

const [limit, ...files] = process.argv.slice(2);
const [site, browser] = await Promise.all([serve(), launch()]);
const page = await browser.newPage();
// A bad link keeps the page's own planner idle.
await page.goto(`${site.url}#idle`);

await page.evaluate(async ([time_limit_s, gap]) => {
  const linked = (id) => fetch(document.getElementById(id).href);
  const module = await WebAssembly.compileStreaming(linked("worker-module"));
  const boot = `\nself.onmessage = (event) => {
    const post = self.postMessage.bind(self);
    let wasm;
    self.postMessage = (reply) => post({ reply, bytes: wasm?.memory.buffer.byteLength });
    wasm = wasm_bindgen.initSync({ module: event.data });
  };`;
  const script = URL.createObjectURL(new Blob([await (await linked("worker-script")).text(), boot]));

  // Each mission has a fresh worker, so that the memory is its own.
  window.timeMission = async (mission) => {
    const worker = new Worker(script);
    const ask = (message, wanted) =>
      new Promise((resolve, reject) => {
        worker.onmessage = ({ data }) => wanted(data.reply) && resolve(data);
        worker.onerror = reject;
        worker.postMessage(message);
      });
    worker.postMessage(module);
    const request = { mission, options: { time_limit_s, gap, engine: "branch-and-price" }, question: { Schedule: [] } };
    // A search that ends by itself is repeated, so that the median is of a warm worker.
    const runs = [];
    do runs.push(await ask(request, (reply) => reply.Done));
    while (runs.length < 5 && runs[0].reply.Done.Ok.Schedule.solve_ms < 950 * time_limit_s);
    worker.terminate();
    const median = runs.sort((a, b) => a.reply.Done.Ok.Schedule.solve_ms - b.reply.Done.Ok.Schedule.solve_ms)[runs.length >> 1];
    return { plan: { objective: null, bound: null, ...median.reply.Done.Ok.Schedule }, peak_mb: median.bytes / 2 ** 20 };
  };
}, [Number(limit), Number(process.env.GAP ?? 0)]);

const results = [];
for (const file of files) {
  const json = await readFile(file, "utf8");
  results.push(await page.evaluate((text) => window.timeMission(JSON.parse(text)), json));
}
console.log(JSON.stringify(results, (_, value) => value ?? null));
await browser.close();
site.close();
