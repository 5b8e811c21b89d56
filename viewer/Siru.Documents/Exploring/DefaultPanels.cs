using System.Collections.Immutable;
using Siru.Documents.Models;
using Siru.Documents.Panels.Cobwebs;
using Siru.Documents.Panels.Distances;
using Siru.Documents.Panels.HeatMaps;
using Siru.Documents.Panels.PhaseLines;
using Siru.Documents.Panels.PhasePlanes;
using Siru.Documents.Panels.Portraits;
using Siru.Documents.Panels.Profiles;
using Siru.Documents.Panels.SlopeFields;
using Siru.Documents.Panels.TimeCurves;
using Siru.Documents.Scenes;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Exploring;

/// <summary>The panels that a scene shows without naming them.</summary>
internal static class DefaultPanels
{
    private const int MostCurves = 6;

    /// <summary>A scene's own panels or else its model's, with those that its data and its twin need.</summary>
    public static ImmutableList<PanelSpec> For(ModelScene scene, ModelInfo model)
    {
        var panels = WithData(scene, model);
        return scene.Twin is null || panels.Exists(panel => panel.IsAboutTwin)
            ? panels
            : panels.Add(DistancePanel.Kind.New(model, []));
    }

    /// <summary>The panels that a model asks for, or else those that suit its number of states.</summary>
    public static ImmutableList<PanelSpec> Of(ModelInfo model, bool isEndless = false)
    {
        if (model.Description.Panels.Count > 0)
        {
            return [.. model.Description.Panels.SelectMany(asked => ToSpecs(model, asked))];
        }

        if (model.Leading is { Kind: FamilyDescription.Types.Kind.State } family)
        {
            return OfStructured(model, family);
        }

        // The earlier steps that a map remembers would only repeat its curves.
        var own = model.IsMap ? model.States.Where(state => !state.EndsWith(')')) : model.States;
        var curves = TimeCurvesPanel.Kind.New(model, own.Take(MostCurves));
        return model.States.Count switch
        {
            // A slope field shows no jumps, no dates and no scrolling, and a phase line holds only while the rate keeps still.
            1 when !isEndless && model is { IsOneEquation: true, Origin: null, Description.HasEvents: false } =>
                model.Description.DependsOnTime
                    ? [SlopeFieldPanel.Kind.New(model, [])]
                    : [SlopeFieldPanel.Kind.New(model, []), PhaseLinePanel.Kind.New(model, [])],
            1 when CobwebPanel.Kind.Suits(model) => [CobwebPanel.Kind.New(model, []), curves],
            2 => [PhasePlanePanel.Kind.New(model, model.States), curves],
            3 or 4 => [PortraitPanel.Kind.New(model, model.States), curves],
            _ => [curves],
        };
    }

    /// <summary>A few groups are seen best as curves, and many as colours. Amounts also get their totals.</summary>
    private static ImmutableList<PanelSpec> OfStructured(ModelInfo model, Family family)
    {
        var compartments = model.Compartments.Take(MostCurves).ToList();
        var (all, own) = (TimeCurvesPanel.Kind.New(model, compartments), TimeCurvesPanel.Kind.New(model, [family.Name]));
        var (heat, profile) = (HeatMapPanel.Kind.New(model, [family.Name]), ProfilePanel.Kind.New(model, compartments));
        bool hasTotals = compartments.Count > 1 && model.HasFlows(family.Name);
        return family switch
        {
            { IsFew: true } => compartments.Count > 1 ? [all, own, profile] : [own, profile],
            { IsGrid: true } => hasTotals ? [heat, all, own] : [heat, own],
            _ => hasTotals ? [heat, all, profile] : [heat, profile, own],
        };
    }

    /// <summary>
    /// Adds a panel for the data if none would show them. Where the panels are left to the model, the data get the first, and
    /// the model's phase planes and portraits stay only if the data can be drawn in them.
    /// </summary>
    private static ImmutableList<PanelSpec> WithData(ModelScene scene, ModelInfo model)
    {
        var pairings = scene.Data is null ? [] : scene.Fit?.Observe ?? [];
        var observed = pairings.Select(pairing => pairing.Variable).Where(model.Has).Distinct().ToList();
        if (scene.Panels.IsEmpty)
        {
            return observed.Count == 0 ? Of(model, double.IsInfinity(scene.To ?? model.Description.EndTime)) :
            [
                TimeCurvesPanel.Kind.New(model, observed),
                .. Of(model).Where(panel =>
                    panel.Variables.TrueForAll(observed.Contains) ? panel is PhasePlaneSpec : panel is TimeCurvesSpec),
            ];
        }

        var plotted = scene.Panels.OfType<TimeCurvesSpec>().SelectMany(panel => panel.Variables);
        return observed.Except(plotted).ToList() is { Count: > 0 } unplotted
            ? scene.Panels.Insert(0, TimeCurvesPanel.Kind.New(model, unplotted))
            : scene.Panels;
    }

    /// <summary>A heat map shows one family, and what its statement says of the values goes to its colours.</summary>
    private static IEnumerable<PanelSpec> ToSpecs(ModelInfo model, PanelDescription asked) => ToSpec(model, asked) switch
    {
        HeatMapSpec heat => asked.Variables.Select(name =>
            heat with { Variables = [name], X = heat.X is { Log: false } ? heat.X : null, Y = null, Z = heat.Y }),
        ProfileSpec profile => [profile with { Variables = [.. asked.Variables] }],
        var panel => [panel],
    };

    private static PanelSpec ToSpec(ModelInfo model, PanelDescription asked)
    {
        if (model.IsMap && asked is { Kind: PanelDescription.Types.Kind.Phase, Variables: [RunPlan.Time, var state] })
        {
            return TimeCurvesPanel.Kind.New(model, [state]);
        }

        var kind = asked.Kind switch
        {
            PanelDescription.Types.Kind.Phase when asked.Variables[0] == RunPlan.Time => SlopeFieldPanel.Kind,
            PanelDescription.Types.Kind.Phase => PhasePlanePanel.Kind,
            PanelDescription.Types.Kind.Portrait => PortraitPanel.Kind,
            PanelDescription.Types.Kind.Profile => ProfilePanel.Kind,
            PanelDescription.Types.Kind.HeatMap => HeatMapPanel.Kind,
            _ => TimeCurvesPanel.Kind,
        };
        var panel = kind.New(model, asked.Variables) with { Title = asked.Title.Length > 0 ? asked.Title : null };
        foreach (var (index, axis) in asked.Axes.Take(3).Index())
        {
            Interval? range = axis.Range is { } given && (given.Low > 0 || !axis.Logarithmic)
                && new Interval(given.Low, given.High) is { IsProper: true } proper ? proper : null;
            panel = panel.WithAxis(index, _ => new(range, axis.Logarithmic));
        }

        return panel;
    }
}
