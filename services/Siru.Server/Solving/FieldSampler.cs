using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Solving;

/// <summary>One SampleField call.</summary>
internal sealed class FieldSampler
{
    private readonly ResolvedModel _model;
    private readonly SampleFieldRequest _request;
    private readonly (int? State, EvenSpacing Values) _x;
    private readonly (int State, EvenSpacing Values) _y;

    public FieldSampler(ResolvedModel model, SampleFieldRequest request)
    {
        (_model, _request) = (model, request);
        model.RequireRates("A field needs", "Its orbits leap from point to point, and follow no arrows.");
        _x = request.X?.Name == "t" ? (null, new EvenSpacing(request.X, "x")) : Axis(request.X, "x");
        _y = Axis(request.Y, "y");
        BadRequestException.ThrowIf(_x.State == _y.State, "y.name", "The two axes must be different states.");
        BadRequestException.ThrowIf(
            Points > Limits.FieldPoints, "x.count", $"The grid is over the limit of {Limits.FieldPoints} points.");
        BadRequestException.ThrowIf(
            Points * model.OperationCount > Limits.FieldOperations,
            "x.count",
            $"For a model of this size the grid is over the limit of {Limits.FieldOperations / model.OperationCount} points.");
        BadRequestException.ThrowIf(!double.IsFinite(request.Time), "time", "The time must be a finite number.");
    }

    public bool IsBulk => _model.IsLarge || Points > 10_000;

    private long Points => (long)_x.Values.Count * _y.Values.Count;

    public SampleFieldResponse Sample(CancellationToken cancellation)
    {
        var start = _model.SpanFor(_request.Preset).Start;
        var time = _request.HasTime ? _request.Time : start;
        var inputs = _model.InputsFor(_request.Preset, _request.Values);
        var field = _model.Compiled.Field.Bind(inputs, start);
        var state = inputs.Resolve(start)[_model.Model.Parameters.Count..];
        var rates = new double[state.Length];
        var response = new SampleFieldResponse();
        for (var point = 0; point < Points; point++)
        {
            cancellation.ThrowIfCancellationRequested();
            var across = _x.Values[point % _x.Values.Count];
            state[_y.State] = _y.Values[point / _x.Values.Count];
            (_x.State is { } x ? ref state[x] : ref time) = across;
            field.Evaluate(time, state, rates);
            response.XRates.Add(_x.State is null ? 1 : rates[_x.State.Value]);
            response.YRates.Add(rates[_y.State]);
        }

        return response;
    }

    private (int State, EvenSpacing Values) Axis(GridAxis? axis, string field)
    {
        var values = new EvenSpacing(axis, field);
        return (_model.StateOf(axis!.Name, $"{field}.name"), values);
    }
}
