using Siru.Documents.Models;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.TimeCurves;

/// <summary>What stands for a whole family among its curves.</summary>
internal enum Summary
{
    Total,
    Mean,
    None,
}

/// <summary>One of a time panel's curves, in every run.</summary>
/// <param name="Column">Its column in a run.</param>
/// <param name="Label">Its entry in the legend; empty for one of many.</param>
/// <param name="Ink">Its colour.</param>
/// <param name="IsThin">Whether it stays behind the others.</param>
internal sealed record TimeCurve(string Column, string Label, Ink Ink, bool IsThin = false);

/// <summary>Chooses the curves of a time panel's variables. A family is its elements, and their total or mean.</summary>
internal sealed class FamilyCurves
{
    /// <summary>More curves than this would only be a smear.</summary>
    private const int MostCurves = 24;

    private readonly RunPlan _plan;
    private readonly List<Family> _families;

    public FamilyCurves(RunPlan plan, TimeCurvesSpec spec, bool hasSeveralRuns)
    {
        _plan = plan;
        _families = [.. spec.Variables.Select(plan.Model.FamilyNamed).OfType<Family>()];
        bool areFew = _families.TrueForAll(family => family.IsFew);
        bool areAmounts = _families.TrueForAll(family => plan.Model.HasFlows(family.Name));

        // The total of many would flatten them, so either it stands alone or their mean stands for it.
        HasElements = spec.Elements
            ?? (spec.Summary == Summary.None || !(areAmounts && (hasSeveralRuns || (!areFew && spec.Variables.Count > 1))));
        Summary = spec.Summary ?? (areFew || !HasElements ? Summary.Total : Summary.Mean);
        Curves = [.. spec.Variables.SelectMany(name => plan.Model.FamilyNamed(name) is { } family
            ? Of(family, isAlone: spec.Variables.Count == 1)
            : [new(name, plan.Model.Caption(name), plan.Inks[name])]).OrderBy(curve => !curve.IsThin)];
    }

    public bool HasElements { get; }

    public Summary Summary { get; }

    public bool HasFamilies => _families.Count > 0;

    /// <summary>From the bottom up.</summary>
    public IReadOnlyList<TimeCurve> Curves { get; }

    /// <summary>The key to the colours of many elements, if there are such.</summary>
    public RampKey? Key { get; private set; }

    /// <summary>Says that curves are left out, where no key does.</summary>
    public string? Omission => Key is null && HasElements && _families.Exists(family => family.Count > Share)
        ? $"{Share} curves of each family are drawn."
        : null;

    private int Share => Math.Max(Family.MostGroups, MostCurves / _families.Count);

    private IEnumerable<TimeCurve> Of(Family family, bool isAlone)
    {
        var (line, own) = (family.Line, _plan.Inks[family.Name]);
        string caption = _plan.Model.Caption(family.Name), symbol = _plan.Model.Symbol(family.Name);
        int[] picks = HasElements ? Family.Evenly(family.Shown.Count, Share) : [];
        bool hasColours = _families.Count == 1 && HasElements && (isAlone || !family.IsFew);
        foreach (int pick in picks)
        {
            int place = family.Places[pick];
            string name = family.Shown[pick];
            yield return
                !hasColours ? new(name, Summary == Summary.None && pick == 0 ? caption : "", own.Faded(0.6), IsThin: true)
                : family.IsFew ? new(name, line.IsNamed ? line.NameAt(place) : _plan.Model.Symbol(name), Ink.OfRun(place))
                : new(name, "", Ink.OnRamp(place / (family.Count - 1.0)), IsThin: true);
        }

        if (hasColours && !family.IsFew)
        {
            string first = family.Indices[0].IsNamed ? line.NameAt(0) : $"{Symbols.Typeset(line.Name)} = {line.NameAt(0)}";
            string part = picks.Length < family.Count ? $" ({picks.Length} drawn)" : "";
            Key = new(isAlone ? first : $"{symbol}: {first}") { Label = line.NameAt(family.Count - 1) + part };
        }

        if (Summary != Summary.None)
        {
            string word = Summary == Summary.Total ? "total"
                : _plan.Model.HasFlows(family.Name) ? $"total ÷ {family.Count:N0}"
                : "mean";
            yield return new(
                Summary == Summary.Total ? family.Name : family.Mean,
                hasColours && isAlone ? word : $"{caption}, {word}",
                hasColours ? Ink.Text : own);
        }
    }
}
