using System.Text.RegularExpressions;
using Siru.Modeling;

namespace Siru.Epidemics.Models;

/// <summary>
/// The catalogue's SIRU models with another law for τ(t). Everything else in them stays as the catalogue has it.
/// </summary>
internal static class ModelTexts
{
    /// <summary>N, N2, N3 and so on.</summary>
    public static string DayName(int intervention) => Numbered("N", intervention);

    public static string MuName(int intervention) => Numbered("mu", intervention);

    /// <summary>The rate after a change. The one before any is tau1.</summary>
    public static string TauName(int change) => $"tau{change + 2}";

    /// <summary>
    /// From each intervention on, τ decays at that one's own rate from where it stood. A negative rate is a relaxation, which
    /// brings τ back to τ1 at most.
    /// </summary>
    public static string WithInterventions(string name, int count)
    {
        var text = Catalogue.Find(name)!;
        if (count == 1)
        {
            return text;
        }

        string Fall(int k, string time) =>
            k == 0 ? $"mu*({time} - N)" : $"max(0, fall{k + 1} + {MuName(k)}*({time} - {DayName(k)}))";
        var statements = Enumerable.Range(1, count - 1).SelectMany(k => new[]
        {
            $"param {DayName(k)} = {16 + 20 * k} in [0, 300] \"day of intervention {k + 1}\"",
            $"param {MuName(k)} = 0 in [-0.3, 0.5] \"strength of intervention {k + 1}\"",
            $"fall{k + 1} = {Fall(k - 1, DayName(k))}",
        });
        var fall = Piecewise(count, "0", k => Fall(k, "t"));
        return Replace(text, "tau =", [.. statements, $"tau = tau1 exp(-{fall}) \"transmission rate\""]);
    }

    /// <summary>
    /// The Greek method: τ is constant in each period. U = (I' + ν I)/(τ S) − I ties the first τ to U/I at the start, and
    /// fitting that ratio in its place keeps U from being negative.
    /// </summary>
    public static string WithPeriods(int changes)
    {
        var statements = Enumerable.Range(0, changes)
            .Select(k => $"param {TauName(k)} = 1e-9 in [0, 5e-8] \"transmission rate from day {DayName(k)}\"")
            .Concat(Enumerable.Range(1, changes - 1)
                .Select(k => $"param {DayName(k)} = {16 + 7 * k} in [0, 300] \"day on which period {k + 2} begins\""));
        var text = Catalogue.Find("siru")!;
        text = Replace(text, "preset");
        text = Replace(text, "param mu", "param ratio = 0.7 in [0, 5] \"U/I at the start\"");
        text = Replace(text, "U1 =", "U1 = ratio I1");
        text = Replace(text, "tau1 =", "tau1 = (chi2 + nu)/(S1 (1 + ratio)) \"transmission rate in the first period\"");
        return Replace(text, "tau =", [.. statements, $"tau = {Piecewise(changes, "tau1", TauName)} \"transmission rate\""]);
    }

    private static string Numbered(string name, int index) => index == 0 ? name : $"{name}{index + 1}";

    private static string Piecewise(int changes, string atFirst, Func<int, string> after) =>
        Enumerable.Range(0, changes).Reverse().Aggregate(
            after(changes - 1), (later, k) => $"if(t <= {DayName(k)}, {(k == 0 ? atFirst : after(k - 1))}, {later})");

    // Replaces every statement that starts in a given way, with its indented continuation lines.
    private static string Replace(string text, string start, params string[] statements)
    {
        var pattern = new Regex($@"^{Regex.Escape(start)} .*\n(?:[ \t].*\n)*", RegexOptions.Multiline);
        return pattern.IsMatch(text)
            ? pattern.Replace(text, _ => string.Concat(statements.Select(statement => statement + "\n")))
            : throw new InvalidOperationException($"The catalogue's model no longer has a statement '{start}'.");
    }
}
