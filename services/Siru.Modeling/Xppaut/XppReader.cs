using Siru.Modeling.Binding;
using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>
/// The .ode front end. It checks a file and writes it as .siru text, so the two cannot come to mean different things.
/// </summary>
internal static class XppReader
{
    /// <summary>The model as .siru text, or null after errors. Diagnostics point into the .ode file.</summary>
    /// <remarks>Its tables' files are added to <paramref name="named"/>, and their numbers written into the text.</remarks>
    public static string? Translate(string text, IReadOnlyList<DataFile> files, List<string> named, DiagnosticBag diagnostics)
    {
        var entries = new XppScanner(diagnostics).Scan(SourceLines.Split(text));
        named.AddRange(entries.Where(entry => entry.NamesFile).Select(table => table.Body.Value));
        if (diagnostics.HasErrors)
        {
            return null;
        }

        var syntax = XppTranslator.Translate(entries, files, guardsDivisors: false, diagnostics);
        var model = ModelBinder.Bind(syntax, diagnostics);
        if (model is null || diagnostics.HasErrors)
        {
            return null;
        }

        // XPPAUT holds a wiener still for a step, which under any method of higher order is Stratonovich's reading.
        if (model.NoiseTerms.Any(term => term.Coefficient.DependsOn(Dependence.State))
            && entries.FirstOrDefault(entry => entry.Kind == XppKind.Wiener) is { } wiener
            && new XppOptions(new XppContext(entries, false, new DiagnosticBag())).EulerStep is null)
        {
            diagnostics.Warn(wiener.Name.Place, "This noise is read in Itô's sense, as XPPAUT reads it with @ meth=euler. With "
                + "the file's method it tends to Stratonovich's: for that, add g g'/2 to the rate, with g the noise's factor.");
        }

        // XPPAUT guards every divisor. That would cloud the text and slow the run, so it is done only where a model
        // needs it to start.
        if (StartsWithZeroDivisor(model))
        {
            diagnostics.Warn(
                Place.Start, "The model divides by zero at its start. As in XPPAUT, a zero divisor counts as 2.23e-15.");
            syntax = XppTranslator.Translate(entries, files, guardsDivisors: true, diagnostics);
        }

        return SiruPrinter.Print(syntax);
    }

    private static bool StartsWithZeroDivisor(Model model)
    {
        var outputs = model.DefaultOutputs.ToHashSet();
        var roots = model.States.Select(state => state.Rate)
            .Concat(model.Quantities.Where(quantity => outputs.Contains(quantity.Name)).Select(quantity => quantity.Value))
            .ToList();
        var divisors = Expr.PostOrder(roots).Where(node => node.Op == Op.Divide).Select(node => node.Args[1]);
        var values = Evaluator.Evaluate([.. roots, .. divisors], leaf => leaf.Op switch
        {
            Op.Time => model.StartTime,
            Op.Parameter => model.Parameters[leaf.Index].DefaultValue,
            Op.Delayed when model.States[leaf.Index].History is { Op: Op.Constant } past => past.Value,
            _ => model.States[leaf.Index].DefaultValue,
        });
        return !values.Take(roots.Count).All(double.IsFinite) && values.Skip(roots.Count).Contains(0);
    }
}
