using Siru.CaseData;
using Siru.Documents.Controls;
using Siru.Documents.Data;
using Siru.Documents.DataFiles;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Fitting;

/// <summary>The side controls that lay data over a model and fit it to them.</summary>
internal sealed class FitControls(PlannedWorkspace workspace, Overlay overlay, RunPlan plan)
{
    private static readonly (FitLoss? Value, string Name)[] Losses =
    [
        (null, "Least squares"), (FitLoss.Mad, "Absolute deviation"), (FitLoss.Poisson, "Poisson"),
        (FitLoss.NegativeBinomial, "Negative binomial"),
    ];

    private static readonly (FitMethod? Value, string Name)[] Methods = [(null, "Global"), (FitMethod.MonteCarlo, "Monte Carlo")];

    private readonly ModelInfo _model = plan.Model;
    private readonly FitSpec _spec = plan.Scene.Fit ?? new();

    /// <summary>The way to open data, for a scene that has none.</summary>
    public IEnumerable<Section> Offer() => plan.Scene.Data is not null ? [] :
    [
        new("Data",
        [
            new FileButton("Lay a file over the model…", overlay.Open),
            new Picker("", "Lay a sample over it", () =>
                [.. Sample.All.Select(each => new Choice(each.Title, () => overlay.Open(each.Location)))]),
        ]),
    ];

    /// <summary>The controls of a scene that has data.</summary>
    public IEnumerable<Section> Sections()
    {
        if (plan.Scene.Data is not { } data)
        {
            return [];
        }

        var reading =
            new ReadingControls(overlay.File, data, changed => workspace.Update(scene => scene with { Data = changed }));
        var fitter = overlay.Fitter;
        return
        [
            new("Data",
            [
                .. reading.Usual(readsCounts: false),
                .. _spec.Observe.Select(
                    (pairing, index) => new Picker(_model.Symbol(pairing.Variable), pairing.Data, () => PairingMenu(index))),
                new Picker("Free", _spec.Free.IsEmpty ? "Choose…" : string.Join(", ", _spec.Free.Keys.Select(Symbol)), FreeMenu),
                new Buttons(
                    fitter.IsRunning ? new("Stop", fitter.Stop) : new("Fit", overlay.Series.Count > 0 ? fitter.Start : null),
                    new("Remove", () => workspace.Update(scene => scene with { Data = null, Fit = null }))),
            ],
            StartsOpen: true),
            new("More about the data", [.. Details(), .. reading.All(readsCounts: false)]),
        ];
    }

    private IEnumerable<Setting> Details()
    {
        foreach (var (index, pairing) in _spec.Observe.Index())
        {
            yield return new Entry($"{_model.Symbol(pairing.Variable)} =", pairing.Data, text =>
            {
                Replace(index, pairing with { Data = text.Trim().Length > 0 ? text.Trim() : pairing.Data });
                return text.Trim().Length > 0;
            });
        }

        foreach (var (name, range) in _spec.Free)
        {
            yield return Bounds(name, range) with { Hint = "bounds" };
        }

        if (overlay.Placement is { } place)
        {
            yield return Time("From", _spec.From, (spec, moment) => spec with { From = moment }) with
            {
                Placeholder = place.From.ToString(),
                Hint = "the run's start",
            };
            yield return Time("Until", _spec.Until, (spec, moment) => spec with { Until = moment }) with
            {
                Placeholder = "the last row",
            };
        }

        yield return Pick("Loss", Losses, _spec.Loss, (spec, loss) => spec with { Loss = loss });
        yield return Pick("Search", Methods, _spec.Method, (spec, method) => spec with { Method = method });
    }

    private Entry Bounds(string name, Interval range) => Entry.Optional<ValueSpan>(
        Symbol(name),
        new(range.Low, range.High),
        text => ValueSpan.Parse(text) is var (low, high) && new Interval(low, high).IsProper ? new(low, high) : null,
        typed => SetFree(name, typed is var (low, high) ? new(low, high) : RangeOf(name)));

    private Entry Time(string name, Moment? moment, Func<FitSpec, Moment?, FitSpec> set) => Entry.Optional(
        name,
        moment,
        text => Moment.Parse(text, overlay.Placement?.HasDates == true),
        typed => Change(spec => set(spec, typed)));

    private Picker Pick<T>(string name, (T Value, string Name)[] options, T current, Func<FitSpec, T, FitSpec> set)
    {
        string shown = options.FirstOrDefault(option => Equals(option.Value, current), options[0]).Name;
        return new(name, shown, () =>
            [.. options.Select(
                option => new Choice(option.Name, () => Change(spec => set(spec, option.Value)), option.Name == shown))]);
    }

    private List<Choice> PairingMenu(int index)
    {
        var pairing = _spec.Observe[index];
        var columns = overlay.File.Columns;
        string spare = _model.Outputs.Except(_spec.Observe.Select(each => each.Variable)).FirstOrDefault(pairing.Variable);
        return
        [
            .. ReadingControls.Menu(columns, pairing.Data, column => Replace(index, pairing with { Data = column })),
            Choice.Separator,
            new("Lay it over")
            {
                Children = ReadingControls.Menu(
                    _model.Outputs, pairing.Variable, name => Replace(index, pairing with { Variable = name })),
            },
            new("Add another column")
            {
                Children = _spec.Observe.Count == FitSpec.MostPairs ? []
                    : ReadingControls.Menu(
                        columns, null, column => Change(spec => spec with { Observe = spec.Observe.Add(new(spare, column)) })),
            },
            new("Remove", _spec.Observe.Count > 1 ? Remove : null),
        ];

        void Remove() => Change(spec => spec with { Observe = spec.Observe.Remove(pairing) });
    }

    private List<Choice> FreeMenu() =>
    [
        .. from input in _model.Inputs
           let name = input.Name
           let isFree = _spec.Free.ContainsKey(name)
           select new Choice($"{Symbol(name)}\t{input.Label}", () => SetFree(name, isFree ? null : RangeOf(name)), isFree),
    ];

    /// <summary>The range that the model gives a value, or else one that reaches well beyond where it stands.</summary>
    private Interval RangeOf(string name)
    {
        double value = plan.ValueOf(name), reach = double.IsNormal(value) ? Ticks.RoundStep(5 * Math.Abs(value)) : 1;
        var input = _model.Parameters.Concat(_model.Description.States).FirstOrDefault(each => each.Name == name);
        return input?.Range is { } given ? new(given.Low, given.High) : new(value < 0 ? -reach : 0, reach);
    }

    private string Symbol(string name) => _model.Symbol(name) + (_model.IsState(name) ? "(0)" : "");

    /// <summary>Frees a value within a range, or with null fixes it again.</summary>
    private void SetFree(string name, Interval? range) =>
        Change(spec => spec with { Free = range is { } bounds ? spec.Free.SetItem(name, bounds) : spec.Free.Remove(name) });

    private void Replace(int index, Pairing pairing) =>
        Change(spec => index < spec.Observe.Count ? spec with { Observe = spec.Observe.SetItem(index, pairing) } : spec);

    private void Change(Func<FitSpec, FitSpec> change) =>
        workspace.Update(scene => scene with { Fit = change(scene.Fit ?? new()) });
}
