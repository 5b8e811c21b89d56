using Siru.Numerics;
using Siru.Numerics.Orbits;
using Siru.Server.Analysis;
using Siru.Server.Requests;
using Siru.Server.Solving;
using Siru.V1;
using static Siru.Server.Requests.BadRequestException;
using Interval = Siru.Modeling.Interval;

namespace Siru.Server.Orbits;

/// <summary>Checks the requests for orbit diagrams and sections, and makes their streams.</summary>
internal static class OrbitRequests
{
    public const int MostOrbits = 20_000;
    public const int MostValues = 400_000;
    public const int MostRows = 10_000;
    public const int MostOperations = 200_000;

    private const int UsualColumns = 1000;
    private const int PilotColumns = 64;

    public static OrbitStream Diagram(ResolvedModel model, TraceOrbitDiagramRequest request, ParallelOptions parallel)
    {
        ThrowIf(request.RowCount is < 0 or > MostRows, "row_count", $"A diagram has at most {MostRows} rows.");
        var outputs = request.Variable.Length > 0 ? model.Expand([request.Variable], "variable") : [model.OutputsFor([])[0]];
        ThrowIf(outputs.Count != 1, "variable", $"A diagram shows one element, such as {outputs[0]}.");
        var (variable, settings) = (outputs[0], SettingsOf(model, request.Preset, request.Values, request.Solver, outputs));
        var values = ValuesOf(new SweepMembers(new MemberGrid { Axes = { AxisOf(model, request.Vary) } }, null), "vary.count");
        ThrowIf(request.FirstColumn < 0 || request.FirstColumn > values.Length, "first_column",
            $"The index must be from 0 to {values.Length}.");
        var sampling = Samplings.Read(request.Sampling, model.Model, variable);
        string[] varied = [request.Vary.Name];
        var window = request.Window is not null ? AnalysisEndpoint.RangeOf(request.Window, "window")
            : request.RowCount > 0 ? PilotWindow()
            : null;
        var orbits = SetOf(model, settings, varied, values, sampling with { Window = window });
        var header = HeaderOf(model, varied, outputs, orbits, sampling.Points);
        header.Description = Samplings.Describe(sampling.Kind, request.Sampling, variable);
        header.Window = window is null ? null : new() { Low = window.Low, High = window.High };
        return new OrbitStream(orbits, values, header) { Rows = request.RowCount, KeepsLostOrbits = false };

        Interval PilotWindow()
        {
            var count = Math.Min(PilotColumns, values.Length);
            double[] some = [.. Enumerable.Range(0, count).Select(i => values[i * (values.Length - 1) / Math.Max(1, count - 1)])];
            var pilot = SetOf(model, settings, varied, some, sampling with { Points = Math.Min(sampling.Points, 1000) });
            return WindowRound(pilot.Follow(0, count, parallel));
        }
    }

    public static OrbitStream Section(ResolvedModel model, TraceSectionRequest request)
    {
        List<string> outputs = ["t", .. model.OutputsFor(request.Outputs).Where(name => name != "t")];
        var settings = SettingsOf(model, request.Preset, request.Values, request.Solver, outputs);
        var starts = request.StartsCase == TraceSectionRequest.StartsOneofCase.None
            ? null
            : new SweepMembers(request.Grid, request.List);
        var (varied, values) = (starts?.Names ?? [], starts is null ? [] : ValuesOf(starts, "starts"));
        var sampling = Samplings.Read(request.Sampling, model.Model, variable: null);
        ThrowIf((long)sampling.Points * outputs.Count > MostValues, "sampling.point_count",
            $"With these outputs an orbit has at most {MostValues / outputs.Count} points. Ask for fewer of either.");
        var orbits = SetOf(model, settings, varied, values, sampling);
        ThrowIf(request.FirstOrbit < 0 || request.FirstOrbit > orbits.Count, "first_orbit",
            $"The index must be from 0 to {orbits.Count}.");
        var header = HeaderOf(model, varied, outputs, orbits, sampling.Points);
        header.Description = Samplings.Describe(sampling.Kind, request.Sampling, variable: null);
        return new OrbitStream(orbits, values, header) { KeepsLostOrbits = true };
    }

