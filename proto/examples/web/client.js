// Streams a model by gRPC-Web, using only what a browser has. In proto/:
//
//     npm ci && npm run generate
//     node examples/web/client.js http://127.0.0.1:5080
//
// To call from a page, bundle this file and start the server with --allow-origin and the page's origin.

import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-web";
import { SolverService } from "./generated/siru/v1/solver_pb.js";

const baseUrl = globalThis.process?.argv[2] ?? "http://127.0.0.1:5080";
const solver = createClient(SolverService, createGrpcWebTransport({ baseUrl }));

const model = { source: { case: "text", value: "x' = -x\nx(0) = 1" } };
for await (const { content } of solver.simulate({ model, endTime: 2, sampleInterval: 1 })) {
  if (content.case === "chunk") {
    const { values } = content.value;
    for (let i = 0; i < values.length; i += 2) {
      console.log(`t = ${values[i]}, x = ${values[i + 1].toFixed(4)}`);
    }
  }
}

try {
  await solver.getModel({ name: "lorentz" });
} catch (error) {
  const { code, rawMessage } = ConnectError.from(error);
  console.log(`${Code[code]}: ${rawMessage}`);
}
