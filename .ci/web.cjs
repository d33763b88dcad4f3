// The checks that `.ci/web` runs. Usage: node web.cjs FOLDER_FOR_PICTURES

const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const readline = require("node:readline");
const { chromium } = require("playwright-core");
const { PNG } = require("pngjs");

const pictures = process.argv[2];
const asset = (name) => path.join(__dirname, "..", "assets", name);
const PATIENCE = 300_000;
// The part of the window that the panels leave to the model.
const MIDDLE = { x: 290, y: 40, width: 420, height: 420 };
const OPEN_FILES = [40, 11];
const OPEN_FOLDER = [125, 11];
const EXPORT = [205, 11];
const EXPORT_ALL = [235, 36];

/** Runs the command that users run, and gives the address that it prints. */
async function serve(server) {
  for await (const line of readline.createInterface({ input: server.stdout })) {
    console.log(line);
    const address = line.match(/http:\S+/);
    if (address) return address[0];
  }
  throw new Error("the page was not built");
}

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const paths = process.env.PATH.split(path.delimiter).flatMap((folder) => names.map((name) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? paths.find((file) => fs.existsSync(file));
  assert(found, "install Chromium, or name it in CHROMIUM");
  return found;
}

/** The share of pixels for which the test holds. It gets the index of each one's red. */
function share(picture, test) {
  let count = 0;
  for (let at = 0; at < picture.data.length; at += 4) count += test(at) ? 1 : 0;
  return count / (picture.data.length / 4);
}
const distance = (a, at, b, other) => Math.max(...[0, 1, 2].map((i) => Math.abs(a.data[at + i] - b.data[other + i])));
const difference = (a, b) => share(a, (at) => distance(a, at, b, at) > 24);
const drawn = (picture) => share(picture, (at) => distance(picture, at, picture, 0) > 24);

class Viewer {
  errors = [];
  requests = [];

  static async open(browser, address) {
    const viewer = new Viewer();
    viewer.page = await browser.newPage({ viewport: { width: 1000, height: 600 } });
    viewer.page.setDefaultTimeout(PATIENCE);
    viewer.page.on("pageerror", (error) => viewer.errors.push(error.message));
    viewer.page.on("request", (request) => viewer.requests.push(request));
    // Bevy writes all of its log with `console.log`.
    viewer.page.on("console", (message) => {
      const text = message.text();
      if (message.type() === "error" || /^%cERROR|GL_INVALID/.test(text)) viewer.errors.push(text);
    });
    await viewer.page.goto(address);
    return viewer;
  }

  async until(state, text) {
    const isSo = ([state, text]) => document.body.dataset.state === "stopped" ||
      (document.body.dataset.state === state && document.getElementById("status").textContent.includes(text));
    await this.page.waitForFunction(isSo, [state, text], { polling: 200 });
    assert.equal(await this.page.getAttribute("body", "data-state"), state, await this.page.textContent("#status"));
  }

  frames(count) {
    return this.page.evaluate(async (count) => {
      while (count--) await new Promise(requestAnimationFrame);
    }, count);
  }

  /** Saves the whole window, and gives a part of it. */
  async look(name, part = MIDDLE) {
    await this.frames(4);
    const whole = PNG.sync.read(await this.page.screenshot({ path: path.join(pictures, `${name}.png`) }));
    const picture = new PNG({ width: part.width, height: part.height });
    PNG.bitblt(whole, picture, part.x, part.y, part.width, part.height, 0, 0);
    return picture;
  }

  async click([x, y]) {
    await this.page.mouse.move(x, y);
    await this.frames(2);
    await this.page.mouse.click(x, y);
    await this.frames(3);
  }

  async choose(button, files) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.click(button)]);
    await chooser.setFiles(files);
  }

  async drop(files) {
    const devtools = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files, dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await devtools.send("Input.dispatchDragEvent", { type, x: 500, y: 300, data });
    }
  }
}

