using Siru.Client;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Exploring;

/// <summary>Keeps fetched what a scene states under its title: R0 and the Lyapunov exponents.</summary>
internal sealed class Analysis
{
    private readonly Feed<EstimateLyapunovRequest> _lyapunov;

    public Analysis(SiruClient client, Workspace workspace)
    {
        R0 = new(workspace, client.ComputeR0Async);
        _lyapunov = workspace.AddFeed<EstimateLyapunovRequest>(async (request, cancellation) =>
        {
            await foreach (var estimate in client.EstimateLyapunovAsync(request, cancellation))
            {
                Lyapunov = estimate;
                workspace.NotifyChanged();
            }
        });
    }

    public Answer<ComputeR0Request, ComputeR0Response> R0 { get; }

    public EstimateLyapunovResponse? Lyapunov { get; private set; }

    public IEnumerable<SiruException> Failures => new[] { R0.Failure, _lyapunov.Failure }.OfType<SiruException>();

    public void Follow(ModelScene scene)
    {
        var (model, preset) = (scene.Model.ToReference(), scene.Preset ?? "");
        R0.Want(scene.R0 ? new() { Model = model, Preset = preset, Values = { scene.Values } } : null);
        _lyapunov.Want(scene.Lyapunov ? new() { Model = model, Preset = preset, Values = { scene.Values } } : null);
    }

    /// <summary>What R0 rests on, for the side.</summary>
    public IEnumerable<string> BasisOfR0()
    {
        if (R0.Last?.Response is not { HasR0: true } answer)
        {
            yield break;
        }

        var terms = answer.NewInfections.Select(term => Symbols.Equation(term.Replace("->", "→", StringComparison.Ordinal)));
        yield return $"New infections: {string.Join(", ", terms)}";
        if (answer.HasGrowthRate)
        {
            yield return $"Early growth rate: {Numerals.Short(answer.GrowthRate)}";
        }
    }

    /// <summary>The lines that state R0 and the Lyapunov exponents, if the scene asks for them.</summary>
    public IEnumerable<string> Statements(ModelScene scene)
    {
        if (scene.R0)
        {
            yield return R0.Last?.Response switch
            {
                null => "R₀ = …",
                { HasR0: true } answer =>
                    $"R₀ = {Numerals.Short(answer.R0)} (next generation). {string.Join(' ', answer.Warnings)}".TrimEnd(),
                var answer => string.Join(' ', answer.Notes.Concat(answer.Warnings)),
            };
        }

        if (scene.Lyapunov)
        {
            string exponents = string.Join(",  ", Lyapunov?.Exponents.Select(Exponent) ?? []);
            yield return Lyapunov is { Exponents.Count: 0, Notes.Count: > 0 }
                ? string.Join(' ', Lyapunov.Notes)
                : $"Lyapunov exponents: {exponents}{(_lyapunov.IsBusy ? " …" : "")}";
        }

        // Digits far below the largest exponent are only noise.
        string Exponent(double value) => Lyapunov!.Exponents.Max(Math.Abs) is > 0 and var largest
            ? Numerals.Tick(value, Math.Pow(10, Math.Floor(Math.Log10(largest)) - 3), largest)
            : "0";
    }
}