    private static RunSettings SettingsOf(
        ResolvedModel model,
        string preset,
        IDictionary<string, double> values,
        SolverSettings? solver,
        IReadOnlyList<string> outputs)
    {
        ThrowIf(model.OperationCount > MostOperations, "model",
            $"Orbits are followed for at most {MostOperations} operations, and the model has {model.OperationCount}.");
        var (start, end) = model.SpanFor(preset);
        return new RunSettings
        {
            Inputs = model.InputsFor(preset, values),
            Start = start,
            End = end,
            Outputs = outputs,
            Options = solver.ToOptions(),
        };
    }

    private static GridAxis AxisOf(ResolvedModel model, GridAxis given)
    {
        var axis = given.Clone();
        axis.Count = axis is { Count: 0, Values.Count: 0 } ? UsualColumns : axis.Count;
        if (axis is { Low: 0, High: 0, Values.Count: 0 } && model.Model.FindInput(axis.Name) is { } input)
        {
            var parameters = model.Model.Parameters;
            (axis.Low, axis.High) =
                (input < parameters.Count ? parameters[input].Range : model.Model.States[input - parameters.Count].Range)
                ?? throw new BadRequestException("vary", $"Give a range for '{axis.Name}'.");
        }

        return axis;
    }

    private static double[] ValuesOf(SweepMembers members, string field)
    {
        ThrowIf(members.Count > MostOrbits, field, $"One call follows at most {MostOrbits} orbits.");
        ThrowIf(members.Count * members.Names.Count > MostValues, field,
            $"The orbits differ in at most {MostValues} values in all.");
        var values = new double[members.Count * members.Names.Count];
        members.Fill(0, values);
        return values;
    }

    // The solver's complaints are about a run's fields, and these requests have others.
    private static OrbitSet SetOf(
        ResolvedModel model,
        RunSettings settings,
        IReadOnlyList<string> varied,
        double[] values,
        Numerics.Orbits.OrbitSampling sampling)
    {
        var inputs = varied.SelectMany((name, source) => model.InputsNamed(name).Select(input => (input, source))).ToList();
        var count = varied.Count == 0 ? 0 : values.Length / varied.Count;
        ThrowIf((long)count * inputs.Count > 10 * MostValues, "vary",
            "A family of this size can be varied for fewer orbits only.");
        try
        {
            return new OrbitSet(
                model.Compiled,
                settings,
                inputs.ConvertAll(each => each.input),
                [.. Enumerable.Range(0, count).SelectMany(i => inputs.Select(each => values[(i * varied.Count) + each.source]))],
                sampling);
        }
        catch (InvalidRunException refusal) when (FieldOf(refusal.Setting) is { } field)
        {
            throw new BadRequestException(field, refusal.Message);
        }

        static string? FieldOf(string setting) => setting switch
        {
            "Transient" or "Duration" or "Period" => $"sampling.{setting.ToLowerInvariant()}",
            nameof(EnsemblePlan.Varied) => "vary",
            _ => null,
        };
    }

    private static OrbitHeader HeaderOf(
        ResolvedModel model, IReadOnlyList<string> varied, IReadOnlyList<string> outputs, OrbitSet orbits, int points) => new()
        {
            Varied = { varied.Select(model.NameOfVaried) },
            Outputs = { outputs },
            OrbitCount = orbits.Count,
            PointCount = points,
            Transient = orbits.Transient,
            Duration = orbits.Duration,
            Warnings =
            {
                model.Warnings.Select(ModelDescriptions.Describe),
                model.DriftNotes.Select(note => ModelDescriptions.Describe(new(Modeling.Severity.Warning, 1, 1, 1, note))),
            },
        };

    // An orbit that is on its way to infinity, but has not yet overflowed, must not squash the others.
    private static Interval WindowRound(Numerics.Orbits.Orbit[] pilot)
    {
        var ranges = pilot.Where(orbit => orbit is { Points.Length: > 0, Fate: < Numerics.Orbits.OrbitFate.Escaped })
            .Select(orbit => (Low: orbit.Points.Min(), High: orbit.Points.Max(), Size: orbit.Points.Max(Math.Abs)))
            .Where(range => range.Size < 1e90).OrderBy(range => range.Size).ToList();
        if (ranges.Count == 0)
        {
            return new Interval(0, 1);
        }

        var usual = ranges[ranges.Count / 2].Size;
        ranges.RemoveAll(range => range.Size > 1e9 * Math.Max(usual, 1));
        var (low, high) = (ranges.Min(range => range.Low), ranges.Max(range => range.High));
        var margin = high - low > 1e-9 * ranges[^1].Size ? 0.04 * (high - low) : 0.1 * Math.Max(ranges[^1].Size, 1e-9);
        return new Interval(low - margin, high + margin);
    }
}
