// Has AsyncAPI's own parser read `dtdl describe` of every model: node check.js DTDL CORPUS
// Run it in the repository's root, with the packages of package.json on NODE_PATH.
const assert = require("node:assert");
const { execFile } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { Parser } = require("@asyncapi/parser");
const { AvroSchemaParser } = require("@asyncapi/avro-schema-parser");

const [dtdl, corpus] = process.argv.slice(2);
const WARNING = 1;

// The parser compiles AsyncAPI's schema anew for each document, which takes most of its time.
function compileOnce() {
  const paths = [require.resolve("@stoplight/spectral-functions")];
  const ajv = require(require.resolve("ajv/dist/core", { paths })).default.prototype;
  const [compile, compiled] = [ajv.compile, new Map()];
  ajv.compile = function (schema, ...rest) {
    if (!schema.$id?.startsWith("http://asyncapi.com/")) return compile.call(this, schema, ...rest);
    if (!compiled.has(schema)) compiled.set(schema, compile.call(this, schema, ...rest));
    return compiled.get(schema);
  };
}

function modelsIn(folder, ...options) {
  const files = fs.readdirSync(folder, { recursive: true }).filter((it) => it.endsWith(".json"));
  return files.sort().map((file) => ({ file: path.join(folder, file), options }));
}

function* invocations() {
  const include = (folder) => `include = [${JSON.stringify(folder)}]`;
  const own = [include("tests/models/building"), "undefined_extensions = allow"];
  const [together, avro] = ['property_topic = "all/{action}"', 'payload_format = "Avro/1.11.0"'];
  for (const more of [[], ["open_enums"], [together], [avro], [together, avro]]) {
    yield* modelsIn("tests/models", ...own, ...more);
  }
  yield* modelsIn("macros/cli/tests/describe");
  yield { file: "tests/models/cooker.json", options: ["variants(Cleaning(method(heat(celsius), rinse(litres))))"] };
  if (!fs.existsSync(corpus)) return console.log(`there is no corpus at ${corpus}; set DTDL_CORPUS`);
  const [mqtt, grid, devices] = ["mqtt", "energy-grid", "plug-and-play"].map((it) => path.join(corpus, "models", it));
  yield* modelsIn(mqtt, include(mqtt));
  yield* modelsIn(grid, include(grid));
  yield* modelsIn(devices, `repository = ${JSON.stringify(devices)}`);
}

function run(...args) {
  return new Promise((resolve) =>
    execFile(dtdl, args, { maxBuffer: Infinity }, (error, stdout, stderr) => resolve({ error, stdout, stderr })),
  );
}

// The document, or null for a model that the macro refuses too.
async function describe({ file, options }) {
  const described = await run("describe", file, "--format=asyncapi", ...options.map((it) => `--option=${it}`));
  if (!described.error) return described.stdout;
  const expanded = await run("expand", file, ...options);
  assert(described.error.code === 1 && expanded.error?.code === 1, `${file}: ${described.stderr}`);
  return null;
}

async function main() {
  compileOnce();
  const parser = new Parser({ schemaParsers: [AvroSchemaParser()] });
  const faultsOf = async (text) => {
    const { document, diagnostics } = await parser.parse(text);
    const faults = diagnostics.filter((it) => it.severity <= WARNING);
    assert(document || faults.length);
    return faults.map((it) => `${it.path.join("/")}: ${it.message}`);
  };

  const all = [...invocations()];
  let [accepted, refused, last, next] = [0, 0, null, describe(all[0])];
  for (const [index, { file, options }] of all.entries()) {
    const text = await next;
    // The next model is described while this one is parsed.
    next = all[index + 1] && describe(all[index + 1]);
    if (text === null) {
      refused++;
      continue;
    }
    const faults = await faultsOf(text);
    if (faults.length) {
      console.error([`${file} with ${options.join(", ")}`, ...faults.slice(0, 5)].join("\n  "));
      process.exitCode = 1;
    } else {
      [accepted, last] = [accepted + 1, text];
    }
  }
  const broken = { ...JSON.parse(last), info: {} };
  assert((await faultsOf(JSON.stringify(broken))).length, "the parser accepts a broken document");
  console.log(`${accepted} of ${all.length - refused} documents accepted; the macro refuses ${refused} invocations`);
}

main();
