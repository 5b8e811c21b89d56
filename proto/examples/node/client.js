// Streams a typed model from a Siru server, cancels it, and runs a forecast. In proto/:
//
//     npm ci
//     node examples/node/client.js 127.0.0.1:5080 CASES.csv POPULATION
//
// CASES.csv starts with the columns date and cumulative, as `siru data` writes them.

import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const oscillator = `
param k = 1
x' = v
v' = -k x
x(0) = 1
v(0) = 0
`;

const definition = await protoLoader.load(["siru/v1/solver.proto", "siru/v1/forecast.proto"], {
  includeDirs: [fileURLToPath(new URL("../..", import.meta.url))],
  enums: String,
  longs: Number,
  defaults: true,
});
const { SolverService, ForecastService } = grpc.loadPackageDefinition(definition).siru.v1;
const connect = (Service, address) => new Service(address, grpc.credentials.createInsecure(), { "grpc.enable_http_proxy": 0 });

/** Each sample of a run, as an object from column name to value. */
async function* rows(stream) {
  let columns;
  for await (const { header, chunk, summary } of stream) {
    columns ??= header.columns;
    for (let start = 0; start < (chunk?.values.length ?? 0); start += columns.length) {
      yield Object.fromEntries(columns.map((name, i) => [name, chunk.values[start + i]]));
    }
    if (summary && !["RUN_OUTCOME_COMPLETED", "RUN_OUTCOME_STOPPED"].includes(summary.outcome)) {
      throw new Error(summary.message);
    }
  }
}

async function simulate(address) {
  const solver = connect(SolverService, address);
  const stream = solver.simulate({ model: { text: oscillator }, values: { k: 4 }, endTime: Infinity, sampleInterval: 0.5 });
  for await (const { t, x } of rows(stream)) {
    console.log(`t = ${t.toFixed(1)}, x = ${x.toFixed(4)}`);
    if (t >= 2) break;
  }
  stream.on("error", () => {}).cancel(); // The run has no end, so this is what stops the solver.
  solver.close();
}

async function forecast(address, path, population) {
  const lines = (await readFile(path, "utf8")).trim().split(/\r?\n/).slice(1);
  const cases = lines
    .map((line) => line.split(","))
    .filter(([, cumulative]) => cumulative)
    .map(([date, cumulative]) => ({ date, cumulative: Number(cumulative) }));
  const forecaster = connect(ForecastService, address);
  const messages = await forecaster.forecast({ cases, population }).toArray(); // Progress comes first.
  const day = messages.at(-1).result.forecast.at(-1);
  console.log(`${day.date}: ${day.cumulative.toFixed()} cases (${day.low.toFixed()} to ${day.high.toFixed()})`);
  forecaster.close();
}

const [address, path, population] = process.argv.slice(2);
await simulate(address);
await forecast(address, path, Number(population));