async function checkAll(browser, address, check) {
  const viewer = await Viewer.open(browser, address);
  let showcase;
  await check("the showcase draws", async () => {
    await viewer.until("shown", "hero.mdl");
    await viewer.frames(4);
    showcase = await viewer.look("showcase");
    assert(drawn(showcase) > 0.15, `only ${drawn(showcase)} of the picture differs from its corner`);
  });
  await check("the showcase moves", async () => {
    assert(difference(showcase, await viewer.look("showcase-later")) > 0.002);
  });
  const downloads = viewer.requests.length;
  await check("a model given to the file chooser draws", async () => {
    await viewer.choose(OPEN_FILES, [asset("goldsrc/robot.mdl")]);
    await viewer.until("shown", "robot.mdl");
    const robot = await viewer.look("chosen");
    assert(drawn(robot) > 0.05 && difference(robot, showcase) > 0.1);
  });
  await check("it exports as glTF", async () => {
    await viewer.click(EXPORT);
    const [download] = await Promise.all([viewer.page.waitForEvent("download"), viewer.click(EXPORT_ALL)]);
    assert.equal(download.suggestedFilename(), "robot.glb");
    assert.equal(fs.readFileSync(await download.path()).toString("latin1", 0, 4), "glTF");
  });
  await check("a folder given to the chooser draws", async () => {
    await viewer.choose(OPEN_FOLDER, asset("quake"));
    await viewer.until("shown", "imp.mdl");
    assert(drawn(await viewer.look("folder")) > 0.05);
  });
  await check("a dropped folder draws", async () => {
    await viewer.drop([asset("source")]);
    await viewer.until("shown", "sign.mdl");
    assert(drawn(await viewer.look("dropped")) > 0.05);
  });
  await check("the console has no error", async () => assert.deepEqual(viewer.errors, []));

  const robot = fs.readFileSync(asset("goldsrc/robot.mdl"));
  const file = (buffer) => [{ name: "cut.mdl", mimeType: "application/octet-stream", buffer }];
  const BOTTOM = { x: 290, y: 480, width: 420, height: 100 };
  const red = ({ data }) => share({ data }, (at) => data[at] > 150 && data[at] > 2 * data[at + 1] && data[at + 2] > 60 && data[at] > 2 * data[at + 2]);
  await check("a broken file shows its error", async () => {
    await viewer.choose(OPEN_FILES, file(robot.subarray(0, 400)));
    await viewer.until("failed", "cut.mdl");
    assert(red(await viewer.look("broken", BOTTOM)) > 0.002);
  });
  await check("the error goes when the file is mended", async () => {
    await viewer.choose(OPEN_FILES, file(robot));
    await viewer.until("shown", "cut.mdl");
    assert.equal(red(await viewer.look("mended", BOTTOM)), 0);
  });
  await check("nothing leaves the browser", async () => {
    const sent = viewer.requests.slice(downloads).map((request) => request.url());
    assert.deepEqual(sent.filter((url) => !url.startsWith("blob:")), []);
  });
  await viewer.page.close();

  await check("a module loads over HTTP", async () => {
    const linked = await Viewer.open(browser, `${address}?path=showcase/shrine.mod`);
    await linked.until("shown", "shrine.mod");
    await linked.frames(4);
    assert(drawn(await linked.look("http")) > 0.15);
    // A companion may have any of several names, and the browser reports each that is not there.
    assert.deepEqual(linked.errors.filter((text) => !text.includes("status of 404")), []);
  });
}

async function main(server) {
  const address = await serve(server);
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"],
  });
  const count = { passed: 0, failed: 0 };
  await checkAll(browser, address, async (name, check) => {
    const failure = await check().then(() => null, (error) => error.message);
    console.log(failure === null ? `ok      ${name}` : `FAILED  ${name}: ${failure}`);
    count[failure === null ? "passed" : "failed"] += 1;
  }).finally(() => browser.close());
  console.log(`The pictures are in ${pictures}.\n${count.passed} passed, ${count.failed} failed`);
  return count.failed;
}

const script = path.join(__dirname, "..", "web", "serve.py");
const server = spawn("python3", [script, "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
main(server).finally(() => server.kill()).then((failed) => process.exit(failed ? 1 : 0));
