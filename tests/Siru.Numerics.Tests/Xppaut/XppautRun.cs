using System.Globalization;
using System.Text.RegularExpressions;
using Siru.Testing;

namespace Siru.Numerics.Tests.Xppaut;

/// <summary>Runs the real xppaut on a model, accurately enough to be a reference.</summary>
internal static partial class XppautRun
{
    // Its error is of first order in the step where there is a delay.
    private const int StepsPerRow = 1000;

    /// <summary>Its rows: t, the states, then aux, in single precision. There are none if it rejects the file.</summary>
    public static async Task<List<double[]>> RowsAsync(
        string text, double start, double every, int rows, bool fixedStep, bool isMap = false)
    {
        // Its adaptive methods keep the past and look for events only at output times, so those models get small fixed steps.
        FormattableString method = isMap ? $"nout={every}"
            : fixedStep ? (FormattableString)$"meth=rungekutta,dt={every / StepsPerRow},nout={StepsPerRow}"
            : $"meth=cvode,dt={every},nout=1,tol=1e-11,atol=1e-11";
        var options =
            FormattableString.Invariant($"@ {method}\n@ total={every * (rows + 0.25)},trans={start},bound=1e30,maxstor=1000\n");
        var end = Done().Match(text);
        var body = Diversions().Replace(end.Success ? text[..end.Index] : text, "");

        using var folder = new TemporaryFolder();
        folder.Write("model.ode", $"{body}\n{options}done\n");
        await ChildProcess.RunAsync("sh", "-c", "cd \"$0\" && exec xppaut model.ode -silent >log", folder.Root);
        var output = folder.PathOf("output.dat");
        return File.Exists(output) ? [.. File.ReadLines(output).Take(rows + 1).Select(Numbers)] : [];
    }

    private static double[] Numbers(string line) =>
    [
        .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(cell => double.TryParse(cell, CultureInfo.InvariantCulture, out var value) ? value : double.NaN),
    ];

    [GeneratedRegex(@"^d(one)?\s*$", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Done();

    // 'only' drops columns, and with named sets it runs those in place of the model.
    [GeneratedRegex(@"^(only .*|set [^}]*\})", RegexOptions.Multiline)]
    private static partial Regex Diversions();
}
