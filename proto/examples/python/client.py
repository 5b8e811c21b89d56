r"""Streams a typed model from a Siru server, cancels it, and runs a forecast.

In proto/, make the stubs once, then run it:

    protoc --python_out=examples/python --grpc_out=examples/python \
        --plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin siru/v1/*.proto
    python3 examples/python/client.py 127.0.0.1:5080 CASES.csv POPULATION

CASES.csv has the columns date and cumulative, as `siru data` writes them.
"""

import csv
import math
import sys

import grpc
from siru.v1 import forecast_pb2, forecast_pb2_grpc
from siru.v1 import model_pb2, solver_pb2, solver_pb2_grpc

OSCILLATOR = """
param k = 1
x' = v
v' = -k x
x(0) = 1
v(0) = 0
"""


def rows(stream):
    """Each sample of a run, as a dict from column name to value."""
    for message in stream:
        if message.HasField("header"):
            columns = message.header.columns
        elif message.HasField("chunk"):
            values = message.chunk.values
            for start in range(0, len(values), len(columns)):
                yield dict(zip(columns, values[start:start + len(columns)]))
        elif message.summary.outcome > model_pb2.RUN_OUTCOME_STOPPED:
            raise ArithmeticError(message.summary.message)


def simulate(channel):
    stream = solver_pb2_grpc.SolverServiceStub(channel).Simulate(
        solver_pb2.SimulateRequest(
            model={"text": OSCILLATOR},
            values={"k": 4},
            end_time=math.inf,
            sample_interval=0.5,
        )
    )
    for row in rows(stream):
        print(f"t = {row['t']:.1f}, x = {row['x']:.4f}")
        if row["t"] >= 2:
            break
    stream.cancel()  # The run has no end, so this is what stops the solver.


def forecast(channel, path, population):
    with open(path, newline="") as file:
        cases = [
            {"date": row["date"], "cumulative": float(row["cumulative"])}
            for row in csv.DictReader(file)
            if row["cumulative"]
        ]
    request = forecast_pb2.ForecastRequest(cases=cases, population=population)
    stub = forecast_pb2_grpc.ForecastServiceStub(channel)
    *_, last = stub.Forecast(request)  # Progress comes first.
    day = last.result.forecast[-1]
    print(f"{day.date}: {day.cumulative:.0f} cases", end=" ")
    print(f"({day.low:.0f} to {day.high:.0f})")


def main(address, path, population):
    no_proxy = [("grpc.enable_http_proxy", 0)]
    with grpc.insecure_channel(address, no_proxy) as channel:
        simulate(channel)
        forecast(channel, path, float(population))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
