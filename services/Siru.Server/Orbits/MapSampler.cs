using Siru.Server.Requests;
using Siru.Server.Solving;
using Siru.V1;
using static Siru.Server.Requests.BadRequestException;

namespace Siru.Server.Orbits;

/// <summary>One SampleMap call.</summary>
internal sealed class MapSampler
{
    public const int MostIterates = 1000;
    public const long MostOperations = 1_000_000_000;

    private readonly ResolvedModel _model;
    private readonly SampleMapRequest _request;
    private readonly EvenSpacing _values;

    public MapSampler(ResolvedModel model, SampleMapRequest request)
    {
        (_model, _request) = (model, request);
        ThrowIf(!model.Model.IsMap, "model", "Only a map has this graph, and the model has rates.");
        ThrowIf(model.Model.States.Count > 1, "model",
            $"Only a map of one state has a graph, and this one has {model.Model.States.Count}.");
        ThrowIf(model.Model.Events.Any(when => when.Assignments.Count > 0), "model",
            "An event changes this map's state, so it has no one graph. Write the change into its formula, with if(...).");
        _values = new EvenSpacing(request.X, "x");
        if (request.X.Name.Length > 0)
        {
            model.StateOf(request.X.Name, "x.name");
        }

        ThrowIf(request.Iterate is < 0 or > MostIterates, "iterate", $"The map is applied from 1 to {MostIterates} times.");
        ThrowIf(!double.IsInteger(request.Time), "time", "A map goes in whole steps, so the time must be a whole number.");
        var most = Math.Min(Limits.FieldPoints, MostOperations / (Iterates * (model.OperationCount + 10L)));
        ThrowIf(_values.Count > most, "x.count", $"This graph is limited to {most} points.");
    }

    public bool IsBulk => _model.IsLarge || (long)_values.Count * Iterates > 50_000;

    private int Iterates => Math.Max(1, _request.Iterate);

    public SampleMapResponse Sample(CancellationToken cancellation)
    {
        var start = _model.SpanFor(_request.Preset).Start;
        var map = _model.Compiled.Field.Bind(_model.InputsFor(_request.Preset, _request.Values), start);
        var (response, state, time) = (new SampleMapResponse(), new double[1], _request.HasTime ? _request.Time : start);
        for (var point = 0; point < _values.Count; point++)
        {
            cancellation.ThrowIfCancellationRequested();
            response.X.Add(state[0] = _values[point]);
            for (var step = 0; step < Iterates && double.IsFinite(state[0]); step++)
            {
                map.Evaluate(time + step, state, state);
            }

            response.Next.Add(double.IsFinite(state[0]) ? state[0] : double.NaN);
        }

        return response;
    }
}
